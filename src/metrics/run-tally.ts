import type { ReadBatch } from "../model/read-batch.ts";
import { ACTIVITY } from "./activity.ts";
import { type ReasonData, type ReasonTallies, reasonTally } from "./end-reasons.ts";
import { type Columns, KeyedTable, type TableData } from "./keyed-table.ts";
import { OPEN_PORE } from "./open-pore.ts";
import { PORES } from "./pores.ts";
import { type CountedReads, ReadCounter } from "./read-counter.ts";
import { type RunBasecallData, RunBasecallTally } from "./run-basecall-tally.ts";
import { SIGNAL } from "./signal.ts";
import { tallyStoredCalls } from "./stored-call-tally.ts";
import { TIMELINE } from "./timeline.ts";
import { TOTALS } from "./totals.ts";
import { tallyWithoutSignal, WITHOUT_SIGNAL } from "./without-signal.ts";

/**
 * Partial results store these tables and their columns by name, so a name must keep its meaning. The tally kernel fills
 * all but the last, and has their cells in the same order.
 */
export const TALLY_TABLES = {
  totals: { columns: TOTALS },
  pores: { columns: PORES },
  activity: { columns: ACTIVITY },
  timeline: { columns: TIMELINE },
  openPore: { columns: OPEN_PORE },
  signalByChannel: { columns: SIGNAL },
  signalByBin: { columns: SIGNAL },
  withoutSignal: { columns: WITHOUT_SIGNAL },
} satisfies Record<string, { columns: Columns }>;

type TableName = keyof typeof TALLY_TABLES;
const TABLE_NAMES = Object.keys(TALLY_TABLES) as TableName[];

function mapTables<T>(make: (name: TableName) => T): Record<TableName, T> {
  return Object.fromEntries(TABLE_NAMES.map((name) => [name, make(name)])) as Record<TableName, T>;
}

/** A tally as plain data, for another thread or a file. */
export interface TallyData {
  tables: Record<TableName, TableData>;
  endReasons: [string, ReasonData][];
  /** Absent if the raw files store no basecalls. */
  storedCalls?: RunBasecallData;
}

/** Everything that is counted of one run. Parts merge to the same result in any order. */
export class RunTally {
  readonly #tables = mapTables((name) => new KeyedTable(TALLY_TABLES[name].columns));
  readonly #endReasons: ReasonTallies = new Map();
  readonly #storedCalls = new RunBasecallTally();
  readonly #counter = new ReadCounter(this.#tables, this.#endReasons);

  get tables(): Record<TableName, KeyedTable> {
    this.#counter.flush();
    return this.#tables;
  }

  /** Adds the given rows, which rise, or else all reads. */
  add(reads: CountedReads & Pick<ReadBatch, "storedCalls" | "lacksSignal">, rows?: Uint32Array): void {
    tallyStoredCalls(this.#storedCalls, reads, rows);
    if (reads.lacksSignal) tallyWithoutSignal(this.#tables.withoutSignal, reads, rows);
    else this.#counter.add(reads, rows);
  }

  merge(data: TallyData): void {
    for (const name of TABLE_NAMES) this.#tables[name].merge(data.tables[name]);
    for (const [label, reason] of data.endReasons) reasonTally(this.#endReasons, label).merge(reason);
    if (data.storedCalls) this.#storedCalls.merge(data.storedCalls);
  }

  toData(): TallyData {
    this.#counter.flush();
    return {
      tables: mapTables((name) => this.#tables[name].toData()),
      endReasons: Array.from(this.#endReasons, ([label, tally]) => [label, tally.toData()]),
      ...(this.#storedCalls.groups.size > 0 && { storedCalls: this.#storedCalls.toData() }),
    };
  }
}
