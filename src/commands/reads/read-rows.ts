import type { Driver, RangeResult, WorkOptions } from "../../engine/driver.ts";
import { type PlannedRawFile, planRawFile } from "../../engine/raw/plan.ts";
import { closeKeptFile, openKeptFile } from "../../engine/raw/task.ts";
import type { CompiledFilter } from "../../engine/read-filter.ts";
import { batchSizeFor, inBatches } from "../../engine/task-batches.ts";
import { threadCount, Workers } from "../../engine/workers.ts";
import type { FileRange } from "../../formats/ranges.ts";
import { formatNamed, formatOfPath } from "../../formats/registry.ts";
import { columnsNeed, type ReadColumn, type ReadColumnName } from "./columns.ts";
import { type RangeRows, type ReadsTask, runReadsTask, runReadsTasks } from "./task.ts";
import type { Rows, TextFormat } from "./text-rows.ts";

/** Small enough that the tasks under way hold little memory, whatever the size of the file. */
const TASK_BYTES = 6 << 20;
/** Work that ends sooner would spend longer on starting threads. */
const ALONE_MILLISECONDS = 200;
/** One thread writes the output, and more than these only queue for it unless there is signal to decode. */
const MOST_TABLE_THREADS = 8;

export interface RowsRequest extends WorkOptions {
  columns: readonly ReadColumn[];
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

/** The reads of raw files in order, a range at a time. Yields at least once for every file that opens. */
export async function* readRows(
  driver: Driver,
  paths: readonly string[],
  request: RowsRequest,
): AsyncGenerator<Stretch> {
  const { columns, filter, isSparse, taskBytes } = request;
  const wantsSignal = columnsNeed(columns, "signal");
  const isTablesOnly = !wantsSignal && paths.every((path) => formatOfPath(path)?.hasSeparateSignal);
  const threads = Math.min(threadCount(request), isTablesOnly ? MOST_TABLE_THREADS : Number.POSITIVE_INFINITY);
  const workers = new Workers({ worker: "reads", run: runReadsTasks }, threads);
  const names = columns.map(({ name }) => name as ReadColumnName);
  const text = filter.takesAll ? request.text : null;
  const started = Date.now();

  const stamped = driver.stampPaths(paths);
  const batchSize = batchSizeFor(stamped);
  const run = inBatches(batchSize, (tasks: ReadsTask[]) => workers.run(tasks));
  const files = driver.plan(stamped, ({ stamp }) =>
    planRawFile(openKeptFile(stamp), wantsSignal ? "all" : "none", taskBytes ?? TASK_BYTES),
  );
  const readRange = async (
    { path, stamp, plan }: PlannedRawFile,
    range: FileRange,
  ): Promise<RangeResult<RangeRows>> => {
    const task = { path, stamp, range, columns: names, text };
    // Copying a table's batch from another thread costs as much as decoding it here.
    if (formatNamed(plan.format).hasSeparateSignal && !text && (isSparse || !wantsSignal))
      return runReadsTask(task, filter.select);
    const hasJustBegun = taskBytes === undefined && Date.now() - started < ALONE_MILLISECONDS;
    return hasJustBegun ? runReadsTask(task) : run(task);
  };
  try {
    for await (const { file, value } of driver.read(files, readRange, threads > 1 ? 2 * threads * batchSize : 1)) {
      const rows = value?.batches.map(({ batch, rows = filter.select(batch) }) => ({ batch, rows, path: file.path }));
      yield { text: value?.text ?? [], lines: value?.lines ?? 0, rows: rows ?? [] };
    }
  } finally {
    closeKeptFile();
    await workers.close();
  }
}
