import type { Field } from "apache-arrow/fb/field";
import { FixedSizeBinary } from "apache-arrow/fb/fixed-size-binary";
import { FloatingPoint } from "apache-arrow/fb/floating-point";
import { Int } from "apache-arrow/fb/int";
import type { Schema } from "apache-arrow/fb/schema";
import { Timestamp } from "apache-arrow/fb/timestamp";
import { Type } from "apache-arrow/fb/type";
import { FormatError } from "../../model/errors.ts";

const MAX_NESTING = 16;
const MILLISECONDS_PER_UNIT = [1000, 1, 1e-3, 1e-6];

/** How a column's values are stored. `other` is a type that we can step over but not read. */
export type Kind =
  "int" | "uint" | "float" | "bool" | "fixed" | "text" | "binary" | "list" | "map" | "struct" | "other";

export interface ArrowField {
  name: string;
  kind: Kind;
  /** The bytes of a value, or of an offset for the kinds that have offsets. */
  width: number;
  /** The buffers that the column itself takes in a batch. */
  bufferCount: number;
  /** Set for a timestamp. */
  millisecondsPerUnit?: number;
  extension?: string;
  /** Set when the column holds indices into a dictionary. */
  dictionary?: { id: number; values: ArrowField };
  children: ArrowField[];
}

export interface ArrowSchema {
  fields: ArrowField[];
  metadata: Map<string, string>;
}

type Storage = Pick<ArrowField, "kind" | "width" | "bufferCount" | "millisecondsPerUnit">;

const storage = (kind: Kind, width: number, bufferCount: number): Storage => ({ kind, width, bufferCount });

const PLAIN_TYPES: Partial<Record<Type, Storage>> = {
  [Type.Null]: storage("other", 0, 0),
  [Type.Bool]: storage("bool", 0, 2),
  [Type.Utf8]: storage("text", 4, 3),
  [Type.LargeUtf8]: storage("text", 8, 3),
  [Type.Binary]: storage("binary", 4, 3),
  [Type.LargeBinary]: storage("binary", 8, 3),
  [Type.List]: storage("list", 4, 2),
  [Type.LargeList]: storage("list", 8, 2),
  [Type.Map]: storage("map", 4, 2),
  [Type.Struct_]: storage("struct", 0, 1),
  [Type.FixedSizeList]: storage("other", 0, 1),
  [Type.Decimal]: storage("other", 0, 2),
  [Type.Date]: storage("other", 0, 2),
  [Type.Time]: storage("other", 0, 2),
  [Type.Interval]: storage("other", 0, 2),
  [Type.Duration]: storage("other", 0, 2),
};

function present<T>(table: T | null): T {
  if (table === null) throw new FormatError("corrupt", "a table's schema is incomplete");
  return table;
}

function integerStorage(type: Int): Storage {
  const width = type.bitWidth() / 8;
  if (![1, 2, 4, 8].includes(width)) throw new FormatError("corrupt", `a column has ${type.bitWidth()}-bit integers`);
  return storage(type.isSigned() ? "int" : "uint", width, 2);
}

function storageOf(field: Field): Storage {
  const tag = field.typeType();
  if (tag === Type.Int) return integerStorage(present(field.type(new Int())));
  if (tag === Type.FixedSizeBinary) return storage("fixed", present(field.type(new FixedSizeBinary())).byteWidth(), 2);
  if (tag === Type.FloatingPoint) {
    const precision = present(field.type(new FloatingPoint())).precision();
    return precision === 1 || precision === 2 ? storage("float", 4 * precision, 2) : storage("other", 0, 2);
  }
  if (tag === Type.Timestamp) {
    const unit = present(field.type(new Timestamp())).unit();
    return { ...storage("int", 8, 2), millisecondsPerUnit: MILLISECONDS_PER_UNIT[unit] ?? Number.NaN };
  }
  const plain = PLAIN_TYPES[tag];
  if (plain) return plain;
  throw new FormatError("unsupported", `the column ${field.name()} has the Arrow type ${Type[tag] ?? tag}`);
}

function metadataOf(owner: Field | Schema): Map<string, string> {
  const metadata = new Map<string, string>();
  for (let i = 0; i < owner.customMetadataLength(); i++) {
    const entry = present(owner.customMetadata(i));
    metadata.set(entry.key() ?? "", entry.value() ?? "");
  }
  return metadata;
}

function decodeField(field: Field, depth: number): ArrowField {
  if (depth > MAX_NESTING) throw new FormatError("corrupt", `columns are nested more than ${MAX_NESTING} deep`);
  const name = field.name() ?? "";
  const children: ArrowField[] = [];
  for (let i = 0; i < field.childrenLength(); i++) children.push(decodeField(present(field.children(i)), depth + 1));
  const values = { name, ...storageOf(field), extension: metadataOf(field).get("ARROW:extension:name"), children };
  if ((values.kind === "list" || values.kind === "map") && children.length !== 1) {
    throw new FormatError("corrupt", `the list column ${name} has ${children.length} item types`);
  }
  const encoding = field.dictionary();
  if (!encoding) return values;
  const index = encoding.indexType();
  const indices = index ? integerStorage(index) : storage("int", 4, 2);
  return { name, ...indices, dictionary: { id: Number(encoding.id()), values }, children: [] };
}

export function decodeSchema(table: Schema | null): ArrowSchema {
  const schema = present(table);
  if (schema.endianness() !== 0) throw new FormatError("unsupported", "the tables are big-endian");
  const fields: ArrowField[] = [];
  for (let i = 0; i < schema.fieldsLength(); i++) fields.push(decodeField(present(schema.fields(i)), 0));
  return { fields, metadata: metadataOf(schema) };
}

export function fieldNamed(schema: ArrowSchema, name: string): ArrowField | undefined {
  return schema.fields.find((field) => field.name === name);
}
