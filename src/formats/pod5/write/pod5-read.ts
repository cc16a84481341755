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
