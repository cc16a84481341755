"""Prints, as JSON, every read of one raw file as ONT's pod5 or pyslow5 sees it. NaN becomes null."""

import json
import math
import sys
import zlib
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and math.isnan(value) else value


def pod5_reads(path: str) -> list[dict[str, Any]]:
    import pod5

    with pod5.Reader(path) as reader:
        rows = reader.read_table.read_all().drop_columns(["read_id", "signal"]).to_pylist()
        return [
            {
                **{name: plain(value) for name, value in row.items()},
                "read_id": str(read.read_id),
                "crc": zlib.crc32(read.signal.tobytes()),
                "flow_cell_id": read.run_info.flow_cell_id,
                "started": read.run_info.acquisition_start_time.isoformat(),
                "tracking_id": read.run_info.tracking_id,
            }
            for row, read in zip(rows, reader.reads(), strict=True)
        ]


def slow5_reads(path: str) -> list[dict[str, Any]]:
    import pyslow5

    file = pyslow5.Open(path, "r")
    return [
        {
            **{name: plain(value) for name, value in read.items() if name != "signal"},
            "crc": zlib.crc32(read["signal"].tobytes()),
            "run_id": file.get_header_value("run_id", read_group=read["read_group"]),
        }
        for read in file.seq_reads(aux="all")
    ]


if __name__ == "__main__":
    print(json.dumps((pod5_reads if sys.argv[1].endswith(".pod5") else slow5_reads)(sys.argv[1])))
