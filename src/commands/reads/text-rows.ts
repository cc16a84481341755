import { guardFormula } from "../../formats/tables/formula-guard.ts";
import { tsvLine } from "../../formats/tables/tsv.ts";
import {
  MOST_BYTES,
  putAscii,
  putFixed,
  putInteger,
  putTrimmed,
  putUuid,
  putWords,
  toWords,
  type Words,
} from "../../model/digits.ts";
import type { ReadBatch } from "../../model/read-batch.ts";
import { READ_ID_BYTES, readIdAt } from "../../model/read-id.ts";
import type { Labels, NumberColumn, ReadColumn } from "./columns.ts";

export type TextFormat = "tsv" | "csv" | "jsonl";

interface Dialect {
  /** What stands before a cell. */
  lead(name: string, index: number): string;
  end: string;
  text(value: string | null): string;
  /** What stands on both sides of a UUID. */
  uuidQuote: string;
  /** For a number that is missing or infinite. */
  noNumber(value: number, type: NumberColumn["type"]): string;
  trimsZeros: boolean;
}

/** Missing text and floats are spelt as `pod5 view` spells them. */
const delimited = (separator: string, quote: (text: string) => string): Dialect => ({
  lead: (_name, index) => (index > 0 ? separator : ""),
  end: "\n",
  text: (value) => (value === null ? "not_set" : quote(value)),
  uuidQuote: "",
  noNumber: (value, type) => (Number.isNaN(value) ? (type === "float" ? "NaN" : "NA") : value > 0 ? "inf" : "-inf"),
  trimsZeros: false,
});

const DIALECTS: Record<TextFormat, Dialect> = {
  tsv: delimited("\t", (text) => tsvLine([text]).slice(0, -1)),
  csv: delimited(",", (text) =>
    /[",;\t\r\n]/.test(text) ? `"${guardFormula(text).replaceAll('"', '""')}"` : guardFormula(text),
  ),
  jsonl: {
    lead: (name, index) => `${index > 0 ? "," : "{"}"${name}":`,
    end: "}\n",
    text: (value) => JSON.stringify(value),
    uuidQuote: '"',
    noNumber: () => "null",
    trimsZeros: true,
  },
};

/** A cell that differs between rows, after all the text since the last such cell. One shape keeps the loop fast. */
interface Cell {
  lead: Words;
  type: ReadColumn["type"];
  numbers: Float64Array;
  labels: Words[];
}

const NO_NUMBERS = new Float64Array(0);
const scratch = new DataView(new ArrayBuffer(MOST_BYTES));

function putNumber(view: DataView, at: number, value: number, type: NumberColumn["type"], dialect: Dialect): number {
  if (!Number.isFinite(value)) return putAscii(view, at, dialect.noNumber(value, type));
  if (type === "integer") return putInteger(view, at, value);
  return dialect.trimsZeros ? putTrimmed(view, at, value) : putFixed(view, at, value);
}

function putCells(view: DataView, from: number, cells: Cell[], ids: Uint8Array, row: number, dialect: Dialect): number {
  let at = from;
  for (let i = 0; i < cells.length; i++) {
    const { lead, type, numbers, labels } = cells[i];
    at = putWords(view, at, lead);
    if (type === "id") at = putUuid(view, at, ids, row * READ_ID_BYTES);
    else if (type === "text") at = putWords(view, at, labels[numbers[row]]);
    else at = putNumber(view, at, numbers[row], type, dialect);
  }
  return at;
}

function isConstant(values: Float64Array, rows: Uint32Array): boolean {
  const first = values[rows[0]];
  for (let i = 1; i < rows.length; i++) if (!Object.is(values[rows[i]], first)) return false;
  return true;
}

/** Lays a row out. Most columns have one value for a whole batch, and so become part of the text between cells. */
function layOut(dialect: Dialect, columns: readonly ReadColumn[], { batch, rows, path }: Rows): [Cell[], Words] {
  const cells: Cell[] = [];
  let pending = "";
  const addCell = (type: Cell["type"], numbers: Float64Array, labels: Words[] = []): void => {
    cells.push({ lead: toWords(pending), type, numbers, labels });
    pending = "";
  };
  const addText = ({ labels, codes }: Labels): void => {
    const numbers = new Float64Array(codes);
    if (isConstant(numbers, rows)) pending += dialect.text(labels[codes[rows[0]]]);
    else addCell("text", numbers, labels.map(dialect.text).map(toWords));
  };
  for (const [index, column] of columns.entries()) {
    pending += dialect.lead(column.name, index);
    if (column.type === "text") addText(column.values(batch, path));
    else if (column.type !== "id") {
      const values = column.values(batch);
      if (!isConstant(values, rows)) addCell(column.type, values);
      else {
        const length = putNumber(scratch, 0, values[rows[0]], column.type, dialect);
        pending += Buffer.from(scratch.buffer, 0, length).toString();
      }
    } else if (batch.idTexts.size > 0) {
      const codes = Array.from({ length: batch.length }, (_, row) => row);
      addText({ labels: codes.map((row) => readIdAt(batch, row)), codes });
    } else {
      pending += dialect.uuidQuote;
      addCell("id", NO_NUMBERS);
      pending += dialect.uuidQuote;
    }
  }
  return [cells, toWords(pending + dialect.end)];
}

/** Some reads of a batch, and the file that they came from. */
export interface Rows {
  batch: ReadBatch;
  rows: Uint32Array;
  path: string;
}

/** The lines are made here and then copied out, so that each piece holds no more memory than its text. */
let lines = new DataView(new ArrayBuffer(0));
const PIECE_BYTES = 1 << 20;

/** The header line; JSON Lines has none. */
export function textHeader(format: TextFormat, columns: readonly ReadColumn[]): string {
  const { lead, end } = DIALECTS[format];
  return format === "jsonl" ? "" : columns.map(({ name }, index) => lead(name, index) + name).join("") + end;
}

/** A line for each row, in pieces that end at a line break. */
export function textRows(format: TextFormat, columns: readonly ReadColumn[], source: Rows): Uint8Array[] {
  const { rows, batch } = source;
  if (rows.length === 0) return [];
  const dialect = DIALECTS[format];
  const [cells, tail] = layOut(dialect, columns, source);
  const longest = (cell: Cell): number => cell.labels.reduce((most, { length }) => Math.max(most, length), MOST_BYTES);
  const room = cells.reduce((sum, cell) => sum + cell.lead.length + longest(cell), PIECE_BYTES + tail.length + 8);
  if (lines.byteLength < room) lines = new DataView(new ArrayBuffer(room + 4096));

  const view = lines;
  const pieces: Uint8Array[] = [];
  let at = 0;
  for (let i = 0; i < rows.length; i++) {
    at = putWords(view, putCells(view, at, cells, batch.ids, rows[i], dialect), tail);
    if (at < PIECE_BYTES && i + 1 < rows.length) continue;
    pieces.push(new Uint8Array(view.buffer.slice(0, at)));
    at = 0;
  }
  return pieces;
}
