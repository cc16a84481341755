import type { TimelineBin } from "../model/raw-metrics.ts";
import { BIN_SECONDS } from "../model/times.ts";
import { countActivity } from "./activity-counts.ts";
import { endReasonCounts } from "./end-reason-counts.ts";
import type { Estimator } from "./estimate.ts";
import { defineColumns, type TableData } from "./keyed-table.ts";
import { meanOpenPorePa } from "./open-pore.ts";
import type { TallyData } from "./run-tally.ts";
import { SIGNAL, signalFigures } from "./signal.ts";
import { tableFrom } from "./table-from.ts";

/** By bin. */
export const TIMELINE = defineColumns({
  samples: "sum",
  endedReads: "sum",
  endedSamples: "sum",
  endedEvents: "sum",
  openPoreReads: "sum",
  openPoreSum: "sum",
});

/** The table's rows from the acquisition's start to the last read, empty bins too. */
export function timelineRows(data: TableData): Float64Array[] {
  const table = tableFrom(TIMELINE, data);
  let length = 0;
  table.forEach((bin) => {
    length = Math.max(length, bin + 1);
  });
  const empty = new Float64Array(TIMELINE.cells.length);
  return Array.from({ length }, (_, bin) => table.find(bin) ?? empty);
}

/** `rows` are the tally's `timelineRows`. */
export function summariseTimeline(
  rows: Float64Array[],
  tally: TallyData,
  estimator: Estimator | null,
  hasWells: boolean,
): TimelineBin[] | null {
  if (rows.length === 0) return null;
  const active = countActivity(tally.tables.activity, rows.length);
  const endReasonsAt = endReasonCounts(tally.endReasons, "byBin");
  const signalByBin = tableFrom(SIGNAL, tally.tables.signalByBin);
  return rows.map((row, bin) => ({
    startSeconds: bin * BIN_SECONDS,
    reads: row[TIMELINE.endedReads],
    samples: row[TIMELINE.samples],
    endedSamples: row[TIMELINE.endedSamples],
    estimatedBases: estimator?.total(row[TIMELINE.endedEvents], row[TIMELINE.endedSamples]) ?? null,
    activeChannels: active.channels[bin],
    activePores: hasWells ? active.pores[bin] : null,
    endReasons: endReasonsAt(bin),
    openPorePa: meanOpenPorePa(row[TIMELINE.openPoreReads], row[TIMELINE.openPoreSum]),
    signal: signalFigures(signalByBin.find(bin)),
  }));
}
