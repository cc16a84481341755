"""Writes a BLOW5 file with slow5lib: the source's reads, repeated under fresh ids until it has SIZE bytes.

Usage: make_blow5.py SOURCE OUTPUT zlib|zstd SIZE THREADS
"""

import os
import sys
from itertools import islice

import pyslow5

BATCH = 256


def main(source: str, output: str, compression: str, size: int, threads: int) -> None:
    writer = pyslow5.Open(output, "w", rec_press=compression, sig_press="svb_zd")
    primary = writer.get_empty_record().keys()
    reader = pyslow5.Open(source, "r")
    writer.write_header({name: value for name, value in reader.get_all_headers().items() if value is not None})
    auxiliary = [name for name in reader.get_aux_names() if name != "end_reason"]
    reader.close()
    copy = 0
    while copy == 0 or os.path.getsize(output) < size:
        reader = pyslow5.Open(source, "r")
        reads = reader.seq_reads_multi(threads=threads, batchsize=BATCH, aux="all")
        while batch := list(islice(reads, BATCH)):
            records, extras = {}, {}
            for read in batch:
                read_id = f"{compression}{copy}_{read['read_id']}" if copy else read["read_id"]
                records[read_id] = {name: read[name] for name in primary} | {"read_id": read_id, "read_group": 0}
                extras[read_id] = {name: read[name] for name in auxiliary}
            if writer.write_record_batch(records, threads=threads, batchsize=BATCH, aux=extras or None) != 0:
                sys.exit(f"cannot write {output}")
            if copy and os.path.getsize(output) >= size:
                break
        reader.close()
        copy += 1
    writer.close()


if __name__ == "__main__":
    main(*sys.argv[1:4], int(sys.argv[4]), int(sys.argv[5]))
