import { isDeepStrictEqual } from "node:util";
import type { FieldValue, ReadBatch } from "../../../model/read-batch.ts";
import { withFileSource } from "../../byte-source.ts";
import { POD5_END_REASONS } from "../../writing/end-reasons.ts";
import type { CopySource } from "../../writing/target.ts";
import { type AuxField, parseAuxField } from "../field-types.ts";
import { BLOW5, hasSlow5Fields } from "../format.ts";
import { PRIMARY_FIELDS, readBinaryHeader, readTextHeader } from "../header.ts";

/** 255 is the code of a missing value. */
const MOST_LABELS = 255;
/** slow5lib refuses a file whose labels are not names in C. */
const LABEL = /^[A-Za-z_]\w*$/;
const TEXT = "char*";

type Values = (row: number) => FieldValue;

/** The fields of POD5 that a batch holds in columns of their own, under SLOW5's usual names and types. */
const POD5_CORE: Record<
  string,
  { type: string; isOptional?: true; values(batch: ReadBatch): Float64Array | Uint32Array | Uint8Array }
> = {
  channel_number: { type: TEXT, values: (batch) => batch.channel },
  median_before: { type: "double", isOptional: true, values: (batch) => batch.medianBefore },
  start_mux: { type: "uint8_t", values: (batch) => batch.well },
  start_time: { type: "uint64_t", values: (batch) => batch.start },
  num_minknow_events: { type: "uint64_t", isOptional: true, values: (batch) => batch.events },
  open_pore_level: { type: "float", isOptional: true, values: (batch) => batch.openPoreLevel },
};

/** A batch's values of one auxiliary field; `null` if its file has no such field. */
export function valuesOf({ format, layout }: CopySource, batch: ReadBatch, name: string): Values | null {
  const stored = batch.extras.get(name)?.values;
  if (stored) return (row) => (typeof stored[row] === "boolean" ? Number(stored[row]) : stored[row]);
  if (hasSlow5Fields(format)) return null;
  const labels = batch.endReasonLabels;
  if (name === "end_reason") return labels && ((row) => labels[batch.endReason[row]]);
  if (!Object.hasOwn(POD5_CORE, name)) return null;
  const values = POD5_CORE[name].values(batch);
  // In FAST5 a later read may have a field that the first one lacks.
  const isAbsent = POD5_CORE[name].isOptional && !layout.fields.includes(name) && values.every(Number.isNaN);
  return isAbsent ? null : (row) => values[row];
}

function enumOf(labels: Iterable<string>, star = ""): string {
  const distinct = [...new Set(labels)];
  return distinct.length > MOST_LABELS ? TEXT : `enum${star}{${distinct.join(",")}}`;
}

/** A type that holds the values of both. */
function commonType(a: AuxField, b: AuxField): string {
  if (a.type === b.type) return a.type;
  if (a.isArray !== b.isArray) return TEXT;
  const star = a.isArray ? "*" : "";
  if (a.labels && b.labels) return enumOf([...a.labels, ...b.labels], star);
  const kinds = [a, b].map(({ labels, scalar }) => (labels ? "char" : scalar.kind));
  if (kinds.includes("char")) return TEXT;
  const wide = [a, b].filter(({ scalar }) => scalar.kind === "integer" && scalar.size === 8);
  if (kinds.includes("float")) return wide.length > 0 ? TEXT : `double${star}`;
  if (a.type.startsWith("u") === b.type.startsWith("u")) return a.scalar.size > b.scalar.size ? a.type : b.type;
  // Other programs expect start_time, the usual case, to be unsigned.
  return `${wide.some(({ type }) => type.startsWith("u")) ? "uint64_t" : "int64_t"}${star}`;
}

/** The auxiliary columns of one file, by name. */
class Columns extends Map<string, AuxField> {
  include(name: string, type: string): void {
    const known = this.get(name);
    if (known?.type === type) return;
    this.set(name, parseAuxField(name, known ? commonType(known, parseAuxField(name, type)) : type));
  }
}

/** Other formats have no header that says all this, so their reads are gone through. */
async function columnsOfReads(source: CopySource): Promise<Columns> {
  const columns = new Columns();
  for await (const batch of source.preview({ extras: true })) {
    const types = new Map([...Object.entries(POD5_CORE), ...batch.extras].map(([name, { type }]) => [name, type]));
    for (const name of PRIMARY_FIELDS) types.delete(name);
    if (types.has("read_number")) types.set("read_number", "int32_t");
    for (const [name, stated] of types) {
      const values = valuesOf(source, batch, name);
      if (!values) continue;
      const { type, scalar } = parseAuxField(name, stated === "bool" ? "uint8_t" : stated);
      columns.include(name, type);
      // SLOW5 takes an integer type's largest value for a missing one.
      for (let row = 0; scalar.kind === "integer" && scalar.size < 8 && row < batch.length; row++) {
        if (Number(values(row)) >= Number(scalar.missing)) columns.include(name, "int64_t");
      }
    }
    const labels = batch.endReasonLabels;
    if (!labels) continue;
    columns.include(
      "end_reason",
      labels.every((label) => LABEL.test(label)) ? enumOf([...POD5_END_REASONS, ...labels]) : TEXT,
    );
  }
  return columns;
}

function slow5Columns({ path, format }: CopySource): AuxField[] {
  return withFileSource(path, format === BLOW5 ? readBinaryHeader : readTextHeader).auxFields;
}

/** An end reason that is a bare number joins an enum as `code_N`, since other programs expect an enum there. */
async function labelledEndReason(source: CopySource): Promise<string> {
  const labels = new Set(["unknown"]);
  for await (const batch of source.preview({})) for (const label of batch.endReasonLabels ?? []) labels.add(label);
  return [...labels].every((label) => LABEL.test(label)) ? enumOf(labels) : TEXT;
}

/** The auxiliary columns of a file that is to hold the reads of all these inputs. */
export async function mergedColumns(sources: readonly CopySource[]): Promise<AuxField[]> {
  const lists: AuxField[][] = [];
  for (const source of sources) {
    const list = hasSlow5Fields(source.format) ? slow5Columns(source) : [...(await columnsOfReads(source)).values()];
    // One list serves all the files in a row that are alike.
    lists.push(isDeepStrictEqual(list, lists.at(-1)) ? lists[lists.length - 1] : list);
  }
  const hasEnum = lists.some((list) => list.some(({ name, labels }) => name === "end_reason" && labels));
  const merged = new Columns();
  for (const [i, list] of lists.entries()) {
    for (const { name, type, labels } of list) {
      merged.include(name, name === "end_reason" && hasEnum && !labels ? await labelledEndReason(sources[i]) : type);
    }
  }
  return [...merged.values()];
}
