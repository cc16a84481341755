import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import type { Selection } from "./selection.ts";

/** A bit for each of 32 bins, by channel and by `well + 256 × (bin / 32)`. */
export const ACTIVITY = defineColumns({ bins: "or" });

/** Negative for a bin of -1. */
const keyOf = (well: number, bin: number): number => well | ((bin >> 5) << 8);

function endKeys({ batch: { well }, endBin, allocate }: Selection): Int32Array {
  const keys = allocate(Int32Array, endBin.length);
  for (let row = 0; row < keys.length; row++) keys[row] = keyOf(well[row], endBin[row]);
  return keys;
}

function markBin(values: Float64Array, at: number, bin: number): void {
  values[at] = (values[at] | (1 << (bin & 31))) >>> 0;
}

function markEndBins(values: Float64Array, starts: Int32Array, { rows, endBin }: Selection): void {
  for (let i = 0; i < rows.length; i++) if (starts[i] >= 0) markBin(values, starts[i], endBin[rows[i]]);
}

function markEarlierBins(table: KeyedTable, { batch, rows, startBin, endBin }: Selection): void {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    for (let bin = startBin[row]; bin < endBin[row]; bin++) {
      const at = table.at(batch.channel[row], keyOf(batch.well[row], bin));
      markBin(table.values, at, bin);
    }
  }
}

export function tallyActivity(table: KeyedTable, reads: Selection): void {
  const starts = table.atChannels(reads.rows, reads.batch.channel, endKeys(reads), reads.allocate);
  markEndBins(table.values, starts, reads);
  markEarlierBins(table, reads);
}
