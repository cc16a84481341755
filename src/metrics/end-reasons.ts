import { groupRows } from "../model/rows.ts";
import { defineColumns, KeyedTable, type TableData } from "./keyed-table.ts";
import { LengthCounts, type LengthData } from "./length-counts.ts";
import type { Selection } from "./selection.ts";

/** Stands for the reads of a file that has no end reason field. */
export const NO_FIELD = "";
export const REASON_COLUMNS = defineColumns({ reads: "sum" });

export interface ReasonData {
  byChannel: TableData;
  byBin: TableData;
  eventLengths: LengthData;
  sampleLengths: LengthData;
}

/** The reads that ended one way. Lengths are kept in both units, as the ratio to bases is only known later. */
export class ReasonTally {
  readonly byChannel = new KeyedTable(REASON_COLUMNS);
  readonly byBin = new KeyedTable(REASON_COLUMNS);
  readonly eventLengths = new LengthCounts();
  readonly sampleLengths = new LengthCounts();

  merge(data: ReasonData): void {
    this.byChannel.merge(data.byChannel);
    this.byBin.merge(data.byBin);
    this.eventLengths.merge(data.eventLengths);
    this.sampleLengths.merge(data.sampleLengths);
  }

  toData(): ReasonData {
    return {
      byChannel: this.byChannel.toData(),
      byBin: this.byBin.toData(),
      eventLengths: this.eventLengths.toData(),
      sampleLengths: this.sampleLengths.toData(),
    };
  }
}

/** By label. */
export type ReasonTallies = Map<string, ReasonTally>;

export function reasonTally(tallies: ReasonTallies, label: string): ReasonTally {
  if (!tallies.has(label)) tallies.set(label, new ReasonTally());
  return tallies.get(label) as ReasonTally;
}

/** Neighbours mostly share their bin, so they are counted before it is looked up. */
function countByBin(table: KeyedTable, rows: Uint32Array, bins: Int32Array): void {
  for (let first = 0, end = 0; first < rows.length; first = end) {
    const bin = bins[rows[first]];
    while (end < rows.length && bins[rows[end]] === bin) end++;
    if (bin < 0) continue;
    const at = table.at(bin, 0);
    table.values[at] += end - first;
  }
}

function countAt(values: Float64Array, starts: Int32Array): void {
  for (let i = 0; i < starts.length; i++) if (starts[i] >= 0) values[starts[i]]++;
}

export function tallyEndReasons(tallies: ReasonTallies, reads: Selection): void {
  const { endReason, endReasonLabels, channel } = reads.batch;
  const labels = endReasonLabels ?? [NO_FIELD];
  const zeros = reads.allocate(Int32Array, channel.length);
  for (const [index, rows] of groupRows(reads.rows, endReason, labels.length, reads.allocate)) {
    const tally = reasonTally(tallies, labels[index]);
    const starts = tally.byChannel.atChannels(rows, channel, zeros, reads.allocate);
    countAt(tally.byChannel.values, starts);
    countByBin(tally.byBin, rows, reads.endBin);
    tally.eventLengths.addEach(rows, reads.events);
    tally.sampleLengths.addEach(rows, reads.samples);
  }
}
