import type { ReadBatch } from "../model/read-batch.ts";
import type { Allocate } from "../model/scratch.ts";
import { openPoreLevels } from "./open-pore.ts";
import { type ReadBins, readBins } from "./time.ts";

/** A batch with the columns that several tallies need, worked out once. All are by row. */
export interface PreparedBatch extends ReadBins {
  batch: ReadBatch;
  /** Whole numbers; a missing one is 0. */
  samples: Int32Array;
  events: Int32Array;
  /** See `openPoreLevels`. */
  level: Int32Array;
  allocate: Allocate;
}

/** The reads of one run in a batch, as every tally takes them. */
export interface Selection extends PreparedBatch {
  rows: Uint32Array;
}

/** Readers refuse counts that would not fit. */
function wholeCounts(counts: Float64Array, length: number, allocate: Allocate): Int32Array {
  const whole = allocate(Int32Array, length);
  for (let row = 0; row < length; row++) if (counts[row] > 0) whole[row] = counts[row];
  return whole;
}

export function prepareBatch(batch: ReadBatch, allocate: Allocate): PreparedBatch {
  const { startBin, endBin } = readBins(batch, allocate);
  const samples = wholeCounts(batch.samples, batch.length, allocate);
  const events = wholeCounts(batch.events, batch.length, allocate);
  return { batch, samples, events, level: openPoreLevels(batch, allocate), startBin, endBin, allocate };
}

/** Spelt out, since a spread object changes its shape as V8 warms up, and every tally would be compiled again. */
export function select(prepared: PreparedBatch, rows: Uint32Array): Selection {
  const { batch, samples, events, level, startBin, endBin, allocate } = prepared;
  return { batch, samples, events, level, startBin, endBin, allocate, rows };
}
