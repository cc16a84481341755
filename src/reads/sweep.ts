import { setImmediate } from "node:timers/promises";
import type { Damage, FileRange, RawFormat } from "../formats/raw-types.ts";
import { type Problem, reasonOf, toProblem, UsageError } from "../model/errors.ts";
import type { Rows, TextFormat } from "../output/reads/text-rows.ts";
import { isUnchanged, stampOf } from "../scan/file-stamp.ts";
import { problemsOf } from "../scan/plan.ts";
import { inOrder } from "../system/in-order.ts";
import { createPool, defaultThreads, type Pool } from "../system/pool.ts";
import type { Progress } from "../system/progress.ts";
import { type Column, needs, type ReadColumnName } from "./columns.ts";
import type { CompiledFilter } from "./filter.ts";
import { closeTaskFile, emptyResult, openTaskFile, type ReadsResult, type ReadsTask, runReadsTask } from "./task.ts";

/** Small enough that the tasks under way hold little memory, whatever the size of the file. */
const TASK_BYTES = 6 << 20;
/** Work that ends sooner would spend longer on starting threads. */
const ALONE_MILLISECONDS = 200;
/** One thread writes the output, and more than these only queue for it unless there is signal to decode. */
const MOST_TABLE_THREADS = 8;
const KEPT_FAULTS = 20;
const CHANGED: Damage = { code: "truncated", message: "the file changed or vanished while it was being read" };

export interface SweepOptions {
  /** All available cores by default. */
  threads?: number;
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
}

export interface SweepJob extends SweepOptions {
  columns: readonly Column[];
  filter: CompiledFilter;
  /** Lets threads hand their reads over as lines of this format, where no filter has to see them first. */
  text: TextFormat | null;
  /** Whether the filter is expected to pick few reads. */
  isSparse?: boolean;
  /** Changes only how the work is split, and starts the threads at once. */
  taskBytes?: number;
}

/** The reads of one range: `lines` of them as text, the others as rows. */
export interface Stretch {
  text: Uint8Array[];
  lines: number;
  rows: Rows[];
}

interface Step {
  task: ReadsTask;
  format: RawFormat;
  /** Shared by the steps of a file. */
  file: { damage: Damage[]; furtherDamage: number; next: number | null; ranges: FileRange[] };
}

/** Reads files in order, a range at a time, with threads working a bounded way ahead. */
export class ReadSweep {
  readonly problems: Problem[] = [];
  readonly #job: SweepJob;
  readonly #threads: number;
  readonly #started = Date.now();
  #pool: Pool<ReadsTask, ReadsResult> | undefined;
  #bytesDone = 0;

  constructor(job: SweepJob) {
    const { threads = defaultThreads() } = job;
    if (!(Number.isInteger(threads) && threads >= 1)) {
      throw new UsageError(`threads must be a whole number, 1 or more, not ${threads}`);
    }
    this.#job = job;
    this.#threads = threads;
  }

  *#steps(files: Pick<ReadsTask, "path" | "stamp">[]): Generator<Step> {
    const { columns, filter, taskBytes = TASK_BYTES } = this.#job;
    const names = columns.map(({ name }) => name as ReadColumnName);
    const text = filter.takesAll ? this.#job.text : null;
    for (const { path, stamp } of files) {
      try {
        const opened = openTaskFile(stamp);
        const { ranges, signalBatchRows, damage } = opened.plan(needs(columns, "signal") ? "all" : "none", taskBytes);
        const file = { damage: [...opened.damage, ...damage], furtherDamage: 0, next: null, ranges };
        for (const range of ranges) {
          yield { task: { path, stamp, range, signalBatchRows, columns: names, text }, format: opened.format, file };
        }
      } catch (error) {
        this.problems.push({ ...toProblem(path, error), path });
        this.#bytesDone += stamp.size;
      }
    }
  }

  async #run({ task, format }: Step, threads: number): Promise<ReadsResult> {
    const { columns, filter, isSparse, taskBytes } = this.#job;
    // Copying a POD5 batch from another thread costs as much as decoding it here.
    if (format === "pod5" && !task.text && (isSparse || !needs(columns, "signal"))) {
      return runReadsTask(task, filter.select);
    }
    const isYoung = taskBytes === undefined && Date.now() - this.#started < ALONE_MILLISECONDS;
    if (threads === 1 || isYoung) return runReadsTask(task);
    this.#pool ??= createPool("reads", threads);
    return this.#pool
      .run(task)
      .catch((error) => emptyResult({ code: "unreadable", message: `a worker died on it: ${reasonOf(error)}` }));
  }

  /** A SLOW5 range finds its first record by search, so it is read again if that is not where the last one ended. */
  #aligned({ task, format, file }: Step, result: ReadsResult): ReadsResult {
    const from = file.next;
    if (format === "pod5" || from === null || result.edges.first === from) return result;
    if (from >= task.range.to) return { ...emptyResult(), edges: { first: null, next: from } };
    return runReadsTask({ ...task, range: { ...task.range, from, exact: true } });
  }

  #record({ task, file }: Step, { edges, damage, furtherDamage }: ReadsResult): void {
    file.next = edges.next;
    file.furtherDamage += furtherDamage;
    if (file.damage.length < KEPT_FAULTS) file.damage.push(...damage);
    else file.furtherDamage += damage.length;
    this.#bytesDone += task.stamp.size / file.ranges.length;
    if (task.range !== file.ranges.at(-1)) return;
    if (!isUnchanged(task.stamp)) file.damage.push(CHANGED);
    this.problems.push(...problemsOf(task.path, file.damage, file.furtherDamage));
  }

  /** Yields at least once for every file that opens. */
  async *read(paths: readonly string[]): AsyncGenerator<Stretch> {
    const { columns, filter, signal, onProgress } = this.#job;
    const files = paths.flatMap((path) => {
      try {
        return { path, stamp: stampOf(path) };
      } catch (error) {
        this.problems.push(toProblem(path, error));
        return [];
      }
    });
    const bytesTotal = files.reduce((sum, { stamp }) => sum + stamp.size, 0);
    const isTablesOnly = !needs(columns, "signal") && paths.every((path) => /\.pod5$/i.test(path));
    const threads = isTablesOnly ? Math.min(this.#threads, MOST_TABLE_THREADS) : this.#threads;
    try {
      signal?.throwIfAborted();
      const results = inOrder(this.#steps(files), threads > 1 ? 2 * threads : 1, (step) => this.#run(step, threads));
      for await (const [step, found] of results) {
        // Lets Ctrl-C, an abort and the progress bar through.
        await setImmediate();
        signal?.throwIfAborted();
        const result = this.#aligned(step, found);
        this.#record(step, result);
        onProgress?.({ bytesDone: Math.min(Math.round(this.#bytesDone), bytesTotal), bytesTotal });
        const { path } = step.task;
        const rows = result.batches.map(({ batch, rows = filter.select(batch) }) => ({ batch, rows, path }));
        yield { text: result.text, lines: result.lines, rows };
      }
    } finally {
      closeTaskFile();
      await this.#pool?.close();
    }
  }
}
