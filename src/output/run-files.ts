import type { QcResult } from "../qc/result.ts";
import { channelsTsv } from "./channels-tsv.ts";
import type { RenderOptions } from "./charts/render.ts";
import { htmlReport } from "./html/report.ts";
import { multiqcJson } from "./multiqc.ts";
import { labelRuns } from "./run-labels.ts";
import { overviewSheets } from "./run-sheets/overview.ts";
import { pictureSheets } from "./run-sheets/pictures.ts";
import { TABLE_SHEETS } from "./run-sheets/tables.ts";
import type { Sheet } from "./sheet.ts";
import { buildWorkbook } from "./xlsx/workbook.ts";

export interface OutputFile {
  name: string;
  /** An iterable can be read once. */
  content: string | Uint8Array | Iterable<string>;
}

/** The sheets about single runs, in the workbook's order. */
export function runSheets(result: QcResult): Sheet[] {
  const runs = labelRuns(result.runs);
  return [...overviewSheets(result, runs), ...pictureSheets(runs), ...TABLE_SHEETS.flatMap((sheet) => sheet(runs))];
}

/** What `run` writes besides `qc.json` and `summary.tsv`. */
export async function runFiles(
  result: QcResult,
  cohortSheets: readonly Sheet[],
  options: RenderOptions = {},
): Promise<OutputFile[]> {
  return [
    { name: "dashboard.xlsx", content: await buildWorkbook([...runSheets(result), ...cohortSheets], options) },
    { name: "report.html", content: htmlReport(result, cohortSheets) },
    { name: "channels.tsv", content: channelsTsv(result.runs) },
    { name: "porescope_mqc.json", content: multiqcJson(result.runs) },
  ];
}
