import {
  Bool,
  type Data,
  Dictionary,
  Field,
  type Float,
  Float32,
  type Int,
  Int16,
  List,
  makeData,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Utf8,
  type Vector,
} from "apache-arrow";
import { isForcedByDefault } from "../../writing/end-reasons.ts";
import { setUint64 } from "./columns.ts";
import type { Pod5Read } from "./pod5-read.ts";

export type DictionaryName = "pore_type" | "end_reason" | "run_info";

/** What the writer knows of a read beyond its fields. */
export interface ReadContext {
  samples: number;
  signalRows: number;
  codeOf(dictionary: DictionaryName, text: string): number;
}

/** What the writer knows of a batch beyond its values. */
export interface BatchContext {
  firstSignalRow: number;
  dictionaries: Record<DictionaryName, Vector<Utf8>>;
}

/** A column whose value for a read is held as one number until the table is written. */
interface Column {
  field: Field;
  get(read: Pod5Read, context: ReadContext): number;
  toData(values: Float64Array, context: BatchContext): Data;
}

const narrow =
  (type: Int | Float) =>
  (name: string, get: Column["get"]): Column => ({
    field: new Field(name, type, true),
    get,
    toData(values) {
      const data = new (type.ArrayType as Uint8ArrayConstructor)(values);
      return makeData({ type: type as Int, length: values.length, nullCount: 0, data });
    },
  });

const [uint8, uint16, uint32, float32] = [new Uint8(), new Uint16(), new Uint32(), new Float32()].map(narrow);

function uint64Data(length: number, valueAt: (index: number) => number): Data<Uint64> {
  const words = new Uint32Array(2 * length);
  for (let i = 0; i < length; i++) setUint64(words, i, valueAt(i));
  return makeData({ type: new Uint64(), length, nullCount: 0, data: new BigUint64Array(words.buffer) });
}

function uint64(name: string, get: Column["get"]): Column {
  const toData = (values: Float64Array): Data => uint64Data(values.length, (i) => values[i]);
  return { field: new Field(name, new Uint64(), true), get, toData };
}

function bool(name: string, get: (read: Pod5Read) => boolean): Column {
  const type = new Bool();
  return {
    field: new Field(name, type, true),
    get: (read) => (get(read) ? 1 : 0),
    toData(values) {
      const data = new Uint8Array(Math.ceil(values.length / 8));
      for (let i = 0; i < values.length; i++) data[i >> 3] |= values[i] << (i & 7);
      return makeData({ type, length: values.length, nullCount: 0, data });
    },
  };
}

function dictionary(name: DictionaryName, id: number, get: (read: Pod5Read) => string): Column {
  const type = new Dictionary(new Utf8(), new Int16(), id);
  return {
    field: new Field(name, type, true),
    get: (read, context) => context.codeOf(name, get(read)),
    toData(values, { dictionaries }) {
      const data = new Int16Array(values);
      return makeData({ type, length: values.length, nullCount: 0, data, dictionary: dictionaries[name] });
    },
  };
}

/** Reads are written in the order of their signal, so each needs only its number of rows. It moves the context on. */
function signalRows(): Column {
  const type = new List(new Field("item", new Uint64(), true));
  return {
    field: new Field("signal", type, true),
    get: (_, context) => context.signalRows,
    toData(counts, context) {
      const valueOffsets = new Int32Array(counts.length + 1);
      for (let i = 0; i < counts.length; i++) valueOffsets[i + 1] = valueOffsets[i] + counts[i];
      const child = uint64Data(valueOffsets[counts.length], (i) => context.firstSignalRow + i);
      context.firstSignalRow += child.length;
      return makeData({ type, length: counts.length, nullCount: 0, valueOffsets, child });
    },
  };
}

/** Version 7 of the reads table, after its `read_id`. */
export const READ_COLUMNS: readonly Column[] = [
  signalRows(),
  uint32("read_number", (read) => read.readNumber),
  uint64("start", (read) => read.start),
  float32("median_before", (read) => read.medianBefore ?? Number.NaN),
  uint64("num_minknow_events", (read) => read.events),
  float32("tracked_scaling_scale", (read) => read.trackedScalingScale ?? Number.NaN),
  float32("tracked_scaling_shift", (read) => read.trackedScalingShift ?? Number.NaN),
  float32("predicted_scaling_scale", (read) => read.predictedScalingScale ?? Number.NaN),
  float32("predicted_scaling_shift", (read) => read.predictedScalingShift ?? Number.NaN),
  uint32("num_reads_since_mux_change", (read) => read.readsSinceMuxChange ?? 0),
  float32("time_since_mux_change", (read) => read.timeSinceMuxChange ?? 0),
  uint64("num_samples", (_, context) => context.samples),
  uint16("channel", (read) => (read.channel > 0xffff ? 0 : read.channel)),
  uint8("well", (read) => read.well),
  dictionary("pore_type", 0, (read) => read.poreType ?? "not_set"),
  float32("calibration_offset", (read) => read.calibrationOffset),
  float32("calibration_scale", (read) => read.calibrationScale),
  dictionary("end_reason", 1, (read) => read.endReason),
  bool("end_reason_forced", (read) => read.endReasonForced ?? isForcedByDefault(read.endReason)),
  dictionary("run_info", 2, (read) => read.run.acquisitionId),
  float32("open_pore_level", (read) => read.openPoreLevel ?? Number.NaN),
  float32("expected_open_pore_level", (read) => read.expectedOpenPoreLevel ?? Number.NaN),
  float32("selected_read_level", (read) => read.selectedReadLevel ?? Number.NaN),
  uint32("channel_32bit", (read) => read.channel),
];
