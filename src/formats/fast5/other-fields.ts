import { type ExtraColumn, type FieldValue, STORED_BASECALLS } from "../../model/read-batch.ts";
import type { RunInfo } from "../../model/run-info.ts";
import { toDamage } from "../damage.ts";
import type { Hdf5Attributes } from "../hdf5/attributes.ts";
import type { Hdf5Object } from "../hdf5/object.ts";
import { attributesOf, attributeText, fieldTypeOf } from "./attribute-values.ts";
import type { ReadPlace } from "./layouts.ts";
import { TAG_GROUPS } from "./runs.ts";
import { partsOfAnalyses } from "./stored-calls.ts";

/** The attributes that a batch has columns for, and those that describe the file. */
const NOT_EXTRA = new Set(
  `read_id run_id channel_number start_mux start_time duration num_minknow_events median_before open_pore_level
   end_reason offset sampling_rate digitisation range file_version file_type`.split(/\s+/),
);
/** The groups that are copied, and the one whose parts are named one by one. */
const READ_GROUPS = new Set([
  "Raw",
  "Signal",
  "UniqueGlobalKey",
  "channel_id",
  "tracking_id",
  "context_tags",
  "Analyses",
]);

function widerType(a: string, b: string): string {
  if (a === "char*" || b === "char*" || a.endsWith("*") !== b.endsWith("*")) return "char*";
  return (a.includes("int") && b.includes("int") ? "int64_t" : "double") + (a.endsWith("*") ? "*" : "");
}

/** Collects what a batch's reads hold beyond its core columns. Each read may have other attributes, of other types. */
export class OtherFields {
  /** What no column can hold. */
  readonly unread = new Set<string>();
  readonly #columns = new Map<string, { type: string; values: FieldValue[] }>();
  /** The groups of run tags that were compared last. */
  readonly #compared = new Map<string, number | null | undefined>();

  set(row: number, name: string, type: string, value: FieldValue): void {
    const column = this.#columns.get(name) ?? { type, values: [] };
    this.#columns.set(name, column);
    if (column.type !== type) column.type = widerType(column.type, type);
    while (column.values.length < row) column.values.push(null);
    column.values[row] = value;
  }

  addAttributes(row: number, attributes: Hdf5Attributes): void {
    for (const [name, attribute] of attributes) {
      if (NOT_EXTRA.has(name)) continue;
      const type = fieldTypeOf(attribute);
      if (attribute.type.kind === "other") this.unread.add(name);
      else if (Number.isNaN(attribute.value)) this.set(row, name, type, null);
      else this.set(row, name, type, type === "char*" ? attributeText(attribute) : attribute.value);
    }
  }

  /** Notes what a copy of the read would lack: its analyses, and tags that differ from those of its run's first read. */
  noteUnread({ top, keys }: ReadPlace, raw: Hdf5Object, run: RunInfo): void {
    for (const { name } of [...top.links(), ...raw.links()]) if (!READ_GROUPS.has(name)) this.unread.add(name);
    this.#noteAnalyses(top);
    for (const [group, field] of TAG_GROUPS) {
      try {
        const address = keys?.link(group)?.address;
        if (address === this.#compared.get(group)) continue;
        this.#compared.set(group, address);
        for (const [name, attribute] of attributesOf(keys, group)) {
          if (attribute.type.kind === "other") this.unread.add(`${group}/${name}`);
          else if (attributeText(attribute) !== run[field][name]) this.unread.add(`later reads' own ${group}/${name}`);
        }
      } catch (error) {
        this.unread.add(`a read's damaged ${toDamage(error, group).message}`);
      }
    }
  }

  #noteAnalyses(top: Hdf5Object): void {
    try {
      const analyses = top.child("Analyses");
      for (const part of analyses ? partsOfAnalyses(analyses) : []) this.unread.add(part);
    } catch (error) {
      // What cannot be looked into may hold basecalls.
      this.unread.add(STORED_BASECALLS).add(`a read's damaged ${toDamage(error, "Analyses").message}`);
    }
  }

  columns(length: number): Map<string, ExtraColumn> {
    for (const column of this.#columns.values()) {
      while (column.values.length < length) column.values.push(null);
      if (column.type === "char*")
        column.values = column.values.map((value) => (value === null ? null : String(value)));
    }
    return this.#columns;
  }
}
