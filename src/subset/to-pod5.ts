import { createHash } from "node:crypto";
import type { Pod5Read } from "../formats/pod5/write/pod5-read.ts";
import { Pod5Writer } from "../formats/pod5/write/pod5-writer.ts";
import { Spool } from "../formats/pod5/write/spool.ts";
import { isCoreField } from "../formats/slow5/batch-builder.ts";
import { POD5_END_REASONS } from "../formats/writing/end-reasons.ts";
import type { FieldValue, ReadBatch } from "../model/read-batch.ts";
import { READ_ID_BYTES } from "../model/read-id.ts";
import { type Pod5Run, Pod5Runs } from "./pod5-runs.ts";
import type { Source } from "./sources.ts";
import {
  type CopiedRead,
  converting,
  digitisationOf,
  type Target,
  type TargetContext,
  warnOfUnreadFields,
} from "./target.ts";
import type { Warnings } from "./warnings.ts";

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const OID_NAMESPACE = Buffer.from("6ba7b8129dad11d180b400c04fd430c8", "hex");
const KNOWN_END_REASONS = new Set<string>(POD5_END_REASONS);
const MOST_UINT32 = 2 ** 32 - 1;

const LEFT_OUT = "POD5 has no place for these fields, which are left out";
const ROUNDED = "POD5 holds 32-bit floats, so these fields are rounded to about 7 digits";
const UNFIT = "POD5 cannot hold some values of these fields, which become 0 or NaN";

/** The id itself if it is a UUID in capitals, else a name-based UUID (version 5), which anyone can work out again. */
function uuidFor(text: string, warnings: Warnings): Uint8Array {
  if (UUID.test(text)) return Buffer.from(text.replaceAll("-", ""), "hex");
  warnings.add("POD5 takes only UUIDs, so other values are replaced by UUIDs made from them in", "read_id");
  const id = createHash("sha1").update(OID_NAMESPACE).update(text).digest().subarray(0, READ_ID_BYTES);
  id[6] = (id[6] & 0x0f) | 0x50;
  id[8] = (id[8] & 0x3f) | 0x80;
  return id;
}

/** A batch's fields as POD5's types, with a warning for each that does not come through unchanged. */
class Fields {
  readonly #batch: ReadBatch;
  readonly #warnings: Warnings;
  readonly #taken = new Set<string>();

  constructor(batch: ReadBatch, warnings: Warnings) {
    this.#batch = batch;
    this.#warnings = warnings;
  }

  extra(name: string): readonly FieldValue[] {
    this.#taken.add(name);
    return this.#batch.extras.get(name)?.values ?? [];
  }

