// Rows of plain data in a sixth of the size of their JSON. Nearly all of it is short decimal numbers and repeated keys,
// so this form is many times quicker to make and to read than compressed text. It is never stored.
import { MOST_BYTES, putDecimal, putWords, toWords, type Words, withRoom } from "../model/digits.ts";
import { setField } from "../model/groups.ts";
import { POWERS_OF_TEN } from "../model/numbers.ts";
import { KNOWN_SHAPES, type Maker } from "./row-makers.ts";

export interface PackedRows {
  count: number;
  /** Each value is a tag and what that calls for. */
  bytes: Uint8Array;
  /** The keys of each kind of object. */
  shapes: string[][];
  /** As JSON, the values that no other tag fits. */
  literals: string[];
}

/** A lower tag is a whole number itself. The next 48 give a number's decimals, and how many bytes its digits take. */
const DECIMAL = 192;
/** Before a number. */
const MINUS = 240;
const NULL = 241;
/** Then the number of its items, and those. */
const LIST = 242;
/** Then the index of its shape, and its values. */
const OBJECT = 243;
/** Then its index. */
const LITERAL = 244;

const MOST_PLACES = 7;
/** What figures are rounded to. Fewer places are packed with zeros at the end. */
const USUAL_PLACES = [3, 4, MOST_PLACES];
/** Six bytes. With under 16 digits, a decimal is the shortest text of the double nearest to it. */
const MOST_UNITS = 2 ** 48 - 1;
/** JSON gives smaller numbers an exponent. */
const LEAST_DECIMAL = 1e-6;
const LOW_UNITS = 1 << 24;
const ZERO = 0x30;

/** Packed rows and text are made here and then copied out. */
let scratch: DataView = new DataView(new ArrayBuffer(0));
/** V8 looks `byteLength` up by a call. */
let scratchLength = 0;

/** For `length` bytes and one number. */
function makeRoom(at: number, length: number): void {
  if (at + length + MOST_BYTES <= scratchLength) return;
  scratch = withRoom(scratch, at, length + MOST_BYTES);
  scratchLength = scratch.byteLength;
}

const copyOfScratch = (length: number): Uint8Array => new Uint8Array(scratch.buffer.slice(0, length));

function isSameShape(a: string[], b: string[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

class RowPacker {
  readonly shapes: string[][] = [];
  readonly literals: string[] = [];
  at = 0;

  #tag(tag: number): void {
    scratch.setUint8(this.at++, tag);
  }

  #units(units: number, places = 0): void {
    if (places === 0 && units < DECIMAL) {
      this.#tag(units);
      return;
    }
    const high = (units * (1 / LOW_UNITS)) | 0;
    const low = (units - high * LOW_UNITS) | 0;
    const lastByte = high > 0 ? 3 + ((31 - Math.clz32(high)) >> 3) : (31 - Math.clz32(low)) >> 3;
    this.#tag(DECIMAL + 8 * lastByte + places);
    scratch.setInt32(this.at, low, true);
    scratch.setInt32(this.at + 3, high, true);
    this.at += lastByte + 1;
  }

  #number(value: number): void {
    const size = Math.abs(value);
    if (size <= MOST_UNITS && Math.floor(size) === size) {
      if (value < 0) this.#tag(MINUS);
      this.#units(size);
      return;
    }
    for (let i = 0; i < USUAL_PLACES.length && size >= LEAST_DECIMAL; i++) {
      const scale = POWERS_OF_TEN[USUAL_PLACES[i]];
      const units = Math.floor(size * scale + 0.5);
      if (units > MOST_UNITS || units / scale !== size) continue;
      if (value < 0) this.#tag(MINUS);
      this.#units(units, USUAL_PLACES[i]);
      return;
    }
    this.#literal(value);
  }

  #literal(value: unknown): void {
    this.#tag(LITERAL);
    this.#units(this.literals.length);
    this.literals.push(JSON.stringify(value));
  }

  #shapeOf(keys: string[]): number {
    const { shapes } = this;
    for (let shape = 0; shape < shapes.length; shape++) if (isSameShape(shapes[shape], keys)) return shape;
    return shapes.push(keys) - 1;
  }

  add(value: unknown): void {
    makeRoom(this.at, 0);
    if (typeof value === "number") this.#number(value);
    else if (value === null) this.#tag(NULL);
    else if (typeof value !== "object") this.#literal(value);
    else if (Array.isArray(value)) {
      this.#tag(LIST);
      this.#units(value.length);
      for (let i = 0; i < value.length; i++) this.add(value[i]);
    } else {
      this.#tag(OBJECT);
      this.#units(this.#shapeOf(Object.keys(value)));
      for (const key in value) this.add(value[key as keyof object]);
    }
  }
}

