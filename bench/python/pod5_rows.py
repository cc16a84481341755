"""Copies the first signal rows of a POD5 file, each after its length as a uint64, as BLOW5 stores records.

Usage: pod5_rows.py SOURCE OUTPUT SIZE
"""

import sys

import pod5


def main(source: str, output: str, size: int) -> None:
    with pod5.Reader(source) as reader, open(output, "wb") as file:
        for index in range(reader.signal_table.num_record_batches):
            for row in reader.signal_table.get_batch(index)["signal"].to_pylist():
                file.write(len(row).to_bytes(8, "little") + row)
            if file.tell() >= size:
                break


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
