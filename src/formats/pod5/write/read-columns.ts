import { Field, List, makeData, Uint64 } from "apache-arrow";
import { POD5_END_REASONS } from "../../writing/end-reasons.ts";
import { type Column, columnsOf } from "./columns.ts";
import type { Pod5Read } from "./pod5-read.ts";

export const READ_BATCH_ROWS = 1000;

export interface ReadRow {
  read: Pod5Read;
  samples: number;
  /** The read's rows in the signal table, which follow each other. */
  firstSignalRow: number;
  signalRows: number;
}

const UNFORCED = new Set(["unknown", "signal_positive", "signal_negative"]);

function signalRowsColumn(): Column<ReadRow> {
  const type = new List(new Field("item", new Uint64(), true));
  const valueOffsets = new Int32Array(READ_BATCH_ROWS + 1);
  let first = 0;
  return {
    field: new Field("signal", type, true),
    set(index, row) {
      if (index === 0) first = row.firstSignalRow;
      valueOffsets[index + 1] = valueOffsets[index] + row.signalRows;
    },
    take(length) {
      const data = new BigUint64Array(valueOffsets[length]).map((_, i) => BigInt(first + i));
      const child = makeData({ type: new Uint64(), length: data.length, nullCount: 0, data });
      return makeData({ type, length, nullCount: 0, valueOffsets, child });
    },
  };
}

/** Version 7 of the reads table. */
export function readColumns(): Column<ReadRow>[] {
  const { uuid, uint8, uint16, uint32, uint64, float32, bool, dictionary } = columnsOf<ReadRow>(READ_BATCH_ROWS);
  return [
    uuid("read_id", ({ read }) => read.id),
    signalRowsColumn(),
    uint32("read_number", ({ read }) => read.readNumber),
    uint64("start", ({ read }) => read.start),
    float32("median_before", ({ read }) => read.medianBefore ?? Number.NaN),
    uint64("num_minknow_events", ({ read }) => read.events),
    float32("tracked_scaling_scale", ({ read }) => read.trackedScalingScale ?? Number.NaN),
    float32("tracked_scaling_shift", ({ read }) => read.trackedScalingShift ?? Number.NaN),
    float32("predicted_scaling_scale", ({ read }) => read.predictedScalingScale ?? Number.NaN),
    float32("predicted_scaling_shift", ({ read }) => read.predictedScalingShift ?? Number.NaN),
    uint32("num_reads_since_mux_change", ({ read }) => read.readsSinceMuxChange ?? 0),
    float32("time_since_mux_change", ({ read }) => read.timeSinceMuxChange ?? 0),
    uint64("num_samples", (row) => row.samples),
    uint16("channel", ({ read }) => (read.channel > 0xffff ? 0 : read.channel)),
    uint8("well", ({ read }) => read.well),
    dictionary("pore_type", 0, [], ({ read }) => read.poreType ?? "not_set"),
    float32("calibration_offset", ({ read }) => read.calibrationOffset),
    float32("calibration_scale", ({ read }) => read.calibrationScale),
    dictionary("end_reason", 1, POD5_END_REASONS, ({ read }) => read.endReason),
    bool("end_reason_forced", ({ read }) => read.endReasonForced ?? !UNFORCED.has(read.endReason)),
    dictionary("run_info", 2, [], ({ read }) => read.run.acquisitionId),
    float32("open_pore_level", ({ read }) => read.openPoreLevel ?? Number.NaN),
    float32("expected_open_pore_level", ({ read }) => read.expectedOpenPoreLevel ?? Number.NaN),
    float32("selected_read_level", ({ read }) => read.selectedReadLevel ?? Number.NaN),
    uint32("channel_32bit", ({ read }) => read.channel),
  ];
}
