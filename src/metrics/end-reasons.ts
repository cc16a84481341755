import { defineColumns, KeyedTable, type TableData } from "./keyed-table.ts";
import { LengthCounts, type LengthData } from "./length-counts.ts";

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
class ReasonTally {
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
