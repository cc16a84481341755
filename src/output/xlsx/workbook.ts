import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import type { Workbook } from "exceljs";
import { type RenderOptions, renderCharts } from "../charts/render.ts";
import type { Sheet } from "../sheet.ts";
import { validSheetNames } from "./sheet-names.ts";
import { fillWorksheet } from "./worksheet.ts";

const require = createRequire(import.meta.url);

/** The package's entry point would also load its streaming reader and writer, which doubles the wait. */
async function newWorkbook(): Promise<Workbook> {
  // Lets the pool start its threads first.
  await setImmediate();
  const WorkbookClass: typeof Workbook = require("exceljs/lib/doc/workbook.js");
  return new WorkbookClass();
}

interface ZipWriter {
  zip: { file(name: string, data: Uint8Array, options: { compression: "STORE" }): void };
}

/** exceljs would deflate every PNG a second time, in JavaScript, while the other cores wait. */
function storePicturesAsTheyAre(workbook: Workbook): void {
  const addMedia = ({ zip }: ZipWriter, model: { media: { name: string; buffer: Uint8Array }[] }): void => {
    for (const { name, buffer } of model.media) zip.file(`xl/media/${name}.png`, buffer, { compression: "STORE" });
  };
  Object.assign(workbook.xlsx, { addMedia });
}

/** An XLSX file of the sheets, in order. Charts become pictures. */
export async function buildWorkbook(sheets: readonly Sheet[], options: RenderOptions = {}): Promise<Uint8Array> {
  const charts = sheets.flatMap((sheet) => sheet.blocks.filter((block) => block.kind === "chart"));
  const specs = charts.map((chart) => chart.spec);
  const [pngs, workbook] = await Promise.all([renderCharts(specs, options), newWorkbook()]);
  const pictures = new Map(charts.map((chart, i) => [chart, pngs[i]]));

  workbook.creator = workbook.lastModifiedBy = "porescope";
  const names = validSheetNames(sheets.map((sheet) => sheet.name));
  const named = sheets.map((sheet, i) => ({ ...sheet, name: names[i] }));
  for (const sheet of named) {
    const others = named.filter((other) => other !== sheet);
    fillWorksheet(workbook.addWorksheet(sheet.name), sheet, { others, pictures });
  }
  storePicturesAsTheyAre(workbook);
  return new Uint8Array(await workbook.xlsx.writeBuffer({ zip: { compressionOptions: { level: 3 } } }));
}
