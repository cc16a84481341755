import { type Problem, toProblem } from "../model/errors.ts";
import type { SignalMode } from "../model/raw-metrics.ts";
import { inOrder } from "../system/in-order.ts";
import { defaultThreads } from "../system/pool.ts";
import type { Progress } from "../system/progress.ts";
import { Collector, type FileState, type ScannedFile, type ScannedRun } from "./collector.ts";
import { stampOf } from "./file-stamp.ts";
import { groupByRun, type PlannedFile, problemsOf } from "./plan.ts";
import { TaskRunner } from "./runner.ts";
import type { TallyTask } from "./task-types.ts";

/** Below both, starting threads takes longer than the work. */
const POOL_BYTES = 24 << 20;
const POOL_FILES = 100;

export interface ScanOptions {
  /** How much signal to decode; `sample` by default. */
  signalMode?: SignalMode;
  /** All available cores by default. */
  threads?: number;
  /** A folder in which results are kept, so that an unchanged file is not read again. */
  cache?: string;
  /** Hears of the bytes of raw files that have been dealt with, whether decoded or passed over. */
  onProgress?(progress: Progress): void;
  /** Hears of what is worth a word but changes no result. */
  onNote?(note: string): void;
  signal?: AbortSignal;
}

export interface ScanSummary {
  files: ScannedFile[];
  problems: Problem[];
}

interface Step {
  file: PlannedFile;
  task: TallyTask;
  isLastOfFile: boolean;
  isLastOfGroup: boolean;
}

function* tallyTasks(groups: PlannedFile[][], mode: SignalMode): Generator<Step> {
  for (const group of groups) {
    for (const file of group) {
      const { ranges, signalBatchRows } = file.plan;
      for (const range of ranges) {
        const isLastOfFile = range === ranges.at(-1);
        const task: TallyTask = { kind: "tally", file: file.stamp, mode, range, signalBatchRows };
        yield { file, task, isLastOfFile, isLastOfGroup: isLastOfFile && file === group.at(-1) };
      }
    }
  }
}

/**
 * Tallies raw files, handing each run over as soon as its last file is done. `taskBytes` only changes how the work is
 * split.
 */
export async function scanFiles(
  paths: readonly string[],
  options: ScanOptions & { taskBytes?: number },
  onRun: (run: ScannedRun) => void | Promise<void>,
): Promise<ScanSummary> {
  const { signalMode: mode = "sample", threads = defaultThreads(), taskBytes } = options;
  const summary: ScanSummary = { files: [], problems: [] };
  const stamped = paths.flatMap((path) => {
    try {
      return [{ path, stamp: stampOf(path) }];
    } catch (error) {
      summary.files.push({ path, stamp: null, acquisitionIds: [] });
      summary.problems.push(toProblem(path, error));
      return [];
    }
  });
  const bytesTotal = stamped.reduce((sum, { stamp }) => sum + stamp.size, 0);
  const needsPool = threads > 1 && (bytesTotal > POOL_BYTES || stamped.length > POOL_FILES || taskBytes !== undefined);
  const cache = options.cache
    ? new (await import("./cache.ts")).TaskCache(options.cache, options.onNote ?? (() => {}))
    : null;
  const runner = new TaskRunner(needsPool ? threads : 0, cache, options.signal);
  let bytesDone = 0;
  const advance = (bytes: number): void => {
    options.signal?.throwIfAborted();
    bytesDone += bytes;
    options.onProgress?.({ bytesDone, bytesTotal });
  };

  try {
    const planned: PlannedFile[] = [];
    const plans = inOrder(stamped, runner.window, ({ stamp }) =>
      runner.run({ kind: "plan", file: stamp, mode, taskBytes }),
    );
    for await (const [file, plan] of plans) {
      advance(plan.format ? 0 : file.stamp.size);
      if (plan.format) planned.push({ ...file, plan });
      else {
        summary.files.push({ ...file, acquisitionIds: [] });
        summary.problems.push(...problemsOf(file.path, plan.damage));
      }
    }

    const collector = new Collector(runner, mode, planned);
    let state: FileState | null = null;
    const results = inOrder(tallyTasks(groupByRun(planned), mode), runner.window, ({ task }) => runner.run(task));
    for await (const [{ file, task, isLastOfFile, isLastOfGroup }, result] of results) {
      state ??= { damage: [...file.plan.damage], furtherDamage: 0, runIds: new Set(), next: null };
      await collector.take(file, state, task, result);
      const share = Math.floor(file.stamp.size / file.plan.ranges.length);
      advance(isLastOfFile ? file.stamp.size - share * (file.plan.ranges.length - 1) : share);
      if (!isLastOfFile) continue;
      summary.files.push(collector.endFile(file, state));
      summary.problems.push(...problemsOf(file.path, state.damage, state.furtherDamage));
      state = null;
      if (!isLastOfGroup) continue;
      for (const run of collector.runs.values()) await onRun({ ...run, paths: run.paths.sort() });
      collector.runs.clear();
    }
    return summary;
  } finally {
    await runner.close();
  }
}
