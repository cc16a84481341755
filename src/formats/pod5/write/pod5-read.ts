import type { SignalChunk } from "../../../model/read-batch.ts";
import type { RunInfo } from "../../../model/run-info.ts";

/** One read for a POD5 file. An optional level or scaling that is left out is stored as NaN, and a counter as 0. */
export interface Pod5Read {
  /** The UUID's 16 bytes. */
  id: Uint8Array;
  /** Reads with one `acquisitionId` share the first run info that is seen for it. */
  run: RunInfo;
  /** Samples, or VBZ chunks, which are copied as they are. */
  signal: Int16Array | readonly SignalChunk[];
  channel: number;
  well: number;
  start: number;
  readNumber: number;
  events: number;
  calibrationOffset: number;
  calibrationScale: number;
  endReason: string;
  /** By default, what ONT's library assumes for the end reason. */
  endReasonForced?: boolean;
  poreType?: string;
  medianBefore?: number;
  openPoreLevel?: number;
  expectedOpenPoreLevel?: number;
  selectedReadLevel?: number;
  trackedScalingScale?: number;
  trackedScalingShift?: number;
  predictedScalingScale?: number;
  predictedScalingShift?: number;
  readsSinceMuxChange?: number;
  timeSinceMuxChange?: number;
}

/** The fields that are numbers, with what stands for one that is left out. */
const NUMBER_DEFAULTS = {
  channel: 0,
  well: 0,
  start: 0,
  readNumber: 0,
  events: 0,
  calibrationOffset: Number.NaN,
  calibrationScale: Number.NaN,
  /** 1, 0, or NaN for the end reason's default. */
  endReasonForced: Number.NaN,
  medianBefore: Number.NaN,
  openPoreLevel: Number.NaN,
  expectedOpenPoreLevel: Number.NaN,
  selectedReadLevel: Number.NaN,
  trackedScalingScale: Number.NaN,
  trackedScalingShift: Number.NaN,
  predictedScalingScale: Number.NaN,
  predictedScalingShift: Number.NaN,
  readsSinceMuxChange: 0,
  timeSinceMuxChange: 0,
} satisfies Partial<Record<keyof Pod5Read, number>>;

export type NumberField = keyof typeof NUMBER_DEFAULTS;
export const NUMBER_FIELDS = Object.keys(NUMBER_DEFAULTS) as NumberField[];

/** The fields of `Pod5Read` by column, which is several times faster for short reads. NaN in a counter becomes 0. */
export interface Pod5Columns {
  ids: Uint8Array;
  runs: readonly RunInfo[];
  endReasons: readonly string[];
  poreTypes: readonly string[];
  /** In the order of `NUMBER_FIELDS`. */
  numbers: readonly Float64Array[];
}

/** One read among columns. */
export interface Pod5Row {
  columns: Pod5Columns;
  row: number;
  signal: Pod5Read["signal"];
}

export const UNSET_PORE_TYPE = "not_set";

export function toRows(reads: readonly Pod5Read[]): Pod5Row[] {
  const columns: Pod5Columns = {
    ids: Buffer.concat(reads.map((read) => read.id)),
    runs: reads.map((read) => read.run),
    endReasons: reads.map((read) => read.endReason),
    poreTypes: reads.map((read) => read.poreType ?? UNSET_PORE_TYPE),
    numbers: NUMBER_FIELDS.map((field) => {
      const values = new Float64Array(reads.length);
      for (let i = 0; i < reads.length; i++) values[i] = Number(reads[i][field] ?? NUMBER_DEFAULTS[field]);
      return values;
    }),
  };
  return reads.map(({ signal }, row) => ({ columns, row, signal }));
}
