"""Writes a POD5 file of SIZE bytes or more with ONT's library, from real reads repeated under fresh ids.

Usage: make_pod5.py OUTPUT SIZE FEWEST_SAMPLES MOST_SAMPLES SOURCE...
"""

import dataclasses
import random
import sys
import uuid

import pod5
from pod5.signal_tools import vbz_compress_signal_chunked

CHANNELS = 3000
ROW_SAMPLES = 102_400


def load(sources: list[str], fewest: int, most: int) -> list[pod5.CompressedRead]:
    """The distinct reads of the wanted lengths, compressed afresh and put into one run."""
    reads: dict[uuid.UUID, pod5.CompressedRead] = {}
    run_info = None
    for source in sources:
        try:
            reader = pod5.Reader(source)
        except RuntimeError:
            continue  # The library refuses a few early files.
        with reader:
            for record in reader.reads():
                if not fewest <= record.num_samples <= most:
                    continue
                read = record.to_read()
                run_info = run_info or dataclasses.replace(read.run_info, flow_cell_product_code="FLO-PRO114M")
                fields = {field.name: getattr(read, field.name) for field in dataclasses.fields(read)}
                chunks, lengths = vbz_compress_signal_chunked(fields.pop("signal"), ROW_SAMPLES)
                fields["run_info"] = run_info
                reads[read.read_id] = pod5.CompressedRead(**fields, signal_chunks=chunks, signal_chunk_lengths=lengths)
    return list(reads.values())


def main(output: str, size: int, fewest: int, most: int, sources: list[str]) -> None:
    reads = load(sources, fewest, most)
    if not reads:
        sys.exit(f"no source read has {fewest} to {most} samples")
    chance = random.Random(1)
    clocks = [0] * CHANNELS
    written = number = 0
    with pod5.Writer(output) as writer:
        while written < size:
            batch = []
            for read in reads:
                channel = chance.randrange(CHANNELS)
                batch.append(
                    dataclasses.replace(
                        read,
                        read_id=uuid.UUID(int=chance.getrandbits(128), version=4),
                        read_number=number,
                        pore=dataclasses.replace(read.pore, channel=channel + 1),
                        start_sample=clocks[channel],
                    )
                )
                number += 1
                clocks[channel] += read.sample_count + chance.randrange(100_000)
                written += sum(map(len, read.signal_chunks))
            writer.add_reads(batch)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:5]), sys.argv[5:])
