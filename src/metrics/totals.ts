import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import type { Selection } from "./time.ts";

/** One row for the run. */
export const TOTALS = defineColumns({
  reads: "sum",
  samples: "sum",
  events: "sum",
  copiedEvents: "sum",
  samplesWithEvents: "sum",
  untimedReads: "sum",
  badCalibrationReads: "sum",
  lowestRate: "min",
  highestRate: "max",
});

/** A missing count of events is 0 to every tally. */
export function eventsAt(events: Float64Array, row: number): number {
  return events[row] > 0 ? Math.floor(events[row]) : 0;
}

export function tallyTotals(table: KeyedTable, { batch, rows, endBin }: Selection): void {
  const { samples, events, sampleRate, calibrationScale, calibrationOffset } = batch;
  const at = table.at(0, 0);
  const total = table.values.subarray(at);
  const eventsColumn = batch.hasCopiedEvents ? TOTALS.copiedEvents : TOTALS.events;
  total[TOTALS.reads] += rows.length;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    total[TOTALS.samples] += samples[row];
    total[eventsColumn] += eventsAt(events, row);
    if (events[row] > 0) total[TOTALS.samplesWithEvents] += samples[row];
    if (endBin[row] < 0) total[TOTALS.untimedReads]++;
    const scale = calibrationScale[row];
    if (!(scale > 0 && scale < 1 && Number.isFinite(calibrationOffset[row]))) total[TOTALS.badCalibrationReads]++;
    if (sampleRate[row] < total[TOTALS.lowestRate]) total[TOTALS.lowestRate] = sampleRate[row];
    if (sampleRate[row] > total[TOTALS.highestRate]) total[TOTALS.highestRate] = sampleRate[row];
  }
}
