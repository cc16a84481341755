"""Writes a simulated old run: single-read FAST5 files, 4,000 to a folder. Usage: FOLDER COUNT"""

import io
import random
import struct
import sys
import uuid
from pathlib import Path

import h5py
import numpy as np

FOLDER_FILES = 4000
CHANNELS = 512
SAMPLES = 500
RUN_SAMPLES = 48 * 3600 * 4000
STEM = "GXB01136_20170808_FAH05432_GA10000_sequencing_run_sample_12345"
# Each occurs once in the template, where every copy gets its own value.
READ_ID = b"00000000-0000-4000-8000-000000000000"
CHANNEL = b"CHN"
START = 0x1122334455667788


def set_texts(group: h5py.Group, **texts: str) -> None:
    for name, text in texts.items():
        group.attrs[name] = np.bytes_(text)


def template() -> bytes:
    """h5py takes milliseconds for a file, so it writes one, and the others are copies."""
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        file.attrs["file_version"] = 0.6
        read = file.create_group("Raw/Reads/Read_1")
        read.attrs.update(
            read_id=np.bytes_(READ_ID),
            start_time=np.uint64(START),
            duration=np.uint32(SAMPLES),
            read_number=np.uint32(1),
            start_mux=np.uint8(1),
            median_before=220.5,
        )
        signal = np.random.default_rng(1).normal(500, 60, SAMPLES).astype(np.int16)
        read.create_dataset("Signal", data=signal, compression="gzip", compression_opts=1)
        file.create_group("UniqueGlobalKey/channel_id").attrs.update(
            channel_number=np.bytes_(CHANNEL), digitisation=8192.0, offset=10.0, range=1400.0, sampling_rate=4000.0
        )
        set_texts(
            file.create_group("UniqueGlobalKey/tracking_id"),
            run_id="5f1d6c0e9b7a4c3d8e2f1a0b9c8d7e6f5a4b3c2d",
            flow_cell_id="FAH05432",
            device_id="GA10000",
            sample_id="sample",
            exp_start_time="2017-08-08T12:00:00Z",
        )
        set_texts(file.create_group("UniqueGlobalKey/context_tags"), flowcell_type="flo-min106")
    return content.getvalue()


def main(folder: Path, count: int) -> None:
    content = bytearray(template())
    places = [content.index(mark) for mark in (READ_ID, CHANNEL, struct.pack("<Q", START))]
    chance = random.Random(1)
    for number in range(count):
        subfolder = folder / "fast5" / str(number // FOLDER_FILES)
        if number % FOLDER_FILES == 0:
            subfolder.mkdir(parents=True)
        channel = number % CHANNELS + 1
        values = (
            str(uuid.UUID(int=chance.getrandbits(128), version=4)).encode(),
            str(channel).encode().ljust(len(CHANNEL), b"\0"),
            struct.pack("<Q", number * RUN_SAMPLES // count),
        )
        for place, value in zip(places, values):
            content[place : place + len(value)] = value
        with open(f"{subfolder}/{STEM}_read_{number}_ch_{channel}_strand.fast5", "wb", buffering=0) as file:
            file.write(content)


main(Path(sys.argv[1]), int(sys.argv[2]))
