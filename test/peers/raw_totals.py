"""Prints, as JSON, what ONT's pod5 or pyslow5 finds in the raw files given."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np


def pod5_reads(path: str) -> Iterator[dict[str, Any]]:
    import pod5

    with pod5.Reader(path) as reader:
        for read in reader.reads():
            yield {
                "id": str(read.read_id),
                "run": read.run_info.acquisition_id,
                "channel": read.pore.channel,
                "well": read.pore.well,
                "events": read.num_minknow_events,
                "endReason": read.end_reason.name,
                "signal": read.signal,
            }


def slow5_reads(path: str) -> Iterator[dict[str, Any]]:
    import pyslow5

    file = pyslow5.Open(path, "r")
    labels = file.get_aux_enum_labels("end_reason")
    for read in file.seq_reads(aux="all"):
        yield {
            "id": read["read_id"],
            "run": file.get_header_value("run_id", read_group=read["read_group"]),
            "channel": int(read["channel_number"]),
            "well": read["start_mux"],
            "events": read["num_minknow_events"],
            "endReason": labels[read["end_reason"]],
            "signal": read["signal"],
        }


reads = [read for path in sys.argv[1:] for read in (pod5_reads if path.endswith(".pod5") else slow5_reads)(path)]
signal = np.concatenate([read["signal"] for read in reads] or [np.zeros(0, np.int16)])
totals = {
    "reads": len({read["id"] for read in reads}),
    "samples": len(signal),
    "events": sum(read["events"] for read in reads),
    "adcSum": int(signal.sum(dtype=np.int64)),
    "adcMin": int(signal.min(initial=32767)),
    "adcMax": int(signal.max(initial=-32768)),
    "activeChannels": len({read["channel"] for read in reads}),
    "activePores": len({(read["channel"], read["well"]) for read in reads}),
    "endReasons": Counter(read["endReason"] for read in reads),
    "runs": Counter(read["run"] for read in reads),
}
print(json.dumps(totals))
