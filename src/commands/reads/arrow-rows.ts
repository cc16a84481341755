import { type Data, Field, Float64, Int64, makeData, Schema, Utf8 } from "apache-arrow";
import { putUuid } from "../../model/digits.ts";
import { FormatError } from "../../model/errors.ts";
import { READ_ID_BYTES, readIdAt } from "../../model/read-id.ts";
import type { Labels, ReadColumn } from "./columns.ts";
import type { Rows } from "./text-rows.ts";

const UUID_LENGTH = 36;
const TYPES = { id: new Utf8(), text: new Utf8(), integer: new Int64(), float: new Float64() };

/** Every file gives the same types, so that tables of different formats can be joined. */
export function arrowSchema(columns: readonly ReadColumn[]): Schema {
  return new Schema(columns.map(({ name, type }) => new Field(name, TYPES[type], type !== "id")));
}

/** The length and the nulls of a column. */
function validity(
  rows: Uint32Array,
  isValid: (row: number) => boolean,
): Pick<Data, "length" | "nullCount" | "nullBitmap"> {
  const nullBitmap = new Uint8Array(8 * Math.ceil(rows.length / 64));
  let nullCount = 0;
  for (let i = 0; i < rows.length; i++) {
    if (isValid(rows[i])) nullBitmap[i >> 3] |= 1 << (i & 7);
    else nullCount++;
  }
  return { length: rows.length, nullCount, nullBitmap };
}

function textData({ labels, codes }: Labels, rows: Uint32Array): Data {
  const encoded = labels.map((label) => Buffer.from(label ?? ""));
  const valueOffsets = new Int32Array(rows.length + 1);
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    size += encoded[codes[rows[i]]].length;
    valueOffsets[i + 1] = size;
  }
  if (size >= 2 ** 31) throw new FormatError("unsupported", "its names are too long for an Arrow table");
  const data = Buffer.alloc(size);
  for (let from = 0, to = 1; size > 0 && from < rows.length; from = to++) {
    const code = codes[rows[from]];
    while (to < rows.length && codes[rows[to]] === code) to++;
    if (encoded[code].length > 0) data.fill(encoded[code], valueOffsets[from], valueOffsets[to]);
  }
  return makeData({ type: TYPES.text, valueOffsets, data, ...validity(rows, (row) => labels[codes[row]] !== null) });
}

function idData({ batch, rows }: Rows): Data {
  if (batch.idTexts.size > 0) {
    const codes = Array.from({ length: batch.length }, (_, row) => row);
    return textData({ labels: codes.map((row) => readIdAt(batch, row)), codes }, rows);
  }
  const data = new Uint8Array(UUID_LENGTH * rows.length);
  const view = new DataView(data.buffer);
  const valueOffsets = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    valueOffsets[i + 1] = putUuid(view, valueOffsets[i], batch.ids, rows[i] * READ_ID_BYTES);
  }
  return makeData({ type: TYPES.id, length: rows.length, nullCount: 0, valueOffsets, data });
}

function floatData(values: Float64Array, rows: Uint32Array): Data {
  const data = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) data[i] = values[rows[i]];
  return makeData({ type: TYPES.float, data, ...validity(rows, (row) => !Number.isNaN(values[row])) });
}

/** A value that is no whole number, as a SLOW5 sample rate may be, is rounded. */
function integerData(values: Float64Array, rows: Uint32Array): Data {
  const words = new Int32Array(2 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    const value = Math.round(values[rows[i]]);
    words[2 * i] = value;
    words[2 * i + 1] = Math.floor(value / 2 ** 32);
  }
  const data = new BigInt64Array(words.buffer);
  return makeData({ type: TYPES.integer, data, ...validity(rows, (row) => Math.abs(values[row]) < 2 ** 63) });
}

/** The rows as one `Data` for each column of `arrowSchema`. */
export function arrowColumns(columns: readonly ReadColumn[], source: Rows): Data[] {
  const { batch, rows, path } = source;
  return columns.map((column) => {
    if (column.type === "id") return idData(source);
    if (column.type === "text") return textData(column.values(batch, path), rows);
    return (column.type === "float" ? floatData : integerData)(column.values(batch), rows);
  });
}
