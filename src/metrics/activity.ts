import { defineColumns, KeyedTable } from "./keyed-table.ts";
import type { Selection } from "./selection.ts";

/** A bit for each of 32 bins, by channel and by `well + 256 × (bin / 32)`. */
export const ACTIVITY = defineColumns({ bins: "or" });

export function tallyActivity(table: KeyedTable, { batch, rows, startBin, endBin }: Selection): void {
  const { channel, well } = batch;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    for (let bin = startBin[row]; bin <= endBin[row]; bin++) {
      const at = table.at(channel[row], well[row] | ((bin >> 5) << 8));
      table.values[at] = (table.values[at] | (1 << (bin & 31))) >>> 0;
    }
  }
}

/** How many channels and pores were inside a read at some time in each bin. */
export function countActivity(table: KeyedTable, binCount: number): { channels: Uint32Array; pores: Uint32Array } {
  const counts = { channels: new Uint32Array(binCount), pores: new Uint32Array(binCount) };
  const countBits = (target: Uint32Array, word: number, bits: number): void => {
    for (let rest = bits | 0; rest !== 0; rest &= rest - 1) target[32 * word + 31 - Math.clz32(rest & -rest)]++;
  };
  const byChannel = new KeyedTable(ACTIVITY);
  table.forEach((channel, key, at) => {
    const bits = table.values[at];
    if ((key & 0xff) !== 0) countBits(counts.pores, key >> 8, bits);
    const channelAt = byChannel.at(channel, key >> 8);
    countBits(counts.channels, key >> 8, bits & ~byChannel.values[channelAt]);
    byChannel.values[channelAt] |= bits;
  });
  return counts;
}
