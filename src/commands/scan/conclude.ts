// The steps that `scan` and `merge` share, before and after they come by their tallies.

import { mapInOrder } from "../../engine/in-order.ts";
import type { Inventory } from "../../engine/inventory.ts";
import type { ScanContext } from "../../engine/partial/partial-file.ts";
import { verifyHashes } from "../../engine/verify-hashes.ts";
import { threadCount } from "../../engine/workers.ts";
import { readSideFile, type SideFile } from "../../formats/minknow/side-files.ts";
import { isRawName } from "../../formats/registry.ts";
import { hasMinknowSummaryName, isSummaryName } from "../../formats/sequencing-summary/columns.ts";
import { type Problem, UsageError } from "../../model/errors.ts";
import { ascending } from "../../model/order.ts";
import type { RunJoiner } from "../../qc/join.ts";
import type { QcResult } from "../../qc/result.ts";
import { gatherFiles } from "../../qc/run-files/gather.ts";
import type { Thresholds } from "../../qc/thresholds.ts";
import { judgeRuns, type RunToJudge } from "./judge-runs.ts";
import type { SourceOptions } from "./read-sources.ts";
import { loadThresholds } from "./thresholds-file.ts";

const SIDE_FILES_AT_ONCE = 8;

export interface ScanOptions extends SourceOptions {
  /** A table of limits that replace the default ones. */
  thresholds?: string;
  /** Verify the digests of MinKNOW's `output_hash` file, which reads every byte. */
  hashes?: boolean;
  /** Make it a problem if a `final_summary` or `output_hash` file belongs to no run that was found, as `check` does. */
  strict?: boolean;
}

/** Refuses bad options before the long work starts, and gives the limits to judge by. */
export async function checkScanOptions(options: ScanOptions): Promise<Thresholds> {
  const { signalMode, thresholds } = options;
  threadCount(options);
  if (signalMode !== undefined && !["none", "sample", "all"].includes(signalMode)) {
    throw new UsageError(`the signal mode must be none, sample or all, not ${signalMode}`);
  }
  return loadThresholds(thresholds);
}

/** Lists can be very long, so without `hashes` only their raw files are kept. */
export function readSideFiles(inventory: Inventory, { hashes, signal }: ScanOptions): Promise<SideFile[]> {
  return mapInOrder(inventory.paths("sideFile"), SIDE_FILES_AT_ONCE, (path) => {
    signal?.throwIfAborted();
    return readSideFile(path, hashes ? () => true : isRawName);
  });
}

/** Each once, in an order that does not depend on how the work was split. */
export function tidyProblems(problems: Problem[]): Problem[] {
  const byText = new Map(problems.map((problem) => [`${problem.path}\0${problem.code}\0${problem.message}`, problem]));
  return [...byText].sort(([a], [b]) => ascending(a, b)).map(([, problem]) => problem);
}

/** Judges the joined runs and puts the result together. */
export async function conclude(
  joiner: RunJoiner,
  context: Omit<ScanContext, "reports">,
  options: ScanOptions,
  limits: Thresholds,
  judgeAll = judgeRuns,
): Promise<QcResult> {
  const problems = tidyProblems(context.problems);
  const rawFiles = context.files.toSorted((a, b) => ascending(a.path, b.path));
  const joined = joiner.finish();
  const summaries = new Set(
    joined.flatMap(({ sequencingSummary: summary }) => (summary ? [...summary.paths, ...summary.otherPaths] : [])),
  );
  // A summary that is not MinKNOW's own is no part of the run's data.
  const isForeign = (path: string): boolean =>
    (summaries.has(path) || isSummaryName(path)) && !hasMinknowSummaryName(path);
  const gathered = gatherFiles(joined, {
    problems: problems.filter(({ path }) => !isForeign(path)),
    rawFiles,
    sideFiles: context.sideFiles,
    strict: options.strict,
  });
  const lists = new Set([...gathered.files].flatMap(([run, { outputHash }]) => (run.raw && outputHash) ?? []));
  const verified = options.hashes ? await verifyHashes(lists, options) : null;
  const toJudge = Array.from(gathered.files, ([run, files]): RunToJudge => {
    const hashFaults = verified && ((files.outputHash && verified.get(files.outputHash)) ?? new Map());
    return [run, { files, hashFaults, limits }];
  });
  const runs = await judgeAll(toJudge, options);
  return { schemaVersion: 1, runs, problems: tidyProblems([...problems, ...gathered.problems]) };
}
