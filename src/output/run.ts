import { accessSync, constants, existsSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { buildCohort, checkCohortOptions } from "../cohort/cohort.ts";
import { type GroupPath, groupNames, groupRuns } from "../cohort/groups.ts";
import { checkOutputs } from "../cohort/output-paths.ts";
import type { CohortOptions } from "../cohort/types.ts";
import { reasonOf, UsageError } from "../model/errors.ts";
import { type AnalyseOptions, analyse } from "../qc/analyse.ts";
import { type MergeOptions, merge } from "../qc/merge.ts";
import type { QcResult } from "../qc/result.ts";
import { summaryTsv } from "../qc/summary.ts";
import { writeOutputs } from "../system/output-files.ts";
import { cohortSheets } from "./cohort/sheets.ts";
import { cohortSideTables } from "./cohort/side-tables.ts";
import { qcJson } from "./qc-json.ts";
import { runFiles } from "./run-files.ts";

export interface OutputOptions extends CohortOptions {
  /** The folder to write to. */
  output: string;
  /** Groups to compare in the cohort sheets. Their paths are inputs too. */
  groups?: readonly GroupPath[];
}

export interface RunOutcome {
  result: QcResult;
  /** The files written; none if no input could be used. */
  paths: string[];
}

/** A scan can take hours, so an output that cannot be written is refused before it. */
function checkFolder(output: string): void {
  let nearest = resolve(output);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) throw new UsageError(`cannot write to ${output}: ${nearest} is not a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write to ${output}: ${reasonOf(error)}`, { cause: error });
  }
}

async function produce(
  inputs: readonly string[],
  options: OutputOptions & MergeOptions,
  compute: (inputs: string[]) => Promise<QcResult>,
): Promise<RunOutcome> {
  const { output, groups = [], threads } = options;
  checkFolder(output);
  await checkCohortOptions(options, Math.max(1, groupNames(groups).length));
  const result = await compute([...inputs, ...groups.map(({ path }) => path)]);
  if (result.runs.length === 0 && result.problems.length > 0) return { result, paths: [] };

  const notes: string[] = [];
  const cohort = await buildCohort(groupRuns(result.runs, groups, notes), { ...options, useAllIfNoneLeft: true });
  for (const note of [...notes, ...cohort.notes]) options.onNote?.(note);
  const named = [
    { name: "summary.tsv", content: summaryTsv(result.runs) },
    { name: "qc.json", content: qcJson(result) },
    ...(await runFiles(result, cohortSheets(cohort), { threads })),
  ];
  const files = [
    ...named.map(({ name, content }) => ({ path: join(output, name), content })),
    ...cohortSideTables(cohort).map(({ path, text }) => ({ path, content: text })),
  ];
  const paths = files.map(({ path }) => path);
  checkOutputs(paths, [...inputs, options.platformQc, options.deliveryDateBatches, options.thresholds]);
  options.signal?.throwIfAborted();
  await writeOutputs(async (stage) => {
    for (const { path, content } of files) await writeFile(stage(path), content);
  });
  return { result, paths };
}

/**
 * The main job: analyses the inputs and writes the summary table, `qc.json`, the workbook and the other outputs.
 *
 * @example
 * const { result, paths } = await run(["/data/week_12"], { output: "qc" });
 */
export function run(inputs: readonly string[], options: OutputOptions & AnalyseOptions): Promise<RunOutcome> {
  return produce(inputs, options, (all) => analyse(all, options));
}

/** Writes the outputs of `run` from partial results. */
export function runMerge(inputs: readonly string[], options: OutputOptions & MergeOptions): Promise<RunOutcome> {
  return produce(inputs, options, (all) => merge(all, options));
}
