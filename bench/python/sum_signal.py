"""Reads all signal of a file with a peer, and prints the number of samples and their sum.

Usage: sum_signal.py PEER threads|processes FILE CORES

Each peer has threads of its own, but Python adds up their output on one core. Processes that each take a share of the
file avoid that. Which way is faster depends on the input, so the benchmark times both.
"""

import sys
from collections.abc import Iterable, Iterator
from multiprocessing import Pool

import numpy as np

Signals = Iterator[np.ndarray]

BATCH = 256


def share_of(items: list, part: int, parts: int) -> list:
    return items[len(items) * part // parts : len(items) * (part + 1) // parts]


def pyslow5_threads(path: str, cores: int) -> Signals:
    import pyslow5

    for read in pyslow5.Open(path, "r").seq_reads_multi(threads=cores, batchsize=BATCH):
        yield read["signal"]


def pyslow5_processes(path: str, part: int, parts: int) -> Signals:
    """Needs the file's index, which the benchmark builds beforehand."""
    import pyslow5

    file = pyslow5.Open(path, "r")
    for read in file.get_read_list(share_of(file.get_read_ids()[0], part, parts)):
        yield read["signal"]


def pod5_threads(path: str, _cores: int) -> Signals:
    import pod5

    with pod5.Reader(path) as reader:
        for batch in reader.read_batches(preload={"samples"}):
            yield from batch.cached_samples_column


def pod5_processes(path: str, part: int, parts: int) -> Signals:
    """Straight from the signal table, with no object for a read."""
    import pod5

    with pod5.Reader(path) as reader:
        for index in range(part, reader.signal_table.num_record_batches, parts):
            batch = reader.signal_table.get_batch(index)
            _, offsets, data = getattr(batch["signal"], "storage", batch["signal"]).buffers()
            starts, rows = np.frombuffer(offsets, np.int64).tolist(), memoryview(data)
            for row, samples in enumerate(batch["samples"].to_pylist()):
                yield pod5.vbz_decompress_signal(rows[starts[row] : starts[row + 1]], samples)


def escapepod_threads(path: str, _cores: int) -> Signals:
    import escapepod

    reader = escapepod.Reader(path)
    reads = reader.reads()
    for start in range(0, len(reads), BATCH):
        for _, signal in reader.get_signals(reads[start : start + BATCH]):
            yield signal


def escapepod_processes(path: str, part: int, parts: int) -> Signals:
    import escapepod

    reader = escapepod.Reader(path)
    return map(reader.get_signal, share_of(reader.reads(), part, parts))


WAYS = {
    "pyslow5": {"threads": pyslow5_threads, "processes": pyslow5_processes},
    "pod5": {"threads": pod5_threads, "processes": pod5_processes},
    "escapepod": {"threads": escapepod_threads, "processes": escapepod_processes},
}


def add_up(signals: Iterable[np.ndarray]) -> tuple[int, int]:
    samples = total = 0
    for signal in signals:
        samples += len(signal)
        total += int(np.add.reduce(signal, dtype=np.int64))
    return samples, total


def add_up_share(peer: str, path: str, part: int, parts: int) -> tuple[int, int]:
    return add_up(WAYS[peer]["processes"](path, part, parts))


def main(peer: str, way: str, path: str, cores: int) -> None:
    if way == "threads":
        samples, total = add_up(WAYS[peer][way](path, cores))
    else:
        __import__(peer)  # Once, for all the forked processes.
        with Pool(cores) as pool:
            shares = pool.starmap(add_up_share, [(peer, path, part, cores) for part in range(cores)], chunksize=1)
        samples, total = map(sum, zip(*shares))
    print(f"{samples} samples, sum {total}")


if __name__ == "__main__":
    main(*sys.argv[1:4], int(sys.argv[4]))
