import type { OutputFile } from "../engine/output-files.ts";
import type { QcResult } from "../qc/result.ts";
import { summaryTsv } from "../qc/summary.ts";
import { channelsTsv } from "./channels-tsv.ts";
import type { RenderOptions } from "./charts/render.ts";
import { htmlReport } from "./html/report.ts";
import { multiqcJson } from "./multiqc.ts";
import { qcJson } from "./qc-json.ts";
import { labelRuns } from "./run-labels.ts";
import { overviewSheets } from "./run-sheets/overview.ts";
import { pictureSheets } from "./run-sheets/pictures.ts";
import { RUN_TABLES } from "./run-sheets/tables.ts";
import type { Sheet } from "./sheet.ts";
import { buildWorkbook } from "./xlsx/workbook.ts";

/** The sheets about single runs, in the workbook's order. */
export function runSheets(result: QcResult): Sheet[] {
  const runs = labelRuns(result.runs);
  return [
    ...overviewSheets(result, runs),
    ...pictureSheets(runs),
    ...RUN_TABLES.flatMap((table) => table.sheets(runs)),
  ];
}

/** A plot of one point compares nothing. The tables stay, as scripts read them. */
function cohortPart({ runs }: QcResult, sheets: readonly Sheet[]): readonly Sheet[] {
  return runs.length > 1 ? sheets : sheets.filter(({ blocks }) => blocks.every((block) => block.kind !== "chart"));
}

type MakeContent = (
  result: QcResult,
  cohortSheets: readonly Sheet[],
  options: RenderOptions & { board?: string },
) => OutputFile["content"] | Promise<OutputFile["content"]>;

/** What `run` and `merge` write, by file name. */
export const RUN_OUTPUTS: Record<string, MakeContent> = {
  "summary.tsv": ({ runs }) => summaryTsv(runs),
  "qc.json": (result, _, options) => qcJson(result, options),
  "dashboard.xlsx": (result, cohortSheets, options) =>
    buildWorkbook([...runSheets(result), ...cohortPart(result, cohortSheets)], options),
  "report.html": (result, cohortSheets, { board }) =>
    htmlReport(result, result.runs.length > 1 ? cohortSheets : [], undefined, board),
  "channels.tsv": ({ runs }, _, options) => channelsTsv(runs, options),
  "porescope_mqc.json": ({ runs }) => multiqcJson(runs),
};
