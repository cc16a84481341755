import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import type { Selection } from "./selection.ts";

/** By channel and well. */
export const PORES = defineColumns({
  reads: "sum",
  samples: "sum",
  events: "sum",
  firstSeconds: "min",
  lastSeconds: "max",
  openPoreReads: "sum",
  openPoreSum: "sum",
});

export function tallyPores(table: KeyedTable, selection: Selection): void {
  const { batch, rows, allocate } = selection;
  const wells = allocate(Int32Array, batch.length);
  wells.set(batch.well.subarray(0, batch.length));
  const starts = table.atChannels(rows, batch.channel, wells, allocate);
  addToPores(table.values, starts, selection);
}

function addToPores(values: Float64Array, starts: Int32Array, selection: Selection): void {
  const { batch, rows, samples, events, level, endBin } = selection;
  const { start, sampleRate } = batch;
  const { reads, samples: sampleSum, events: eventSum, firstSeconds, lastSeconds, openPoreReads, openPoreSum } = PORES;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const at = starts[i];
    if (at < 0) continue;
    values[at + reads]++;
    values[at + sampleSum] += samples[row];
    values[at + eventSum] += events[row];
    if (level[row] > 0) values[at + openPoreReads]++;
    values[at + openPoreSum] += level[row];
    if (endBin[row] < 0) continue;
    const first = start[row] / sampleRate[row];
    const last = (start[row] + samples[row]) / sampleRate[row];
    if (first < values[at + firstSeconds]) values[at + firstSeconds] = first;
    if (last > values[at + lastSeconds]) values[at + lastSeconds] = last;
  }
}
