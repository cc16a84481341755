// Takes batches of reads through the tally kernel, whose rules are in native-free-vbz/assembly/tally/.
import {
  type KernelColumns,
  type KernelTable,
  MOST_TALLIED_READS,
  type RowTaker,
  tallyKernel,
} from "../../native-free-vbz/index.ts";
import type { ReadBatch } from "../model/read-batch.ts";
import { allocateNew } from "../model/scratch.ts";
import { NO_FIELD, type ReasonTallies, reasonTally } from "./end-reasons.ts";
import type { KeyedTable } from "./keyed-table.ts";

const TIME_COLUMNS = ["channel", "start", "samples", "sampleRate"] as const;
const OTHER_COLUMNS = ["well", "endReason", "events"] as const;
const CURRENT_COLUMNS = ["medianBefore", "openPoreLevel", "calibrationOffset", "calibrationScale"] as const;
const READ_COLUMNS = [...TIME_COLUMNS, ...OTHER_COLUMNS, ...CURRENT_COLUMNS];
const SIGNAL_COLUMNS = ["state", "sum", "sumSquares", "min", "max", "absSteps", "clipped", "flat"] as const;
const NO_LABELS = [NO_FIELD];

type TimedReads = Pick<ReadBatch, "length" | (typeof TIME_COLUMNS)[number]>;

/** The columns that a tally takes. A sequencing summary has none about the current. */
export type CountedReads = TimedReads &
  Pick<ReadBatch, (typeof OTHER_COLUMNS)[number] | "endReasonLabels" | "hasCopiedEvents"> &
  Partial<Pick<ReadBatch, (typeof CURRENT_COLUMNS)[number] | "signalStats">>;

export type CountedTables = Record<Exclude<KernelTable, "reasonsByChannel" | "reasonsByBin">, KeyedTable>;

/** Rows `[from, to)` of a batch, which go to the kernel's columns from row `at` on. */
interface Stretch {
  from: number;
  to: number;
  at: number;
}

const areSameLabels = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((label, index) => label === b[index]);

/** Marks those of `rows`, from `first` on, that lie in the stretch. Returns the index of the next one. */
function markCounted(isCounted: Uint8Array, rows: Uint32Array, first: number, { from, to, at }: Stretch): number {
  let i = first;
  for (; i < rows.length && rows[i] < to; i++) isCounted[at + rows[i] - from] = 1;
  return i;
}

function loadColumns<Name extends keyof KernelColumns>(
  names: readonly Name[],
  source: Partial<Record<Name, ArrayLike<number> & { subarray(from: number, to: number): ArrayLike<number> }>>,
  { from, to, at }: Stretch,
): void {
  const { columns } = tallyKernel();
  for (const name of names) {
    const column = source[name];
    if (column) columns[name].set(column.length === to - from ? column : column.subarray(from, to), at);
    else columns[name].fill(Number.NaN, at, at + to - from);
  }
}

/** The counter whose reads are in the kernel's columns and tables. */
let holder: ReadCounter | undefined;

/** The bin of each read's last sample, or -1 for a read with no channel or no believable time. */
export function endBinsOf(reads: TimedReads, allocate = allocateNew): Int32Array {
  const kernel = tallyKernel();
  const bins = allocate(Int32Array, reads.length);
  holder?.tallyWaiting();
  for (let from = 0; from < reads.length; from += MOST_TALLIED_READS) {
    const to = Math.min(from + MOST_TALLIED_READS, reads.length);
    loadColumns(TIME_COLUMNS, reads, { from, to, at: 0 });
    kernel.findEndBins(to - from);
    bins.set(kernel.columns.endBin.subarray(0, to - from), from);
  }
  return bins;
}

/**
 * Adds reads to a run's tables, where they arrive only with `flush`. They wait in the kernel's columns until those are
 * full, so that each table is used for many reads while it is in the processor's cache.
 */
