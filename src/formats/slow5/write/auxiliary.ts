import { FormatError } from "../../../model/errors.ts";
import type { FieldValue } from "../../../model/read-batch.ts";
import type { RecordBuilder } from "./record-builder.ts";

type Encode = (record: RecordBuilder, value: FieldValue) => void;

const isMissing = (value: FieldValue): boolean => value === null || Number.isNaN(value);

/** A missing integer is stored as its type's largest value. */
function integer(bytes: 1 | 2 | 4, signed: boolean): Encode {
  const largest = 2 ** (8 * bytes - Number(signed)) - 1;
  return (record, value) => {
    const offset = record.reserve(bytes);
    const number = isMissing(value) ? largest : Number(value);
    if (signed) record.buffer.writeIntLE(number, offset, bytes);
    else record.buffer.writeUIntLE(number, offset, bytes);
  };
}

function integer64(signed: boolean): Encode {
  const largest = 2n ** (signed ? 63n : 64n) - 1n;
  return (record, value) => {
    if (typeof value === "number" && value >= 0) {
      record.uint64(value);
      return;
    }
    const offset = record.reserve(8);
    record.view.setBigUint64(offset, isMissing(value) ? largest : BigInt(value as number | bigint), true);
  };
}

const SCALARS = new Map<string, Encode>([
  ["int8_t", integer(1, true)],
  ["int16_t", integer(2, true)],
  ["int32_t", integer(4, true)],
  ["int64_t", integer64(true)],
  ["uint8_t", integer(1, false)],
  ["uint16_t", integer(2, false)],
  ["uint32_t", integer(4, false)],
  ["uint64_t", integer64(false)],
  ["double", (record, value) => record.double(Number(value ?? Number.NaN))],
  ["char", (record, value) => record.unsigned(String(value ?? "").charCodeAt(0) & 0xff, 1)],
  [
    "float",
    (record, value) => {
      const offset = record.reserve(4);
      record.view.setFloat32(offset, Number(value ?? Number.NaN), true);
    },
  ],
]);

function enumeration(labels: string[]): Encode {
  const codes = new Map<FieldValue, number>(labels.map((label, code) => [label, code]));
  codes.set(null, 255);
  return (record, value) => {
    const code = codes.get(value);
    if (code === undefined) throw new FormatError("unsupported", `"${value}" is not among ${labels.join(", ")}`);
    record.unsigned(code, 1);
  };
}

/** How to store a value of a SLOW5 type, such as `uint32_t`, `char*`, `float*` or `enum{a,b}`. */
export function auxiliaryEncoder(type: string): Encode {
  if (type === "char*") return (record, value) => record.text(String(value ?? ""), 8);
  const [, base = "", star, labels, lateStar] = /^(\w+)(\*?)(?:\{(.*)\}(\*?))?$/.exec(type) ?? [];
  const scalar = base === "enum" && labels !== undefined ? enumeration(labels.split(",")) : SCALARS.get(base);
  if (!scalar) throw new FormatError("unsupported", `SLOW5 has no type ${type}`);
  if (!star && !lateStar) return scalar;
  return (record, value) => {
    const items: readonly FieldValue[] = Array.isArray(value) ? value : [];
    record.uint64(items.length);
    for (const item of items) scalar(record, item);
  };
}