  /** The extras that were not asked for. */
  rest(): [string, readonly FieldValue[]][] {
    const names = [...this.#batch.extras.keys()].filter((name) => !this.#taken.has(name) && !isCoreField(name));
    return names.map((name) => [name, this.extra(name)]);
  }

  float(name: string, value: FieldValue | undefined): number {
    if (value === null || value === undefined || Number.isNaN(value)) return Number.NaN;
    const number = typeof value === "number" ? value : Number(value);
    if (Math.fround(number) !== number) this.#warnings.add(Number.isNaN(number) ? UNFIT : ROUNDED, name);
    return number;
  }

  whole(name: string, value: FieldValue | undefined, most: number): number {
    if (value === null || value === undefined || Number.isNaN(value)) return 0;
    const number = typeof value === "number" ? value : Number(value);
    if (Number.isInteger(number) && number >= 0 && number <= most) return number;
    this.#warnings.add(UNFIT, name);
    return 0;
  }
}

function converterOf(
  source: Source,
  batch: ReadBatch,
  runs: Pod5Runs,
  warnings: Warnings,
): (read: CopiedRead) => Pod5Read {
  const fields = new Fields(batch, warnings);
  const digitisation = fields.extra("digitisation");
  const readNumber = fields.extra("read_number");
  const forced = fields.extra("end_reason_forced");
  const poreType = fields.extra("pore_type");
  const expectedLevel = fields.extra("expected_open_pore_level");
  const selectedLevel = fields.extra("selected_read_level");
  const trackedScale = fields.extra("tracked_scaling_scale");
  const trackedShift = fields.extra("tracked_scaling_shift");
  const predictedScale = fields.extra("predicted_scaling_scale");
  const predictedShift = fields.extra("predicted_scaling_shift");
  const readsSinceMux = fields.extra("num_reads_since_mux_change");
  const timeSinceMux = fields.extra("time_since_mux_change");
  const [storedChannel, storedWell] = [fields.extra("channel_number"), fields.extra("start_mux")];
  // The range lives on in the calibration's scale.
  fields.extra("range");
  const rest = fields.rest();
  warnOfUnreadFields(source, batch, warnings);

  const resolved: (Pod5Run & { sampleRate: number })[] = [];
  const runAt = (row: number): Pod5Run => {
    const [index, sampleRate] = [batch.run[row], batch.sampleRate[row]];
    if (!Object.is(resolved[index]?.sampleRate, sampleRate)) {
      resolved[index] = { ...runs.resolve(source, index, sampleRate, Number(digitisation[row])), sampleRate };
    }
    return resolved[index];
  };
  const endReasonAt = (row: number, { isNative }: Pod5Run): string => {
    const label = batch.endReasonLabels?.[batch.endReason[row]] ?? "unknown";
    if (isNative || KNOWN_END_REASONS.has(label)) return label;
    warnings.add("POD5 lacks these values of end_reason, which become unknown", label);
    return "unknown";
  };

  return ({ row, chunks, samples }) => {
    const run = runAt(row);
    const idText = batch.idTexts.get(row);
    for (const [name, values] of rest) if (values[row] !== null) warnings.add(LEFT_OUT, name);
    if (Number.isNaN(batch.start[row]))
      warnings.add("POD5 cannot mark a value as missing, so 0 stands for it in", "start_time");
    if (source.format !== "pod5" && digitisation[row] !== digitisationOf(run.info)) {
      warnings.add(
        "POD5 takes one number of ADC steps from the run info, so only the ratio is kept of",
        "range, digitisation",
      );
    }
    return {
      id:
        idText === undefined
          ? batch.ids.subarray(READ_ID_BYTES * row, READ_ID_BYTES * (row + 1))
          : uuidFor(idText, warnings),
      run: run.info,
      signal: samples && chunks[0]?.encoding !== "vbz" ? samples : chunks,
      channel: batch.channel[row] || fields.whole("channel_number", storedChannel[row], 0),
      well: batch.well[row] || fields.whole("start_mux", storedWell[row], 0),
      start: fields.whole("start_time", batch.start[row], Number.MAX_SAFE_INTEGER),
      readNumber: fields.whole("read_number", readNumber[row], MOST_UINT32),
      events: fields.whole("num_minknow_events", batch.events[row], Number.MAX_SAFE_INTEGER),
      calibrationOffset: fields.float("offset", batch.calibrationOffset[row]),
      calibrationScale: fields.float("range", batch.calibrationScale[row]),
      endReason: endReasonAt(row, run),
      endReasonForced: (forced[row] ?? null) === null ? undefined : Boolean(forced[row]),
      poreType: poreType[row]?.toString() ?? (run.isNative && poreType.length > 0 ? "" : undefined),
      medianBefore: fields.float("median_before", batch.medianBefore[row]),
      openPoreLevel: fields.float("open_pore_level", batch.openPoreLevel[row]),
      expectedOpenPoreLevel: fields.float("expected_open_pore_level", expectedLevel[row]),
      selectedReadLevel: fields.float("selected_read_level", selectedLevel[row]),
      trackedScalingScale: fields.float("tracked_scaling_scale", trackedScale[row]),
      trackedScalingShift: fields.float("tracked_scaling_shift", trackedShift[row]),
      predictedScalingScale: fields.float("predicted_scaling_scale", predictedScale[row]),
      predictedScalingShift: fields.float("predicted_scaling_shift", predictedShift[row]),
      readsSinceMuxChange: fields.whole("num_reads_since_mux_change", readsSinceMux[row], MOST_UINT32),
      timeSinceMuxChange: timeSinceMux.length > 0 ? fields.float("time_since_mux_change", timeSinceMux[row]) : 0,
    };
  };
}

/** This module loads apache-arrow, so import it with `await import()`. */
export function pod5Target({ compressor, warnings }: TargetContext): Target {
  const runs = new Pod5Runs(warnings);
  const adapt = converting((source, batch) => converterOf(source, batch, runs, warnings));
  let spool: Spool | undefined;
  return {
    encoding: "vbz",
    open(path) {
      spool ??= new Spool(`${path}.reads`);
      return adapt(new Pod5Writer(path, { spool, compressor }));
    },
    close: () => spool?.close(),
  };
}
