import { FormatError } from "../../model/errors.ts";
import type { FieldValue, SignalChunk } from "../../model/read-batch.ts";
import type { Slow5Record } from "./batch-builder.ts";
import { type AuxField, elementValue } from "./field-types.ts";
import { PRIMARY_FIELDS, type Slow5Header } from "./header.ts";

const TAB = 0x09;
const COMMA = 0x2c;
const MINUS = 0x2d;
const ZERO = 0x30;
const MISSING = ".";
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function badValue(name: string, text: string): FormatError {
  return new FormatError("corrupt", `its ${name} is ${JSON.stringify(text.slice(0, 40))}, not a valid number`);
}

function parseFloating(name: string, text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  if (text === MISSING || /^[+-]?nan$/i.test(text)) return Number.NaN;
  if (/^[+-]?inf$/i.test(text)) return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  throw badValue(name, text);
}

function parseCount(name: string, text: string): number {
  if (!/^\d{1,20}$/.test(text)) throw badValue(name, text);
  return Number(text);
}

function parseElement(field: AuxField, text: string): ReturnType<typeof elementValue> {
  if (text === MISSING) return null;
  if (field.scalar.kind === "float") return elementValue(field, parseFloating(field.name, text));
  if (!/^-?\d{1,20}$/.test(text)) throw badValue(field.name, text);
  return elementValue(field, field.scalar.size === 8 ? BigInt(text) : Number(text));
}

function parseAux(field: AuxField, text: string): FieldValue {
  if (text === MISSING || text === "") return null;
  if (field.scalar.kind === "char") return text;
  return field.isArray ? text.split(",").map((item) => parseElement(field, item)) : parseElement(field, text);
}

function parseSignal(text: Uint8Array, count: number): Int16Array {
  const fault = (what: string): FormatError => new FormatError("corrupt", what);
  const samples = new Int16Array(count);
  let at = 0;
  for (let i = 0; i < count; i++) {
    const isNegative = text[at] === MINUS;
    const first = isNegative ? ++at : at;
    let value = 0;
    for (; at < text.length && text[at] !== COMMA; at++) {
      const digit = text[at] - ZERO;
      if (digit < 0 || digit > 9) throw fault(`sample ${i + 1} is not a whole number`);
      value = 10 * value + digit;
    }
    if (at++ === first) throw fault(`it has ${i} samples, not ${count}`);
    if (value > (isNegative ? 32768 : 32767)) throw fault(`sample ${i + 1} does not fit in 16 bits`);
    samples[i] = isNegative ? -value : value;
  }
  if (at < text.length && !(count === 0 && text.length === 1 && text[0] === MISSING.charCodeAt(0))) {
    throw fault(`it has more than its ${count} samples`);
  }
  return samples;
}

/** Parses one line of a SLOW5 file, without its line break. */
export function parseTextRecord(line: Buffer, { auxFields }: Slow5Header): Slow5Record {
  const expected = PRIMARY_FIELDS.length + auxFields.length;
  const edges = [-1];
  for (let tab = line.indexOf(TAB); tab >= 0 && edges.length <= expected; tab = line.indexOf(TAB, tab + 1))
    edges.push(tab);
  if (edges.length !== expected) throw new FormatError("corrupt", `it does not have the header's ${expected} columns`);
  edges.push(line.length);
  const cell = (index: number): string => line.toString("utf8", edges[index] + 1, edges[index + 1]);
  const floating = (index: number): number => parseFloating(PRIMARY_FIELDS[index], cell(index));
  const samples = parseCount(PRIMARY_FIELDS[6], cell(6));
  const signalText = line.subarray(edges[7] + 1, edges[8]);
  // A sample takes a digit and a comma at least.
  if (2 * samples > signalText.length + 1) throw new FormatError("corrupt", `it is too short for ${samples} samples`);
  return {
    bytes: line,
    idFrom: 0,
    idTo: edges[1],
    group: parseCount(PRIMARY_FIELDS[1], cell(1)),
    digitisation: floating(2),
    offset: floating(3),
    range: floating(4),
    sampleRate: floating(5),
    samples,
    aux: auxFields.map((field, index) => parseAux(field, cell(PRIMARY_FIELDS.length + index))),
    signal: (): SignalChunk => ({
      encoding: "int16",
      bytes: new Uint8Array(parseSignal(signalText, samples).buffer),
      samples,
    }),
  };
}
