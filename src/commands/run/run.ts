import { join } from "node:path";
import { buildCohort, type CohortSetup } from "../../cohort/cohort.ts";
import type { CohortOptions } from "../../cohort/types.ts";
import { Inventory } from "../../engine/inventory.ts";
import { type OutputFile, writeFiles } from "../../engine/output-files.ts";
import { OutputGuard } from "../../engine/output-guard.ts";
import { makeEditable } from "../../qc/packed-detail.ts";
import type { QcResult } from "../../qc/result.ts";
import { cohortSheets } from "../../render/cohort/sheets.ts";
import { cohortSideTables, sideTablePaths } from "../../render/cohort/side-tables.ts";
import { RUN_OUTPUTS } from "../../render/run-files.ts";
import { readCohortSetup } from "../dashboard/cohort-setup.ts";
import { type MergeOptions, mergeInventory } from "../merge/merge.ts";
import { TableSpool } from "../merge/table-spool.ts";
import type { ScanOptions } from "../scan/conclude.ts";
import { scanInventory } from "../scan/scan.ts";
import { type GroupPath, groupNames, groupRuns } from "./groups.ts";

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

/** Checks the options and reads the tables that they name. */
export function readOutputSetup(options: OutputOptions): Promise<CohortSetup> {
  return readCohortSetup(options, Math.max(1, groupNames(options.groups ?? []).length));
}

export function inventoryWithGroups(inputs: readonly string[], { groups = [] }: OutputOptions): Inventory {
  return new Inventory([...inputs, ...groups.map(({ path }) => path)]);
}

/** Refuses outputs that cannot be written. */
export function claimRunOutputs(inventory: Inventory, options: OutputOptions & MergeOptions): OutputGuard {
  const { output, platformQc, deliveryDateBatches, thresholds } = options;
  const guard = new OutputGuard({ inputs: [inventory, platformQc, deliveryDateBatches, thresholds] });
  return guard.claim(...Object.keys(RUN_OUTPUTS).map((name) => join(output, name)), ...sideTablePaths(options));
}

/** Writes all of a result's outputs or none, and gives their paths. */
export async function writeRunOutputs(
  result: QcResult,
  { guard, setup, board }: { guard: OutputGuard; setup: CohortSetup; board?: string },
  options: OutputOptions & MergeOptions,
): Promise<string[]> {
  const { output, groups = [], threads } = options;
  const notes: string[] = [];
  const cohort = buildCohort(groupRuns(result.runs, groups, notes), setup, { useAllIfNoneLeft: true });
  for (const note of [...notes, ...cohort.notes]) options.onNote?.(note);
  const sheets = cohortSheets(cohort);
  const files: OutputFile[] = [];
  for (const [name, makeContent] of Object.entries(RUN_OUTPUTS)) {
    files.push({ path: join(output, name), content: await makeContent(result, sheets, { threads, board }) });
  }
  files.push(...cohortSideTables(cohort));
  options.signal?.throwIfAborted();
  await writeFiles(guard, ...files);
  return files.map(({ path }) => path);
}

async function produce(
  inputs: readonly string[],
  options: OutputOptions & MergeOptions,
  compute: (inventory: Inventory) => Promise<QcResult>,
): Promise<RunOutcome> {
  const setup = await readOutputSetup(options);
  const inventory = inventoryWithGroups(inputs, options);
  const guard = claimRunOutputs(inventory, options);
  const result = await compute(inventory);
  if (result.runs.length === 0 && result.problems.length > 0) return { result, paths: [] };
  const paths = await writeRunOutputs(result, { guard, setup }, options);
  return { result: makeEditable(result), paths };
}

/**
 * The main job: analyses the inputs and writes the summary table, `qc.json`, the workbook and the other outputs.
 *
 * @example
 * const { result, paths } = await run(["/data/week_12"], { output: "qc" });
 */
export function run(inputs: readonly string[], options: OutputOptions & ScanOptions): Promise<RunOutcome> {
  return produce(inputs, options, (inventory) => scanInventory(inventory, options));
}

/** Writes the outputs of `run` from partial results. */
export function runMerge(inputs: readonly string[], options: OutputOptions & MergeOptions): Promise<RunOutcome> {
  return produce(inputs, options, (inventory) => mergeInventory(inventory, options));
}

/** `runMerge` in less memory, for a caller that will not read the result's channels and timelines. */
export async function runMergeSpooled(
  inputs: readonly string[],
  options: OutputOptions & MergeOptions,
): Promise<RunOutcome> {
  const spool = new TableSpool(options.output);
  try {
    return await produce(inputs, options, (inventory) => mergeInventory(inventory, options, spool));
  } finally {
    spool.close();
  }
}
