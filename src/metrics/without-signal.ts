import { allRows } from "../model/rows.ts";
import { defineColumns, type KeyedTable } from "./keyed-table.ts";
import { type CountedReads, endBinsOf } from "./read-counter.ts";

/**
 * The reads that old files store as events alone. They are no raw reads, and count in no other table. The keys are the
 * channel and the bin in which the read ended, both from 1; 0 stands for one that is not known.
 */
export const WITHOUT_SIGNAL = defineColumns({ reads: "sum" });

export function tallyWithoutSignal(table: KeyedTable, batch: CountedReads, rows?: Uint32Array): void {
  const endBins = endBinsOf(batch);
  for (const row of rows ?? allRows(batch.length)) {
    const at = table.at(batch.channel[row], endBins[row] + 1);
    table.values[at + WITHOUT_SIGNAL.reads]++;
  }
}
