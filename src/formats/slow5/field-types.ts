import { FormatError } from "../../model/errors.ts";

/** One of SLOW5's element types. */
export interface ScalarType {
  size: number;
  kind: "integer" | "float" | "char";
  /** The value that stands for "missing": the largest for integers; floats use NaN. */
  missing: number | bigint;
  read(view: DataView, at: number): number | bigint;
}

const integer = (size: number, missing: number | bigint, read: ScalarType["read"]): ScalarType => ({
  size,
  kind: "integer",
  missing,
  read,
});

const SCALAR_TYPES = new Map<string, ScalarType>([
  ["int8_t", integer(1, 0x7f, (view, at) => view.getInt8(at))],
  ["uint8_t", integer(1, 0xff, (view, at) => view.getUint8(at))],
  ["int16_t", integer(2, 0x7fff, (view, at) => view.getInt16(at, true))],
  ["uint16_t", integer(2, 0xffff, (view, at) => view.getUint16(at, true))],
  ["int32_t", integer(4, 0x7fffffff, (view, at) => view.getInt32(at, true))],
  ["uint32_t", integer(4, 0xffffffff, (view, at) => view.getUint32(at, true))],
  ["int64_t", integer(8, 2n ** 63n - 1n, (view, at) => read64(view, at) ?? view.getBigInt64(at, true))],
  ["uint64_t", integer(8, 2n ** 64n - 1n, (view, at) => read64(view, at) ?? view.getBigUint64(at, true))],
  ["float", { size: 4, kind: "float", missing: Number.NaN, read: (view, at) => view.getFloat32(at, true) }],
  ["double", { size: 8, kind: "float", missing: Number.NaN, read: (view, at) => view.getFloat64(at, true) }],
  ["char", { size: 1, kind: "char", missing: 0, read: (view, at) => view.getUint8(at) }],
]);

/** A 64-bit value from 0 to 2^53, without making a bigint. */
function read64(view: DataView, at: number): number | null {
  const high = view.getUint32(at + 4, true);
  return high < 2 ** 21 ? high * 2 ** 32 + view.getUint32(at, true) : null;
}

/** An auxiliary column. */
export interface AuxField {
  name: string;
  /** As the header spells it. */
  type: string;
  scalar: ScalarType;
  isArray: boolean;
  /** Set for an enum. */
  labels: string[] | null;
}

export function parseAuxField(name: string, type: string): AuxField {
  const enumeration = /^enum(\*?)\{(.*)\}(\*?)$/.exec(type);
  const scalar = SCALAR_TYPES.get(enumeration ? "uint8_t" : type.replace(/\*$/, ""));
  if (!scalar) throw new FormatError("unsupported", `the field ${name} has the unknown type ${type.slice(0, 80)}`);
  const isArray = type.endsWith("*") || enumeration?.[1] === "*";
  return { name, type, scalar, isArray, labels: enumeration ? enumeration[2].split(",") : null };
}

/** A 64-bit integer as a number if that is exact. */
function narrowed(value: number | bigint): number | bigint {
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** One stored element as a value: an enum's label, a character, a number, or `null` if it is missing. */
export function elementValue(
  { scalar, labels, isArray }: AuxField,
  stored: number | bigint,
): number | bigint | string | null {
  // In an array every integer is a value: only the whole array can be missing.
  if ((stored === scalar.missing && (!isArray || labels)) || Number.isNaN(stored)) return null;
  if (labels) return labels[Number(stored)] ?? `code_${stored}`;
  return scalar.kind === "char" ? String.fromCharCode(Number(stored)) : narrowed(stored);
}
