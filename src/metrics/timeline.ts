import type { TimelineBin } from "../model/raw-metrics.ts";
import { BIN_SECONDS } from "../model/times.ts";
import { countActivity } from "./activity-counts.ts";
import { endReasonCounts } from "./end-reason-counts.ts";
import type { Estimator } from "./estimate.ts";
import { defineColumns, type KeyedTable, type TableData } from "./keyed-table.ts";
import { meanOpenPorePa } from "./open-pore.ts";
import type { TallyData } from "./run-tally.ts";
import type { Selection } from "./selection.ts";
import { SIGNAL, signalFigures } from "./signal.ts";
import { tableFrom } from "./table-from.ts";
import { samplesPerBin } from "./time.ts";

/** By bin. */
export const TIMELINE = defineColumns({
  samples: "sum",
  endedReads: "sum",
  endedSamples: "sum",
  endedEvents: "sum",
  openPoreReads: "sum",
  openPoreSum: "sum",
});

/** Moves the samples that a read had in earlier bins out of its last bin. */
function shareOutSamples(table: KeyedTable, { batch, startBin, endBin }: Selection, row: number): void {
  const binSamples = samplesPerBin(batch.sampleRate[row]);
  const lastAt = table.at(endBin[row], 0);
  for (let bin = startBin[row], position = Math.floor(batch.start[row]); bin < endBin[row]; bin++) {
    const at = table.at(bin, 0);
    const samples = (bin + 1) * binSamples - position;
    table.values[at + TIMELINE.samples] += samples;
    table.values[lastAt + TIMELINE.samples] -= samples;
    position += samples;
  }
}

export function tallyTimeline(table: KeyedTable, reads: Selection): void {
  const { rows, samples, events, level, startBin, endBin } = reads;
  // Files hold reads roughly in the order of their ends, so neighbours are added up before their bin is looked up.
  for (let i = 0; i < rows.length; ) {
    const first = i;
    const bin = endBin[rows[i]];
    let endedSamples = 0;
    let endedEvents = 0;
    let openPoreReads = 0;
    let openPoreSum = 0;
    for (; i < rows.length && endBin[rows[i]] === bin; i++) {
      const row = rows[i];
      endedSamples += samples[row];
      endedEvents += events[row];
      if (level[row] > 0) openPoreReads++;
      openPoreSum += level[row];
      if (startBin[row] < bin) shareOutSamples(table, reads, row);
    }
    if (bin < 0) continue;
    const at = table.at(bin, 0);
    const { values } = table;
    values[at + TIMELINE.samples] += endedSamples;
    values[at + TIMELINE.endedReads] += i - first;
    values[at + TIMELINE.endedSamples] += endedSamples;
    values[at + TIMELINE.endedEvents] += endedEvents;
    values[at + TIMELINE.openPoreReads] += openPoreReads;
    values[at + TIMELINE.openPoreSum] += openPoreSum;
  }
}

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
