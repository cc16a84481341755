import { createRequire } from "node:module";
import type { parse } from "csv-parse/sync";
import { FormatError } from "../../model/errors.ts";
import { unguardFormula } from "./formula-guard.ts";
import type { RawRow } from "./types.ts";

const require = createRequire(import.meta.url);

/** In order of preference. A space stands for any run of spaces and tabs. */
export const DELIMITERS = ["\t", ";", ",", "|", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];

const LONGEST_QUOTED = 1 << 22;

/** A blank line, a comment, or the fence around pasted Markdown. */
const isFiller = (cells: string[]): boolean =>
  cells.every((cell, i) => cell === "" || (i === 0 && /^(#+\s|##\w|#$|```)/.test(cell)));

/** `null` if the text ends inside quotes. */
function splitRecords(text: string, delimiter: Delimiter): string[][] | null {
  const spaced = delimiter === " ";
  if (spaced) text = text.replace(/"[^"\n]*"|[ \t]+/g, (run) => (run[0] === '"' ? run : " ")).replace(/^ | $/gm, "");
  // Read id tables have millions of lines and no quotes; splitting them is several times faster than parsing.
  if (!text.includes('"')) {
    const lines = text.split("\n");
    if (lines.at(-1) === "") lines.pop();
    return lines.map((line) => line.split(delimiter));
  }
  const parseCsv: typeof parse = require("csv-parse/sync").parse;
  // People type a space after the delimiter, which would keep the quotes from counting.
  if (!spaced)
    text = text.replace(new RegExp(`(^|[${delimiter}]) *("(?:[^"]|"")*") *(?=[${delimiter}]|$)`, "gm"), "$1$2");
  try {
    return parseCsv(text, { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true });
  } catch (error) {
    if ((error as { code?: string }).code === "CSV_QUOTE_NOT_CLOSED") return null;
    throw error;
  }
}

function toRows(records: string[][], rowsBefore: number): RawRow[] {
  const rows: RawRow[] = [];
  for (const [index, cells] of records.entries()) {
    for (let i = 0; i < cells.length; i++) cells[i] = plainText(cells[i]);
    if (!isFiller(cells)) rows.push({ row: rowsBefore + index + 1, cells });
  }
  return rows;
}

/** Undoes the two ways to keep a spreadsheet from touching text: `'=a` and `="007"`. */
function plainText(cell: string): string {
  const text = cell.trim();
  return text[0] === "=" ? text.replace(/^="([^"]*)"$/, "$1") : unguardFormula(text);
}

/** The first rows of a text, to try a delimiter on. */
export function sampleRows(text: string, delimiter: Delimiter): RawRow[] {
  const sample = text.split("\n", 200).join("\n");
  return toRows(splitRecords(sample, delimiter) ?? splitRecords(sample.replaceAll('"', ""), delimiter) ?? [], 0);
}

/** Splits text into rows, piece by piece. `unterminated` marks a last row with no line break after it. */
export async function* delimitedRows(
  pieces: AsyncIterable<string>,
  delimiter: Delimiter,
): AsyncGenerator<{ rows: RawRow[]; unterminated: boolean }> {
  let rowsBefore = 0;
  let pending = "";
  for await (const piece of pieces) {
    pending += piece;
    const records = splitRecords(pending, delimiter);
    if (!records && pending.length > LONGEST_QUOTED) break;
    if (!records) continue;
    const rows = toRows(records, rowsBefore);
    rowsBefore += records.length;
    yield { rows, unterminated: !pending.endsWith("\n") && rows.at(-1)?.row === rowsBefore };
    pending = "";
  }
  if (pending === "") return;
  const row = rowsBefore + (splitRecords(`${pending}"`, delimiter)?.length ?? 1);
  throw new FormatError("corrupt", `row ${row}: a quotation mark opens a value and none closes it`);
}
