import type { Problem } from "../../model/errors.ts";
import { LazyList } from "../../model/lazy-list.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import { Driver, type WorkOptions } from "../driver.ts";
import type { FileDigests } from "../file-digests.ts";
import { FileHasher } from "../raw/file-hasher.ts";
import { groupByRun, type PlannedRawFile, planRawFiles, remarksOn } from "../raw/plan.ts";
import { closeKeptFile } from "../raw/task.ts";
import { threadCount } from "../workers.ts";
import { Collector, type ScannedFile, type ScannedRun } from "./collector.ts";
import { ScanWorkers } from "./scan-workers.ts";
import { planSpans, SpanReader, singleRanges } from "./spans.ts";

/** Below both, starting threads takes longer than the work. */
const POOL_BYTES = 24 << 20;
const POOL_FILES = 100;

export interface TallyOptions extends WorkOptions {
  /** How much signal to decode; `sample` by default. */
  signalMode?: SignalMode;
  /** A folder in which results are kept, so that an unchanged file is not read again. */
  cache?: string;
  /** Called with remarks that change no result. */
  onNote?(note: string): void;
}

/**
 * Tallies raw files, handing each run over as soon as its last file is done. `taskBytes` only changes how the work is
 * split. `withFieldCodes` keeps what is needed to compare each read with a sequencing summary. The files that
 * `digests` wants are hashed in the same pass, unless there is a cache.
 */
export async function tallyFiles(
  paths: readonly string[],
  options: TallyOptions & { taskBytes?: number; withFieldCodes?: boolean; digests?: FileDigests },
  onRun: (run: ScannedRun) => void | Promise<void>,
): Promise<{ files: LazyList<ScannedFile>; problems: Problem[] }> {
  const { signalMode: mode = "sample", taskBytes, withFieldCodes, signal } = options;
  const driver = new Driver(options);
  const stamped = driver.stampPaths(paths);
  const unstamped = driver.problems.map(({ path }): ScannedFile => ({ path, stamp: null, acquisitionIds: [] }));
  const isLarge = driver.bytesTotal > POOL_BYTES || stamped.length > POOL_FILES || taskBytes !== undefined;
  const threads = isLarge ? threadCount(options) : 1;
  const cache = options.cache
    ? new (await import("../cache.ts")).TaskCache(options.cache, options.onNote ?? (() => {}))
    : undefined;
  const hasher = new FileHasher(cache ? undefined : options.digests);
  const workers = new ScanWorkers(stamped, { mode, withFieldCodes, threads, taskBytes, signal, cache, hasher });

  const idsOfFiles: string[][] = new Array(paths.length);
  const handOver = async (collector: Collector): Promise<void> => {
    for (const run of await collector.finish()) await onRun(run);
  };
  // A group's runs are finished while the next group is read.
  let handingOver = Promise.resolve();
  try {
    const planned = await planRawFiles(driver, stamped, workers.plan, workers.plansAhead);
    for (const remark of remarksOn(planned)) options.onNote?.(remark);
    const groups = groupByRun(planned);
    const isHashed = (file: PlannedRawFile): boolean => hasher.taskFor(file).isHashed ?? false;
    const spans = planSpans(groups, { mode, threads: workers.threads, isHashed });
    const reader = new SpanReader(cache ? singleRanges(spans) : spans, workers.read, workers.tasksAhead);
    const finishing = workers.finishPlans(planned);
    reader.startAhead();
    await finishing;
    for (const group of groups) {
      const collector = new Collector(mode, workers);
      const steps = driver.read(group, (file, range) => hasher.read(file, () => reader.range(file, range)));
      for await (const { file, range, value, isLast } of steps) {
        collector.addRange(file, value?.runIds ?? []);
        for (const span of await reader.take({ file, range }, value?.span)) await collector.addSpan(span);
        if (isLast) idsOfFiles[file.index] = collector.endFile(file);
      }
      await handingOver;
      handingOver = handOver(collector);
      handingOver.catch(() => {});
    }
    await handingOver;
    const files = stamped
      .map(({ path, stamp, index }): ScannedFile => ({ path, stamp, acquisitionIds: idsOfFiles[index] ?? [] }))
      .concat(LazyList.from(unstamped));
    return { files, problems: [...driver.problems, ...workers.problems] };
  } finally {
    // After a failure too, no run is handed over once this has returned.
    await handingOver.catch(() => {});
    await workers.close();
    closeKeptFile();
  }
}
