import { writeFile } from "node:fs/promises";
import { buildCohort } from "../../cohort/cohort.ts";
import { checkOutputs } from "../../cohort/output-paths.ts";
import { readSummaryTable } from "../../cohort/summary-table.ts";
import type { CohortOptions, GroupInput } from "../../cohort/types.ts";
import { counted } from "../../cohort/values.ts";
import { type Problem, toProblem, UsageError } from "../../model/errors.ts";
import { writeOutputs } from "../../system/output-files.ts";
import { buildWorkbook } from "../xlsx/workbook.ts";
import { cohortSheets } from "./sheets.ts";
import { cohortSideTables } from "./side-tables.ts";

export interface DashboardOptions extends CohortOptions {
  /** Summary tables. Several are groups, and need a name each. */
  input: readonly string[];
  names?: readonly string[];
  /** The workbook. */
  output: string;
  threads?: number;
}

export interface DashboardResult {
  /** The files written. */
  paths: string[];
  /** The runs that they cover. */
  runs: number;
  notes: string[];
  problems: Problem[];
}

/** A table that cannot be read leaves its group empty, unless no table can be. */
async function readGroups({ input, names = [] }: DashboardOptions, problems: Problem[]): Promise<GroupInput[]> {
  if (input.length === 0) throw new UsageError("give at least one table with --input");
  if (names.length !== input.length && (input.length > 1 || names.length > 0)) {
    const given = `${counted(names.length, "name")} for ${counted(input.length, "table")}`;
    throw new UsageError(`--names gives ${given}; each table is a group and needs one`);
  }
  const tables = await Promise.allSettled(input.map(readSummaryTable));
  if (tables.every((table) => table.status === "rejected")) throw tables[0].reason;
  return tables.map((table, index) => {
    if (table.status === "rejected") problems.push(toProblem(input[index], table.reason));
    return { name: names[index] ?? null, rows: table.status === "fulfilled" ? table.value : [] };
  });
}

/**
 * Writes CARD's dashboard, and any side tables, from summary tables.
 *
 * @example
 * await writeDashboard({ input: ["a.tsv", "b.tsv"], names: ["Brain", "Blood"], output: "cohorts.xlsx" });
 */
export async function writeDashboard(options: DashboardOptions): Promise<DashboardResult> {
  const problems: Problem[] = [];
  const cohort = await buildCohort(await readGroups(options, problems), options);
  const sideTables = cohortSideTables(cohort);
  const paths = [options.output, ...sideTables.map((table) => table.path)];
  checkOutputs(paths, [...options.input, options.platformQc, options.deliveryDateBatches]);
  const workbook = await buildWorkbook(cohortSheets(cohort), { threads: options.threads });
  await writeOutputs(async (stage) => {
    await writeFile(stage(options.output), workbook);
    for (const { path, text } of sideTables) await writeFile(stage(path), text);
  });
  const runs = cohort.groups.reduce((total, group) => total + group.runs.length, 0);
  return { paths, runs, notes: cohort.notes, problems };
}
