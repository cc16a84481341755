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
import { setUint64 } from "./columns.ts";
import { NUMBER_FIELDS } from "./pod5-read.ts";

const DICTIONARIES = ["pore_type", "end_reason", "run_info"] as const;
type DictionaryName = (typeof DICTIONARIES)[number];

/** The numbers that are held for each read until the table is written. A dictionary's value is held as its code. */
export const SLOTS = [...NUMBER_FIELDS, "samples", "signalRows", ...DICTIONARIES] as const;
type Slot = (typeof SLOTS)[number];

/** What the writer knows of a batch beyond its values. */
export interface BatchContext {
  firstSignalRow: number;
  dictionaries: Record<DictionaryName, Vector<Utf8>>;
}

interface Column {
  field: Field;
  slot: Slot;
  toData(values: Float64Array, context: BatchContext): Data;
}

const narrow =
  (type: Int | Float) =>
  (name: string, slot: Slot, adjust = (values: Float64Array) => values): Column => ({
    field: new Field(name, type, true),
    slot,
    toData(values) {
      const data = new (type.ArrayType as Uint8ArrayConstructor)(adjust(values));
      return makeData({ type: type as Int, length: values.length, nullCount: 0, data });
    },
  });

const [uint8, uint16, uint32, float32] = [new Uint8(), new Uint16(), new Uint32(), new Float32()].map(narrow);

function uint64Data(values: Float64Array): Data<Uint64> {
  const words = new Uint32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) setUint64(words, i, values[i]);
  return makeData({ type: new Uint64(), length: values.length, nullCount: 0, data: new BigUint64Array(words.buffer) });
}

function uint64(name: string, slot: Slot): Column {
  return { field: new Field(name, new Uint64(), true), slot, toData: uint64Data };
}

function bool(name: string, slot: Slot): Column {
  const type = new Bool();
  return {
    field: new Field(name, type, true),
    slot,
    toData(values) {
      const data = new Uint8Array(Math.ceil(values.length / 8));
      for (let i = 0; i < values.length; i++) if (values[i] !== 0) data[i >> 3] |= 1 << (i & 7);
      return makeData({ type, length: values.length, nullCount: 0, data });
    },
  };
}

function dictionary(name: DictionaryName): Column {
  const type = new Dictionary(new Utf8(), new Int16(), DICTIONARIES.indexOf(name));
  return {
    field: new Field(name, type, true),
    slot: name,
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
    slot: "signalRows",
    toData(counts, context) {
      const valueOffsets = new Int32Array(counts.length + 1);
      for (let i = 0; i < counts.length; i++) valueOffsets[i + 1] = valueOffsets[i] + counts[i];
      const rows = new Float64Array(valueOffsets[counts.length]);
      for (let i = 0; i < rows.length; i++) rows[i] = context.firstSignalRow + i;
      context.firstSignalRow += rows.length;
      return makeData({ type, length: counts.length, nullCount: 0, valueOffsets, child: uint64Data(rows) });
    },
  };
}

/** Version 7 of the reads table, after its `read_id`. */
export const READ_COLUMNS: readonly Column[] = [
  signalRows(),
  uint32("read_number", "readNumber"),
  uint64("start", "start"),
  float32("median_before", "medianBefore"),
  uint64("num_minknow_events", "events"),
  float32("tracked_scaling_scale", "trackedScalingScale"),
  float32("tracked_scaling_shift", "trackedScalingShift"),
  float32("predicted_scaling_scale", "predictedScalingScale"),
  float32("predicted_scaling_shift", "predictedScalingShift"),
  uint32("num_reads_since_mux_change", "readsSinceMuxChange"),
  float32("time_since_mux_change", "timeSinceMuxChange"),
  uint64("num_samples", "samples"),
  uint16("channel", "channel", (channels) => channels.map((channel) => (channel > 0xffff ? 0 : channel))),
  uint8("well", "well"),
  dictionary("pore_type"),
  float32("calibration_offset", "calibrationOffset"),
  float32("calibration_scale", "calibrationScale"),
  dictionary("end_reason"),
  bool("end_reason_forced", "endReasonForced"),
  dictionary("run_info"),
  float32("open_pore_level", "openPoreLevel"),
  float32("expected_open_pore_level", "expectedOpenPoreLevel"),
  float32("selected_read_level", "selectedReadLevel"),
  uint32("channel_32bit", "channel"),
];
