import { defineColumns, KeyedTable, type TableData } from "./keyed-table.ts";
import { LengthCounts, type LengthData } from "./length-counts.ts";
import type { Selection } from "./time.ts";
import { eventsAt } from "./totals.ts";

/** Stands for the reads of a file that has no end reason field. */
const NO_FIELD = "";
const READS = defineColumns({ reads: "sum" });

export interface ReasonData {
  byChannel: TableData;
  byBin: TableData;
  eventLengths: LengthData;
  sampleLengths: LengthData;
}

/** The reads that ended one way. Lengths are kept in both units, as the ratio to bases is only known later. */
export class ReasonTally {
  readonly byChannel = new KeyedTable(READS);
  readonly byBin = new KeyedTable(READS);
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

function countRead(table: KeyedTable, key: number): void {
  const at = table.at(key, 0);
  table.values[at]++;
}

export function tallyEndReasons(tallies: ReasonTallies, { batch, rows, endBin }: Selection): void {
  const { endReason, channel, samples, events } = batch;
  const labels = batch.endReasonLabels ?? [NO_FIELD];
  const used = new Array<ReasonTally | undefined>(labels.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const tally = used[endReason[row]] ?? reasonTally(tallies, labels[endReason[row]]);
    used[endReason[row]] = tally;
    if (channel[row] !== 0) countRead(tally.byChannel, channel[row]);
    if (endBin[row] >= 0) countRead(tally.byBin, endBin[row]);
    tally.eventLengths.add(eventsAt(events, row));
    tally.sampleLengths.add(samples[row]);
  }
}

/** The tallies by the label that outputs give them, in order; `null` if no file of the run records end reasons. */
export function labelledReasons(tallies: ReasonTallies): [string, ReasonTally[]][] | null {
  if ([...tallies.keys()].every((label) => label === NO_FIELD)) return null;
  const labelled = new Map<string, ReasonTally[]>();
  for (const [stored, tally] of tallies) {
    const label = stored === NO_FIELD ? "unknown" : stored;
    labelled.set(label, [...(labelled.get(label) ?? []), tally]);
  }
  return [...labelled].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Looks up the reads by label for one channel or bin, leaving out the labels that have none. */
export function endReasonCounts(
  tallies: ReasonTallies,
  table: "byChannel" | "byBin",
): (key: number) => Record<string, number> | null {
  const reasons = labelledReasons(tallies);
  return (key) => {
    const counts = reasons?.map(
      ([label, parts]) =>
        [label, parts.reduce((sum, part) => sum + (part[table].find(key)?.[READS.reads] ?? 0), 0)] as const,
    );
    return counts ? Object.fromEntries(counts.filter(([, reads]) => reads > 0)) : null;
  };
}
