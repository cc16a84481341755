import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { buildCohort } from "../../cohort/cohort.ts";
import { checkOutputs } from "../../cohort/output-paths.ts";
import { readSummaryTable } from "../../cohort/summary-table.ts";
import type { CohortOptions, GroupInput } from "../../cohort/types.ts";
import { type Problem, toProblem, UsageError } from "../../model/errors.ts";
import { counted } from "../../model/words.ts";
import { writeOutputs } from "../../system/output-files.ts";
import { htmlReport } from "../html/report.ts";
import { buildWorkbook } from "../xlsx/workbook.ts";
import { cohortSheets } from "./sheets.ts";
import { cohortRows, cohortSideTables } from "./side-tables.ts";

export interface DashboardOptions extends CohortOptions {
  /** Summary tables. Several are groups, and need a name each. */
  input: readonly string[];
  names?: readonly string[];
  /** The workbook. */
  output: string;
  /** The HTML report, or `false` for none. Default: `report.html` beside the workbook. */
  html?: string | false;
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

/** In a folder that `run` wrote, `report.html` holds more than a table can give, and must stay. */
function htmlPath({ html, output }: DashboardOptions): string | false {
  if (html !== undefined) return html;
  if (output.startsWith("/dev/")) return false;
  const folder = dirname(output);
  return join(folder, existsSync(join(folder, "qc.json")) ? "cohort_report.html" : "report.html");
}

/**
 * Writes CARD's dashboard, an HTML report and any side tables from summary tables.
 *
 * @example
 * await writeDashboard({ input: ["a.tsv", "b.tsv"], names: ["Brain", "Blood"], output: "cohorts.xlsx" });
 */
export async function writeDashboard(options: DashboardOptions): Promise<DashboardResult> {
  const problems: Problem[] = [];
  const cohort = await buildCohort(await readGroups(options, problems), options);
  const { output, input, platformQc, deliveryDateBatches, threads, plotTitle } = options;
  const html = htmlPath(options);
  const texts = cohortSideTables(cohort);
  checkOutputs([output, html, ...texts.map((table) => table.path)], [...input, platformQc, deliveryDateBatches]);

  const [sheets, rows] = [cohortSheets(cohort), cohortRows(cohort)];
  const workbook = await buildWorkbook(sheets, { threads });
  if (html) texts.unshift({ path: html, text: htmlReport(rows, sheets, plotTitle) });
  await writeOutputs(async (stage) => {
    await writeFile(stage(output), workbook);
    for (const { path, text } of texts) await writeFile(stage(path), text);
  });
  return { paths: [output, ...texts.map(({ path }) => path)], runs: rows.length, notes: cohort.notes, problems };
}
