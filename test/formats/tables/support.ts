import { writeFileSync } from "node:fs";
import { join } from "node:path";
import excel from "exceljs";
import { tempDir } from "../../support/index.ts";

export function saved(content, name = "table.txt") {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}

/** An XLSX file from rows by sheet name. */
export async function workbookOf(sheets, edit = (_workbook) => {}) {
  const workbook = new excel.Workbook();
  for (const [name, rows] of Object.entries(sheets)) workbook.addWorksheet(name).addRows(rows);
  edit(workbook);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}
