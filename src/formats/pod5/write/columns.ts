import {
  Bool,
  type Data,
  Dictionary,
  Field,
  FixedSizeBinary,
  type Float,
  Float32,
  type Int,
  Int16,
  makeData,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Utf8,
  Vector,
} from "apache-arrow";
import { FormatError } from "../../../model/errors.ts";

/** One column of a table, filled row by row. The `Data` that `take` gives must be written before the next `set`. */
export interface Column<Row> {
  field: Field;
  set(index: number, row: Row): void;
  take(length: number): Data;
}

const MOST_DICTIONARY_VALUES = 2 ** 15;

export function extension(name: string): Map<string, string> {
  return new Map([
    ["ARROW:extension:name", name],
    ["ARROW:extension:metadata", ""],
  ]);
}

export function utf8Data(texts: readonly string[]): Data<Utf8> {
  const parts = texts.map((text) => Buffer.from(text));
  const valueOffsets = new Int32Array(texts.length + 1);
  for (const [i, part] of parts.entries()) valueOffsets[i + 1] = valueOffsets[i] + part.length;
  return makeData({ type: new Utf8(), length: texts.length, nullCount: 0, valueOffsets, data: Buffer.concat(parts) });
}

/** Stores a whole number below 2^53 as 64 bits, without the cost of a bigint. */
export function setUint64(words: Uint32Array, index: number, value: number): void {
  words[2 * index] = value;
  words[2 * index + 1] = value / 2 ** 32;
}

/** Makes the columns of a table whose batches hold up to `capacity` rows. */
export function columnsOf<Row>(capacity: number): ColumnMakers<Row> {
  const flat = (name: string, type: Int | Float, data: ArrayBufferView, set: Column<Row>["set"]): Column<Row> => ({
    field: new Field(name, type, true),
    set,
    take: (length) => makeData({ type: type as Int, length, nullCount: 0, data: data as Uint8Array }),
  });
  const narrow =
    (type: Int | Float, Values: new (length: number) => Uint8Array | Uint16Array | Uint32Array | Float32Array) =>
    (name: string, get: (row: Row) => number): Column<Row> => {
      const values = new Values(capacity);
      return flat(name, type, values, (index, row) => {
        values[index] = get(row);
      });
    };
  return {
    uint8: narrow(new Uint8(), Uint8Array),
    uint16: narrow(new Uint16(), Uint16Array),
    uint32: narrow(new Uint32(), Uint32Array),
    float32: narrow(new Float32(), Float32Array),
    uint64(name, get) {
      const words = new Uint32Array(2 * capacity);
      return flat(name, new Uint64(), new BigUint64Array(words.buffer), (i, row) => setUint64(words, i, get(row)));
    },
    uuid(name, get) {
      const type = new FixedSizeBinary(16);
      const data = new Uint8Array(16 * capacity);
      return {
        field: new Field(name, type, true, extension("minknow.uuid")),
        set: (index, row) => data.set(get(row), 16 * index),
        take: (length) => makeData({ type, length, nullCount: 0, data }),
      };
    },
    bool(name, get) {
      const type = new Bool();
      const data = new Uint8Array(Math.ceil(capacity / 8));
      return {
        field: new Field(name, type, true),
        set(index, row) {
          if (index % 8 === 0) data[index >> 3] = 0;
          if (get(row)) data[index >> 3] |= 1 << (index % 8);
        },
        take: (length) => makeData({ type, length, nullCount: 0, data: data.subarray(0, Math.ceil(length / 8)) }),
      };
    },
    dictionary: (name, id, known, get) => dictionaryColumn(name, id, known, get, capacity),
  };
}

type Maker<Row, Value> = (name: string, get: (row: Row) => Value) => Column<Row>;

interface ColumnMakers<Row> extends Record<"uint8" | "uint16" | "uint32" | "uint64" | "float32", Maker<Row, number>> {
  uuid: Maker<Row, Uint8Array>;
  bool: Maker<Row, boolean>;
  /** Starts with the `known` values; each later one reaches the file in a dictionary delta. */
  dictionary(name: string, id: number, known: readonly string[], get: (row: Row) => string): Column<Row>;
}

function dictionaryColumn<Row>(
  name: string,
  id: number,
  known: readonly string[],
  get: (row: Row) => string,
  capacity: number,
): Column<Row> {
  const type = new Dictionary(new Utf8(), new Int16(), id);
  const data = new Int16Array(capacity);
  const codes = new Map(known.map((text, code) => [text, code]));
  const chunks: Data<Utf8>[] = [];
  let unwritten = [...known];
  return {
    field: new Field(name, type, true),
    set(index, row) {
      const text = get(row);
      let code = codes.get(text);
      if (code === undefined) {
        code = codes.size;
        if (code === MOST_DICTIONARY_VALUES) {
          throw new FormatError("unsupported", `a POD5 file holds at most ${code} different values of ${name}`);
        }
        codes.set(text, code);
        unwritten.push(text);
      }
      data[index] = code;
    },
    take(length) {
      if (unwritten.length > 0) chunks.push(utf8Data(unwritten));
      unwritten = [];
      return makeData({ type, length, nullCount: 0, data, dictionary: new Vector([...chunks]) });
    },
  };
}