export class ReadCounter {
  readonly #tables: CountedTables;
  readonly #reasons: ReasonTallies;
  /** The kernel's tables know end reasons by these numbers. */
  readonly #reasonNumbers = new Map<string, number>();
  /** The reads in the kernel's columns, and what they all have in common. */
  #waiting = 0;
  #labels: readonly string[] = [];
  #hasCopiedEvents = false;

  constructor(tables: CountedTables, reasons: ReasonTallies) {
    this.#tables = tables;
    this.#reasons = reasons;
  }

  /** Adds the given rows, which rise, or else all reads. */
  add(reads: CountedReads, rows?: Uint32Array): void {
    if (holder !== this) holder?.flush();
    holder = this;
    const { hasCopiedEvents = false, signalStats } = reads;
    const labels = reads.endReasonLabels ?? NO_LABELS;
    if (hasCopiedEvents !== this.#hasCopiedEvents || !areSameLabels(labels, this.#labels)) {
      this.tallyWaiting();
      this.#labels = [...labels];
      this.#hasCopiedEvents = hasCopiedEvents;
    }
    const { columns } = tallyKernel();
    const end = rows ? (rows.at(-1) ?? -1) + 1 : reads.length;
    for (let from = rows?.[0] ?? 0, i = 0; from < end; ) {
      const at = this.#waiting;
      const to = Math.min(end, from + MOST_TALLIED_READS - at);
      const stretch = { from, to, at };
      this.#waiting += to - from;
      loadColumns(READ_COLUMNS, reads, stretch);
      if (signalStats) loadColumns(SIGNAL_COLUMNS, signalStats, stretch);
      else columns.state.fill(0, at, this.#waiting);
      columns.isCounted.fill(rows ? 0 : 1, at, this.#waiting);
      if (rows) i = markCounted(columns.isCounted, rows, i, stretch);
      if (this.#waiting === MOST_TALLIED_READS) this.tallyWaiting();
      from = to;
    }
  }

  /** Frees the kernel's columns. */
  tallyWaiting(): void {
    const reads = this.#waiting;
    if (reads === 0) return;
    this.#waiting = 0;
    const kernel = tallyKernel();
    for (const [index, label] of this.#labels.entries()) {
      if (!this.#reasonNumbers.has(label)) this.#reasonNumbers.set(label, this.#reasonNumbers.size);
      kernel.reasonNumbers[index] = this.#reasonNumbers.get(label) as number;
    }
    kernel.tally(reads, this.#hasCopiedEvents, this.#takeRows);
    const ends = kernel.sortLengthsByReason(reads, this.#labels.length);
    for (let index = 0, from = 0; index < ends.length; from = ends[index++]) {
      if (ends[index] === from) continue;
      const { eventLengths, sampleLengths } = reasonTally(this.#reasons, this.#labels[index]);
      eventLengths.addEach(kernel.columns.eventLengths, from, ends[index]);
      sampleLengths.addEach(kernel.columns.sampleLengths, from, ends[index]);
    }
  }

  #takeReasons(table: "byChannel" | "byBin", keys: Uint32Array, reads: Float64Array): void {
    const labels = [...this.#reasonNumbers.keys()];
    const tables: KeyedTable[] = [];
    for (let row = 0; row < reads.length; row++) {
      const number = keys[2 * row + 1];
      tables[number] ??= reasonTally(this.#reasons, labels[number])[table];
      const at = tables[number].at(keys[2 * row], 0);
      tables[number].values[at] += reads[row];
    }
  }

  readonly #takeRows: RowTaker = (table, keys, values) => {
    if (table === "reasonsByChannel") this.#takeReasons("byChannel", keys, values);
    else if (table === "reasonsByBin") this.#takeReasons("byBin", keys, values);
    else this.#tables[table].merge({ keys, values });
  };

  flush(): void {
    if (holder !== this) return;
    this.tallyWaiting();
    holder = undefined;
    tallyKernel().empty(this.#takeRows);
  }
}
