"""Writes simulated long reads as unaligned BAM (reads.bam) and gzipped FASTQ (reads.fastq.gz): FOLDER BASES."""

import array
import gzip
import sys
import uuid
from pathlib import Path

import numpy as np
import pysam


def main(folder: Path, bases: int) -> None:
    random = np.random.default_rng(1)
    folder.mkdir()
    with (
        pysam.AlignmentFile(folder / "reads.bam", "wb", header={"HD": {"VN": "1.6"}}) as bam,
        gzip.open(folder / "reads.fastq.gz", "wt", compresslevel=4) as fastq,
    ):
        while bases > 0:
            length = int(random.lognormal(8.6, 1.1)) + 20
            bases -= length
            qualities = random.normal(random.uniform(12, 35), 7, length).clip(1, 50).astype(np.uint8)
            read = pysam.AlignedSegment()
            read.flag = 4
            read.query_name = str(uuid.UUID(bytes=random.bytes(16)))
            read.query_sequence = random.choice(np.frombuffer(b"ACGT", np.uint8), length).tobytes().decode()
            read.query_qualities = array.array("B", qualities.tobytes())
            bam.write(read)
            fastq.write(f"@{read.query_name}\n{read.query_sequence}\n+\n{(qualities + 33).tobytes().decode()}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