/** No field may be `undefined`. */
export function packRows(rows: readonly object[]): PackedRows {
  const packer = new RowPacker();
  for (const row of rows) packer.add(row);
  // The reader loads four bytes at a time.
  return { count: rows.length, bytes: copyOfScratch(packer.at + 4), shapes: packer.shapes, literals: packer.literals };
}

const placesOf = (tag: number): number => (tag < DECIMAL ? 0 : tag & MOST_PLACES);

class RowReader {
  readonly #packed: PackedRows;
  readonly #view: DataView;
  readonly #makers: (Maker | undefined)[];
  #at = 0;

  constructor(packed: PackedRows) {
    this.#makers = packed.shapes.map((keys) => KNOWN_SHAPES.find((known) => isSameShape(known.keys, keys))?.make);
    this.#packed = packed;
    this.#view = new DataView(packed.bytes.buffer, packed.bytes.byteOffset, packed.bytes.length);
  }

  #tag(): number {
    return this.#view.getUint8(this.#at++);
  }

  #bytes(count: number): number {
    const value = this.#view.getInt32(this.#at, true) & ((1 << (8 * count)) - 1);
    this.#at += count;
    return value;
  }

  #units(tag: number): number {
    if (tag < DECIMAL) return tag;
    const count = ((tag - DECIMAL) >> 3) + 1;
    return count <= 3 ? this.#bytes(count) : this.#bytes(3) + this.#bytes(count - 3) * LOW_UNITS;
  }

  #number(tag: number): number {
    return placesOf(tag) === 0 ? this.#units(tag) : this.#units(tag) / POWERS_OF_TEN[placesOf(tag)];
  }

  list(count: number): unknown[] {
    const list = new Array<unknown>(count);
    for (let i = 0; i < count; i++) list[i] = this.value();
    return list;
  }

  value(): unknown {
    const tag = this.#tag();
    return tag < MINUS ? this.#number(tag) : this.#otherValue(tag);
  }

  #otherValue(tag: number): unknown {
    if (tag === NULL) return null;
    const number = this.#number(this.#tag());
    if (tag === MINUS) return -number;
    if (tag === LIST) return this.list(number);
    if (tag === LITERAL) return JSON.parse(this.#packed.literals[number]);
    const make = this.#makers[number];
    if (make) return make(this);
    const keys = this.#packed.shapes[number];
    const fields: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) setField(fields, keys[i], this.value());
    return fields;
  }

  /** Writes the next value's JSON to the scratch memory, after `lead`, and returns where it ends. */
  putJson(from: number, lead: Words, leadsOfShapes: Words[][]): number {
    makeRoom(from, lead.length);
    let at = putWords(scratch, from, lead);
    const tag = this.#tag();
    if (tag < MINUS) return putShortest(at, this.#units(tag), placesOf(tag));
    if (tag === NULL) return putWords(scratch, at, TEXT.null);
    if (tag === MINUS) return this.putJson(at, TEXT.minus, leadsOfShapes);
    const number = this.#units(this.#tag());
    if (tag === LITERAL) return putText(at, toWords(this.#packed.literals[number]));
    if (tag === LIST) {
      for (let i = 0; i < number; i++) at = this.putJson(at, i > 0 ? TEXT.comma : TEXT.listStart, leadsOfShapes);
      return putText(at, number > 0 ? TEXT.listEnd : TEXT.emptyList);
    }
    const leads = leadsOfShapes[number];
    for (let i = 0; i < leads.length; i++) at = this.putJson(at, leads[i], leadsOfShapes);
    return putText(at, leads.length > 0 ? TEXT.objectEnd : TEXT.emptyObject);
  }
}

const TEXT = {
  null: toWords("null"),
  minus: toWords("-"),
  comma: toWords(","),
  listStart: toWords("["),
  listEnd: toWords("]"),
  emptyList: toWords("[]"),
  objectEnd: toWords("}"),
  emptyObject: toWords("{}"),
};

function putShortest(at: number, units: number, places: number): number {
  let end = putDecimal(scratch, at, units, places);
  if (places > 0) while (scratch.getUint8(end - 1) === ZERO) end--;
  return end;
}

function putText(at: number, text: Words): number {
  makeRoom(at, text.length);
  return putWords(scratch, at, text);
}

export function unpackRows(packed: PackedRows): unknown[] {
  return new RowReader(packed).list(packed.count);
}

/** What `JSON.stringify` gives for each row, with `separator` between them. */
export function rowsAsJson(packed: PackedRows, separator: string): Uint8Array {
  const leadsOfShapes = packed.shapes.map((keys) =>
    keys.map((key, i) => toWords(`${i > 0 ? "," : "{"}${JSON.stringify(key)}:`)),
  );
  const [reader, first, later] = [new RowReader(packed), toWords(""), toWords(separator)];
  let at = 0;
  for (let row = 0; row < packed.count; row++) at = reader.putJson(at, row > 0 ? later : first, leadsOfShapes);
  return copyOfScratch(at);
}
