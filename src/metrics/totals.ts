import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import type { Selection } from "./selection.ts";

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

export function tallyTotals(table: KeyedTable, { batch, rows, samples, events, endBin }: Selection): void {
  const { sampleRate, calibrationScale, calibrationOffset } = batch;
  const at = table.at(0, 0);
  const total = table.values.subarray(at);
  let allSamples = 0;
  let allEvents = 0;
  let samplesWithEvents = 0;
  for (let i = 0, rate = Number.NaN; i < rows.length; i++) {
    const row = rows[i];
    allSamples += samples[row];
    allEvents += events[row];
    if (events[row] > 0) samplesWithEvents += samples[row];
    if (endBin[row] < 0) total[TOTALS.untimedReads]++;
    const scale = calibrationScale[row];
    if (!(scale > 0 && scale < 1 && Number.isFinite(calibrationOffset[row]))) total[TOTALS.badCalibrationReads]++;
    if (sampleRate[row] === rate) continue;
    rate = sampleRate[row];
    if (rate < total[TOTALS.lowestRate]) total[TOTALS.lowestRate] = rate;
    if (rate > total[TOTALS.highestRate]) total[TOTALS.highestRate] = rate;
  }
  total[TOTALS.reads] += rows.length;
  total[TOTALS.samples] += allSamples;
  total[batch.hasCopiedEvents ? TOTALS.copiedEvents : TOTALS.events] += allEvents;
  total[TOTALS.samplesWithEvents] += samplesWithEvents;
}
