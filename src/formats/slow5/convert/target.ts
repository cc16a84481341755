import type { FieldValue } from "../../../model/read-batch.ts";
import { readIdAt } from "../../../model/read-id.ts";
import {
  adcStepsOf,
  type ChosenBatch,
  type CopiedRead,
  type CopySource,
  converterOf,
  type FormatWriter,
  type Target,
  type TargetContext,
  warnOfUnreadFields,
} from "../../writing/target.ts";
import type { Warnings } from "../../writing/warnings.ts";
import type { AuxField } from "../field-types.ts";
import { hasSlow5Fields } from "../format.ts";
import { type Blow5Record, Blow5Writer } from "../write/blow5-writer.ts";
import { newBlow5File } from "../write/new-reads.ts";
import { runAttributes } from "../write/run-attributes.ts";
import { mergedColumns, valuesOf } from "./columns.ts";

interface Blow5Read extends Blow5Record {
  values: FieldValue[];
}

/** The distinct read groups of the inputs, and for each input's runs where they are among them. */
function readGroupsOf(
  sources: readonly CopySource[],
  runId?: string,
): { groups: Record<string, string>[]; places: Map<CopySource["runs"], number[]> } {
  const groups: Record<string, string>[] = [];
  const known = new Map<string, number>();
  const placesOf = ({ format, runs, runIds }: CopySource): number[] =>
    runs.map((run, index) => {
      if (runId !== undefined && runIds[index] !== runId) return -1;
      const attributes = hasSlow5Fields(format) ? run.trackingId : runAttributes(run);
      const key = JSON.stringify(Object.entries(attributes).sort());
      if (!known.has(key)) known.set(key, groups.push(attributes) - 1);
      return known.get(key) as number;
    });
  const places = new Map<CopySource["runs"], number[]>();
  for (const source of sources) if (!places.has(source.runs)) places.set(source.runs, placesOf(source));
  // A header needs a read group, even where an empty POD5 file gives none.
  return { groups: groups.length > 0 ? groups : [{ run_id: "" }], places };
}

/** Makes a value suit its column, which may be of another type than in the value's own file. */
function fitterOf(
  { name, type, scalar, labels, isArray }: AuxField,
  warnings: Warnings,
): (value: FieldValue) => FieldValue {
  const unfit = (): null => {
    warnings.add("BLOW5 cannot hold some values of these fields, which become missing", name);
    return null;
  };
  const known = new Set<FieldValue>(labels);
  const least = type.startsWith("u") ? 0 : -Number(scalar.missing) - 1;
  const fit = (value: FieldValue): FieldValue => {
    if (value === null || Number.isNaN(value)) return null;
    if (labels) return known.has(value) ? value : known.has(`code_${value}`) ? `code_${value}` : unfit();
    if (scalar.kind !== "integer") return value;
    return Number.isInteger(Number(value)) && Number(value) >= least && (value as number) <= scalar.missing
      ? value
      : unfit();
  };
  if (!isArray || scalar.kind === "char") return fit;
  return (value) => (Array.isArray(value) ? (value.map(fit) as FieldValue) : null);
}

async function blow5Target(sources: readonly CopySource[], { compressor, warnings }: TargetContext): Promise<Target> {
  const columns = await mergedColumns(sources);
  const fitters = columns.map((column) => fitterOf(column, warnings));
  const auxiliary = columns.map(({ name, type }, i) => ({ name, type, value: (read: Blow5Read) => read.values[i] }));
  // Older builds of slow5lib cannot read ex-zd, so it is written only for those who have it already.
  const encoding = sources.every(({ layout }) => layout.signalEncoding === "ex-zd") ? "ex-zd" : "svb-zd";

  const prepare = (chosen: ChosenBatch, groups: number[]): ((read: CopiedRead) => Blow5Read) => {
    const { source, batch } = chosen;
    const getters = columns.map(({ name }) => valuesOf(source, batch, name));
    const stepsAt = adcStepsOf(chosen);
    warnOfUnreadFields(chosen, warnings);
    return ({ row, chunks, samples }) => {
      const run = source.runs[batch.run[row]];
      const { digitisation, range } = stepsAt(row);
      return {
        id: readIdAt(batch, row),
        readGroup: groups[batch.run[row]],
        digitisation,
        offset: batch.calibrationOffset[row],
        range,
        sampleRate: batch.sampleRate[row] || (run.sampleRate ?? 0),
        signal: chunks[0]?.encoding === encoding || encoding === "ex-zd" ? chunks[0] : (samples ?? new Int16Array(0)),
        values: getters.map((getter, i) => getter && fitters[i](getter(row))),
      };
    };
  };

  const openerFor = (runId?: string): Target["open"] => {
    const { groups, places } = readGroupsOf(sources, runId);
    const convert = converterOf((chosen) => prepare(chosen, places.get(chosen.source.runs) as number[]));
    const layout = {
      readGroups: groups,
      record: (read: Blow5Read) => read,
      auxiliary,
      signalEncoding: encoding,
    } as const;
    return (path) => {
      const writer = new Blow5Writer(path, layout, compressor);
      return {
        write: (reads) => writer.write(reads.map(convert)),
        close: () => writer.close(),
        abort: () => writer.abort(),
      };
    };
  };
  const openers = new Map<string | undefined, Target["open"]>();
  return {
    encoding,
    open(path, runId) {
      const open = openers.get(runId) ?? openerFor(runId);
      openers.set(runId, open);
      return open(path);
    },
    close() {},
  };
}

export const BLOW5_WRITER: FormatWriter = { target: blow5Target, create: newBlow5File };
