import { deflateSync, inflateSync } from "node:zlib";
import type { FileRange } from "../../formats/ranges.ts";
import { planSummary, type SummaryPlan } from "../../formats/sequencing-summary/file.ts";
import { InputError, type Problem } from "../../model/errors.ts";
import { failureOf } from "../damage-log.ts";
import { Driver, FILE_CHANGED, type PlannedFile, type RangeResult } from "../driver.ts";
import { isUnchanged } from "../file-stamp.ts";
import { pack, unpack } from "../packing.ts";
import type { TallyOptions } from "../tally/tally-files.ts";
import { threadCount, type WorkerJob, Workers } from "../workers.ts";
import { SummaryFileCollector } from "./file-collector.ts";
import type { SummaryListing } from "./listed-reads.ts";
import type { SummaryShare, SummaryTallies } from "./share.ts";
import { runSummaryTask, type SummaryJob, type SummaryRangeValue, type SummaryTask } from "./task.ts";

/** Below this, starting threads takes longer than reading. */
const POOL_BYTES = 16 << 20;
/** The tallies of further runs wait for their raw files compressed. */
const PLAIN_TALLIES = 4;

const SUMMARY_JOB: WorkerJob<SummaryTask, RangeResult<SummaryRangeValue>> = {
  worker: "summaries",
  run: runSummaryTask,
};

type SummaryOptions = TallyOptions & { taskBytes?: number };
type SummaryFile = PlannedFile<SummaryPlan>;

/** Runs the tasks of some summaries, on all cores and through the cache. */
async function startWork(bytes: number, options: SummaryOptions) {
  const cache =
    options.cache && new (await import("../cache.ts")).TaskCache(options.cache, options.onNote ?? (() => {}));
  const isLarge = bytes > POOL_BYTES || options.taskBytes !== undefined;
  const workers = new Workers(SUMMARY_JOB, isLarge ? threadCount(options) : 1, options);
  const run = (
    { stamp, plan }: SummaryFile,
    range: FileRange,
    job: SummaryJob,
  ): Promise<RangeResult<SummaryRangeValue>> => {
    const task = { stamp, layout: plan.layout, range, job };
    return cache ? cache.resultOf(task, () => workers.run(task)) : workers.run(task);
  };
  return { workers, run };
}

/** Reads the file again, since the ids of many runs would not fit in memory while their raw files are read. */
async function* listedReadsOf(
  file: SummaryFile,
  runId: string,
  options: SummaryOptions,
): AsyncGenerator<SummaryListing[]> {
  const { workers, run } = await startWork(file.stamp.size, options);
  const driver = new Driver({ signal: options.signal });
  try {
    // The ids of a range take over 10 MB, so fewer than usual are read ahead.
    const ahead = Math.ceil(workers.tasksAhead / 2);
    const steps = driver.read([file], (_, range) => run(file, range, { kind: "list", runId }), ahead);
    for await (const { value } of steps) yield value?.listed ?? [];
  } finally {
    await workers.close();
  }
  // Damaged rows were reported the first time.
  const failure = isUnchanged(file.stamp) ? driver.problems.find(({ code }) => code === "unreadable") : FILE_CHANGED;
  if (failure) throw new InputError(file.path, failure.code, failure.message);
}

function keep(tallies: SummaryTallies, isCompressed: boolean): () => SummaryTallies {
  return isCompressed ? unpacker(deflateSync(pack(tallies), { level: 1 })) : () => tallies;
}

const unpacker = (bytes: Buffer) => (): SummaryTallies => unpack(inflateSync(bytes));

/** Tallies sequencing summaries, run by run. `taskBytes` only changes how the work is split. */
export async function readSummaries(
  paths: readonly string[],
  options: SummaryOptions,
): Promise<{ shares: SummaryShare[]; problems: Problem[] }> {
  const driver = new Driver(options);
  const stamped = driver.stampPaths(paths);
  const { workers, run } = await startWork(driver.bytesTotal, options);
  const planned = driver.plan(stamped, ({ path }) => planSummary(path, options.taskBytes));
  const shares: SummaryShare[] = [];
  let collector: SummaryFileCollector | undefined;
  try {
    const steps = driver.read(planned, (file, range) => run(file, range, { kind: "tally" }), workers.tasksAhead);
    for await (const { file, range, value, damage, isLast } of steps) {
      collector ??= new SummaryFileCollector(file.path, file.plan.layout.dialect, async (again, duplicates) => {
        try {
          return (await run(file, again, { kind: "tally", duplicates })).value?.runs ?? [];
        } catch (error) {
          damage.add(failureOf(error));
          return [];
        }
      });
      if (value?.runs && value.readIds) await collector.add({ range, runs: value.runs, readIds: value.readIds });
      if (!isLast) continue;
      for (const { facts, tallies } of await collector.finish()) {
        const listedReads = (): AsyncIterable<SummaryListing[]> => listedReadsOf(file, facts.runId, options);
        shares.push({ facts, tallies: keep(tallies, shares.length >= PLAIN_TALLIES), listedReads });
      }
      collector = undefined;
    }
  } finally {
    await workers.close();
  }
  return { shares, problems: driver.problems };
}
