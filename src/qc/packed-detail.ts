// As objects, the channels and timelines of 2,000 PromethION runs would pass Node's heap limit. In a large cohort they
// are kept packed, at a tenth of their size, behind getters.

import type { ReadMetrics } from "../model/summary-metrics.ts";
import { type PackedRows, packRows, unpackRows } from "./packed-rows.ts";
import type { QcResult } from "./result.ts";

/** Small tables cost more time to unpack than memory to keep. */
const LEAST_ROWS = 200;

/** The tables of each run that are still packed. */
const packedTables = new WeakMap<object, Map<string, PackedRows>>();
/** Outputs go through the runs one by one, so one unpacked copy of each table is enough. */
const latest = new Map<string, { packed: PackedRows; rows: unknown }>();

/** A run's large tables by name. */
function packTables(metrics: ReadMetrics): Map<string, PackedRows> {
  const tables = new Map<string, PackedRows>();
  for (const name of ["channels", "timeline"] as const) {
    const rows: object[] = metrics[name] ?? [];
    if (rows.length >= LEAST_ROWS) tables.set(name, packRows(rows));
  }
  return tables;
}

/** Replaces a run's large tables by packed ones. Until `makeEditable`, they are only for reading. */
export function packDetail(metrics: ReadMetrics, tables = packTables(metrics)): void {
  packedTables.set(metrics, tables);
  for (const [name, packed] of tables) {
    const get = (): unknown => {
      if (latest.get(name)?.packed !== packed) latest.set(name, { packed, rows: unpackRows(packed) });
      return latest.get(name)?.rows;
    };
    Object.defineProperty(metrics, name, { get });
  }
}

export const isPacked = (metrics: ReadMetrics): boolean => packedTables.has(metrics);

/** A property's packed form, if it has one. Using that leaves the run small. */
export function packedTable(owner: object, name: string): PackedRows | undefined {
  return packedTables.get(owner)?.get(name);
}

/** Readies a result for a caller of the library: a packed table becomes an ordinary property when it is first used. */
export function makeEditable(result: QcResult): QcResult {
  for (const raw of result.runs.flatMap((run) => [run.raw ?? [], run.sequencingSummary ?? []].flat())) {
    const tables = packedTables.get(raw) ?? new Map();
    for (const [name, packed] of tables) {
      const set = (value: unknown): unknown => {
        Object.defineProperty(raw, name, { value, writable: true });
        tables.delete(name);
        return value;
      };
      Object.defineProperty(raw, name, { get: () => set(unpackRows(packed)), set });
    }
  }
  return result;
}

/** Metrics on their way to another thread. As objects, their large tables would be slow to hand over. */
export interface MetricsParcel<Metrics> {
  /** `null` stands in the place of each packed table. */
  fields: Metrics;
  tables: Map<string, PackedRows>;
}

export function toParcel<Metrics extends ReadMetrics>(metrics: Metrics): MetricsParcel<Metrics> {
  const tables = packedTables.get(metrics) ?? packTables(metrics);
  const fields = Object.keys(metrics).map((name) => [name, tables.has(name) ? null : metrics[name as keyof Metrics]]);
  return { fields: Object.fromEntries(fields), tables };
}

export function fromParcel<Metrics extends ReadMetrics>({ fields, tables }: MetricsParcel<Metrics>): Metrics {
  packDetail(fields, tables);
  return fields;
}
