import { Inventory } from "../../engine/inventory.ts";
import type { WholeRun } from "../../engine/partial/merge-partials.ts";
import { mergePartials } from "../../engine/partial/merge-partials.ts";
import { distinctFiles, openPartials, standingProblems } from "../../engine/partial/partial-set.ts";
import { storedBasecalls, storedSummaries } from "../../engine/partial/stored-sources.ts";
import { threadCount, Workers } from "../../engine/workers.ts";
import { UsageError } from "../../model/errors.ts";
import { appendAll } from "../../model/groups.ts";
import { sumBy } from "../../model/numbers.ts";
import type { SummarisedRun } from "../../qc/join.ts";
import { idsOfRun, RunJoiner } from "../../qc/join.ts";
import { fromParcel, makeEditable } from "../../qc/packed-detail.ts";
import type { QcResult } from "../../qc/result.ts";
import { checkScanOptions, conclude, readSideFiles, type ScanOptions } from "../scan/conclude.ts";
import { readReports } from "../scan/read-reports.ts";
import { SourceMatcher } from "../scan/sources.ts";
import { summariseStored } from "./summarise-stored.ts";
import type { TableSpool } from "./table-spool.ts";

/** Fewer runs than this are summarised before threads would have started. */
const POOL_RUNS = 16;

export type MergeOptions = Omit<ScanOptions, "signalMode" | "hashes" | "strict" | "basecalls" | "sequencingSummary">;

/**
 * Joins partial results, and any further reports, to the result of one analysis of all their files. In a folder,
 * `*.partial` files and reports are picked.
 *
 * @example
 * const result = await merge(["week1.partial", "week2.partial"]);
 */
export async function merge(inputs: readonly string[], options: MergeOptions = {}): Promise<QcResult> {
  return makeEditable(await mergeInventory(new Inventory(inputs), options));
}

/** `merge` for a command that has made the inventory, and will read the result itself. */
export async function mergeInventory(
  inventory: Inventory,
  options: MergeOptions,
  spool?: TableSpool,
): Promise<QcResult> {
  const limits = await checkScanOptions(options);
  const problems = inventory.problems("raw", "report", "partial");
  const paths = [...inventory.paths("partial"), ...inventory.named("raw")];
  if (paths.length + problems.length === 0) {
    throw new UsageError("found no partial result: make them with `porescope scan --partial FILE.partial`");
  }
  const partials = openPartials(paths, problems);
  const reports = await readReports(inventory, problems, options.signal);
  const joiner = new RunJoiner([...partials.flatMap((partial) => partial.reports), ...reports]);
  const matcher = new SourceMatcher(joiner, partials.flatMap(storedSummaries), storedBasecalls(partials));
  const runCount = sumBy(partials, ({ runs }) => runs.length);
  const workers = new Workers(
    { worker: "summarise-stored", run: summariseStored, tasksPerThread: 2 },
    threadCount(options),
    options,
  );
  const summariseInPool = async (run: WholeRun): Promise<SummarisedRun | null> => {
    if (runCount < POOL_RUNS) return null;
    const report = joiner.reportOf(idsOfRun(run));
    // A run that fails there is merged on this thread, which names the cause.
    const summarised = await workers.run({ run, report }).catch(() => null);
    for (const table of summarised?.metrics.tables.values() ?? []) spool?.add(table);
    return summarised && { ...summarised, metrics: fromParcel(summarised.metrics) };
  };
  try {
    const mergeProblems = await mergePartials(partials, options, {
      summariseStored: summariseInPool,
      summarise: (run) => joiner.summarise(run),
      runsAhead: workers.tasksAhead,
      onRun: (run, readIds) => matcher.addRaw(run, readIds),
    });
    appendAll(problems, mergeProblems);
  } finally {
    await workers.close();
  }
  await matcher.finish();
  problems.push(...matcher.problems);

  return conclude(
    joiner,
    {
      files: distinctFiles(partials.flatMap(({ files }) => files)),
      sideFiles: [...partials.flatMap((partial) => partial.sideFiles), ...(await readSideFiles(inventory, options))],
      problems: [...problems, ...standingProblems(partials)],
    },
    options,
    limits,
  );
}
