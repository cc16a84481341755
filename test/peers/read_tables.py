"""Prints what reference tools make of each file, as JSON: read_tables.py view|arrow|signal FILE..."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np


def view(path: str) -> str:
    """The text of `pod5 view`, made in this process, since the command takes seconds to start."""
    from pod5.tools.pod5_view import get_reads_tables, select_fields, write, write_header

    selection = select_fields()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "view.tsv")
        write_header(output, selection)
        for table in get_reads_tables(Path(path), selection):
            write(table, output)
        return output.read_text()


def arrow(path: str) -> dict[str, Any]:
    import pyarrow as pa

    table = pa.ipc.open_file(path).read_all()
    table.validate(full=True)
    return {"types": {field.name: str(field.type) for field in table.schema}, "rows": table.to_pylist()}


def figures(read_id: object, current: np.ndarray) -> dict[str, Any]:
    pa = current.astype(np.float64)
    values = {"mean_pa": pa.mean(), "sd_pa": pa.std(), "min_pa": pa.min(), "max_pa": pa.max()}
    return {"read_id": str(read_id), **values, "noise_pa": np.abs(np.diff(pa)).mean() if len(pa) > 1 else None}


def signal(path: str) -> list[dict[str, Any]]:
    if path.endswith(".pod5"):
        import pod5

        with pod5.Reader(path) as reader:
            return [figures(read.read_id, read.signal_pa) for read in reader.reads()]
    import pyslow5

    return [figures(read["read_id"], read["signal"]) for read in pyslow5.Open(path, "r").seq_reads(pA=True)]


if __name__ == "__main__":
    job = {"view": view, "arrow": arrow, "signal": signal}[sys.argv[1]]
    json.dump([job(path) for path in sys.argv[2:]], sys.stdout)
