"""Prints, as JSON by path, all that ONT's pod5 or pyslow5 finds in raw files. NaN becomes null."""

import dataclasses
import json
import logging
import sys
from typing import Any

from written_reads import plain, pod5_reads, slow5_reads


def pod5_contents(path: str) -> dict[str, Any]:
    import pod5

    with pod5.Reader(path) as reader:
        infos = {read.run_info.acquisition_id: read.run_info for read in reader.reads()}
        return {"reads": pod5_reads(path), "runs": {name: dataclasses.asdict(info) for name, info in infos.items()}}


def slow5_contents(path: str) -> dict[str, Any]:
    import pyslow5

    file = pyslow5.Open(path, "r")
    reads = slow5_reads(path)
    groups = {group: file.get_all_headers(read_group=group) for group in {read["read_group"] for read in reads}}
    has_labels = any("end_reason" in read for read in reads)
    return {
        "reads": reads,
        "groups": {group: {name: value for name, value in header.items() if value} for group, header in groups.items()},
        "endReasons": plain(file.get_aux_enum_labels("end_reason")) if has_labels else None,
    }


# pyslow5 warns of each attribute that a read group lacks.
logging.disable(logging.WARNING)
contents = {path: (pod5_contents if path.endswith(".pod5") else slow5_contents)(path) for path in sys.argv[1:]}
print(json.dumps(contents, default=str))
