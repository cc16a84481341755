import { guardFormula } from "./formula-guard.ts";

/** `null` and NaN are written as `NA`. */
export type TsvCell = string | number | null;

/** The last case is for spreadsheets that also split at commas and semicolons. */
const NEEDS_QUOTES = /["\t\r\n]|[,;]\s*=/;

function formatCell(cell: TsvCell): string {
  if (typeof cell !== "string") return cell === null || Number.isNaN(cell) ? "NA" : String(cell);
  const text = guardFormula(cell);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row, with its line break. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function tsvLine(cells: readonly TsvCell[]): string {
  return `${cells.map(formatCell).join("\t")}\n`;
}

/** A whole table under its header row. */
export function formatTsv(headers: readonly string[], rows: readonly (readonly TsvCell[])[]): string {
  return tsvLine(headers) + rows.map(tsvLine).join("");
}
