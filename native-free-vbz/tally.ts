// Adds reads to tables in the kernels' memory. There is one set of tables for a thread, and no other call disturbs it.
import { instance, type Kernels } from "./instance.ts";

/** As in assembly/tally/columns.ts. */
export const MOST_TALLIED_READS = 16384;
const COLUMN_TYPES = {
  isCounted: Uint8Array,
  channel: Uint32Array,
  well: Uint8Array,
  endReason: Uint16Array,
  start: Float64Array,
  samples: Float64Array,
  events: Float64Array,
  sampleRate: Float64Array,
  medianBefore: Float64Array,
  openPoreLevel: Float64Array,
  calibrationOffset: Float64Array,
  calibrationScale: Float64Array,
  state: Int8Array,
  sum: Float64Array,
  sumSquares: Float64Array,
  min: Float64Array,
  max: Float64Array,
  absSteps: Float64Array,
  clipped: Float64Array,
  flat: Float64Array,
  endBin: Int32Array,
  sampleLengths: Int32Array,
  eventLengths: Int32Array,
};

/** As in assembly/tally/table.ts. */
const KERNEL_TABLES = [
  "totals",
  "pores",
  "activity",
  "timeline",
  "openPore",
  "signalByChannel",
  "signalByBin",
  "reasonsByChannel",
  "reasonsByBin",
] as const;
const MOST_LABELS = 1 << 16;

export type KernelTable = (typeof KERNEL_TABLES)[number];
export type KernelColumns = { [Name in keyof typeof COLUMN_TYPES]: InstanceType<(typeof COLUMN_TYPES)[Name]> };

/** Takes some rows of a table, with two keys each. The arrays are only lent. */
export type RowTaker = (table: KernelTable, keys: Uint32Array, values: Float64Array) => void;

/** The caller fills the columns with some reads, and has them tallied. */
class TallyKernel {
  readonly columns: KernelColumns;
  /** By a batch's index of an end reason: the minor key of its rows in the tables of reasons. */
  readonly reasonNumbers: Uint32Array;
  readonly #kernels: Kernels = instance().kernels;
  readonly #memory = instance().view(0, 0).buffer as ArrayBuffer;

  constructor() {
    const columns = Object.entries(COLUMN_TYPES).map(([name, Type], index) => [
      name,
      new Type(this.#memory, this.#kernels.columnAddress(index), MOST_TALLIED_READS),
    ]);
    this.columns = Object.fromEntries(columns);
    this.reasonNumbers = new Uint32Array(this.#memory, this.#kernels.reasonNumbers(), MOST_LABELS);
  }

  /** Fills `endBin` from `channel`, `start`, `samples` and `sampleRate`. */
  findEndBins(reads: number): void {
    this.#kernels.findBins(reads);
  }

  #handOverTo(take: RowTaker): void {
    instance().takeRows = (table, rows, cells, keys, values) =>
      take(
        KERNEL_TABLES[table],
        new Uint32Array(this.#memory, keys, 2 * rows),
        new Float64Array(this.#memory, values, rows * cells),
      );
  }

  /** The tables are emptied into `take` whenever one is full. */
  tally(reads: number, hasCopiedEvents: boolean, take: RowTaker): void {
    this.#handOverTo(take);
    this.#kernels.tallyReads(reads, hasCopiedEvents);
  }

  /** After `tally`, fills `sampleLengths` and `eventLengths` reason by reason, and gives the place where each one ends. */
  sortLengthsByReason(reads: number, labels: number): Uint32Array {
    return new Uint32Array(this.#memory, this.#kernels.sortLengthsByReason(reads, labels), labels);
  }

  empty(take: RowTaker): void {
    this.#handOverTo(take);
    this.#kernels.emptyTables();
  }
}

let current: TallyKernel | undefined;

export function tallyKernel(): TallyKernel {
  current ??= new TallyKernel();
  return current;
}
