import type { TimelineBin } from "../model/raw-metrics.ts";
import { countActivity } from "./activity.ts";
import { endReasonCounts } from "./end-reasons.ts";
import type { Estimator } from "./estimate.ts";
import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import { meanOpenPorePa, openPoreSteps } from "./open-pore.ts";
import type { RunTally } from "./run-tally.ts";
import { signalFigures } from "./signal.ts";
import { BIN_SECONDS, type Selection, samplesPerBin } from "./time.ts";
import { eventsAt } from "./totals.ts";

/** By bin. */
export const TIMELINE = defineColumns({
  samples: "sum",
  endedReads: "sum",
  endedSamples: "sum",
  endedEvents: "sum",
  openPoreReads: "sum",
  openPoreSum: "sum",
});

export function tallyTimeline(table: KeyedTable, { batch, rows, endBin }: Selection): void {
  const { start, samples, events, sampleRate } = batch;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (endBin[row] < 0) continue;
    const binSamples = samplesPerBin(sampleRate[row]);
    let position = Math.floor(start[row]);
    const end = position + samples[row];
    for (let bin = Math.floor(position / binSamples); bin < endBin[row]; bin++) {
      const at = table.at(bin, 0);
      table.values[at + TIMELINE.samples] += (bin + 1) * binSamples - position;
      position = (bin + 1) * binSamples;
    }
    const at = table.at(endBin[row], 0);
    const { values } = table;
    values[at + TIMELINE.samples] += end - position;
    values[at + TIMELINE.endedReads]++;
    values[at + TIMELINE.endedSamples] += samples[row];
    values[at + TIMELINE.endedEvents] += eventsAt(events, row);
    const level = openPoreSteps(batch, row);
    if (level > 0) values[at + TIMELINE.openPoreReads]++;
    values[at + TIMELINE.openPoreSum] += level;
  }
}

/** The table's rows from the acquisition's start to the last read, empty bins too. */
export function timelineRows(table: KeyedTable): Float64Array[] {
  let length = 0;
  table.forEach((bin) => {
    length = Math.max(length, bin + 1);
  });
  const empty = new Float64Array(TIMELINE.cells.length);
  return Array.from({ length }, (_, bin) => table.find(bin) ?? empty);
}

export function summariseTimeline(
  tally: RunTally,
  estimator: Estimator | null,
  hasWells: boolean,
): TimelineBin[] | null {
  const rows = timelineRows(tally.tables.timeline);
  if (rows.length === 0) return null;
  const active = countActivity(tally.tables.activity, rows.length);
  const endReasonsAt = endReasonCounts(tally.endReasons, "byBin");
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
    signal: signalFigures(tally.tables.signalByBin.find(bin)),
  }));
}
