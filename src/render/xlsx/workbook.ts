import { setImmediate } from "node:timers/promises";
import { withFrugalHeap } from "../../engine/heap.ts";
import { sumBy } from "../../model/numbers.ts";
import { type RenderOptions, renderCharts } from "../charts/render.ts";
import type { Sheet } from "../sheet.ts";
import { newWorkbook } from "./exceljs.ts";
import { validSheetNames } from "./sheet-names.ts";
import { fillWorksheet } from "./worksheet.ts";

/** exceljs holds some 500 bytes for each cell, and leaves as much garbage. */
const MANY_CELLS = 700_000;

function countCells(sheets: readonly Sheet[]): number {
  const tables = sheets.flatMap(({ blocks }) => blocks.filter((block) => block.kind === "table"));
  return sumBy(tables, ({ headers, rows }) => headers.length * rows.length);
}

/** An XLSX file of the sheets, in order. Charts become pictures. */
export async function buildWorkbook(sheets: readonly Sheet[], options: RenderOptions = {}): Promise<Uint8Array> {
  const charts = sheets.flatMap((sheet) => sheet.blocks.filter((block) => block.kind === "chart"));
  const specs = charts.map((chart) => chart.spec);
  // exceljs loads while the pool draws.
  const [pngs, workbook] = await Promise.all([renderCharts(specs, options), setImmediate().then(newWorkbook)]);
  const pictures = new Map(charts.map((chart, i) => [chart, pngs[i]]));

  workbook.creator = workbook.lastModifiedBy = "porescope";
  const names = validSheetNames(sheets.map((sheet) => sheet.name));
  const named = sheets.map((sheet, i) => ({ ...sheet, name: names[i] }));
  const write = async (): Promise<Uint8Array> => {
    for (const sheet of named) {
      const others = named.filter((other) => other !== sheet);
      fillWorksheet(workbook.addWorksheet(sheet.name), sheet, { others, pictures });
    }
    return new Uint8Array(await workbook.xlsx.writeBuffer({ zip: { compressionOptions: { level: 3 } } }));
  };
  return countCells(sheets) >= MANY_CELLS ? withFrugalHeap(write) : write();
}
