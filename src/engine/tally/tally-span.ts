// Tallies a span: ranges that follow each other, of one file or several, whose reads are handed over together.
import type { RawFile } from "../../formats/raw-types.ts";
import { RunTally, type TallyData } from "../../metrics/run-tally.ts";
import { appendTo } from "../../model/groups.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import type { ReadBatch } from "../../model/read-batch.ts";
import { allRows } from "../../model/rows.ts";
import { runIdOf } from "../../model/run-identity.ts";
import { slabAllocator } from "../../model/scratch.ts";
import type { RangeResult } from "../driver.ts";
import { type HashedResult, type HashedTask, readAndHash } from "../raw/hashed-task.ts";
import { withPrefetch } from "../raw/prefetch.ts";
import { readRawRange } from "../raw/task.ts";
import { fieldCodesOf } from "../read-ids/field-codes.ts";
import { type Fingerprints, fingerprintsOf } from "../read-ids/fingerprints.ts";
import { duplicateFilter, type RepeatedIds, type ShardedIds, shardIds } from "../read-ids/sharded-ids.ts";

/** The reads of one run to leave out when a span is read again. */
export interface Duplicates extends RepeatedIds {
  id: string;
}

export interface SpanTask {
  parts: HashedTask[];
  mode: SignalMode;
  withFieldCodes?: boolean;
  duplicates?: Duplicates[];
}

export interface SpanResult {
  /** A range's value names the runs that it has reads of. */
  parts: HashedResult<string[]>[];
  runs: { id: string; tally: TallyData; readIds: ShardedIds }[];
}

/** The rows of each run in a batch, rising. A run that has them all has no list. */
function rowsByRun({ length, run }: ReadBatch, runIds: string[]): Map<string, Uint32Array | undefined> {
  if (runIds.length === 1 || run.every((index) => index === run[0])) return new Map([[runIds[run[0]], undefined]]);
  const rows = new Map<string, number[]>();
  for (let row = 0; row < length; row++) appendTo(rows, runIds[run[row]], row);
  return new Map(Array.from(rows, ([id, list]) => [id, Uint32Array.from(list)]));
}

/** One run's reads in a span. */
class SpanRun {
  readonly tally = new RunTally();
  readonly fingerprints: Fingerprints[] = [];
  readonly #allocate = slabAllocator();
  readonly #withFieldCodes: boolean;
  readonly #withoutDuplicates: ReturnType<typeof duplicateFilter> | undefined;

  constructor(id: string, { duplicates, withFieldCodes = false }: SpanTask) {
    const ofRun = duplicates?.find((run) => run.id === id);
    this.#withoutDuplicates = ofRun && duplicateFilter(ofRun);
    this.#withFieldCodes = withFieldCodes;
  }

  add(batch: ReadBatch, rows: Uint32Array | undefined): void {
    const { ids, lacksSignal, length } = batch;
    // A copy of a read that lacks its signal must not pass for the read, nor displace it.
    const fingerprints = fingerprintsOf(lacksSignal ? ids.map((byte) => ~byte) : ids, rows ?? length, this.#allocate);
    if (this.#withFieldCodes) fingerprints.codes = fieldCodesOf(batch, rows ?? allRows(length));
    this.fingerprints.push(fingerprints);
    this.tally.add(batch, this.#withoutDuplicates?.(rows ?? allRows(length), fingerprints.shards) ?? rows);
  }
}

function tallyRange(
  task: SpanTask,
  { range }: HashedTask,
  open: () => RawFile,
  runs: Map<string, SpanRun>,
): RangeResult<string[]> {
  const found = new Set<string>();
  let runIds: string[] | undefined;
  const tallyBatch = (batch: ReadBatch): void => {
    runIds ??= open().runs.map(runIdOf);
    for (const [id, rows] of rowsByRun(batch, runIds)) {
      const run = runs.get(id) ?? new SpanRun(id, task);
      runs.set(id, run);
      found.add(id);
      run.add(batch, rows);
    }
  };
  const result = readRawRange(
    open,
    { range, measure: task.mode, lendBatches: true, storedCalls: true, withoutSignal: true },
    tallyBatch,
  );
  return { value: [...found], ...result };
}

/** `pause` is awaited between ranges. */
export async function tallySpan(task: SpanTask, pause?: () => Promise<void>): Promise<SpanResult> {
  const runs = new Map<string, SpanRun>();
  const parts: SpanResult["parts"] = [];
  for await (const part of withPrefetch(task.parts, task.mode)) {
    if (parts.length > 0) await pause?.();
    parts.push(readAndHash(part, (open) => tallyRange(task, part, open, runs)));
  }
  return {
    parts,
    runs: Array.from(runs, ([id, run]) => ({ id, tally: run.tally.toData(), readIds: shardIds(run.fingerprints) })),
  };
}
