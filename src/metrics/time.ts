import type { ReadBatch } from "../model/read-batch.ts";

export const BIN_SECONDS = 600;
/** No flow cell runs this long; a later time is a simulator's or a fault. */
const MAX_RUN_SECONDS = 60 * 86400;
/** Flow cells are sampled at 3 to 20 kHz. */
const LEAST_SAMPLE_RATE = 100;

/** The bin of each read's last sample; -1 for a read with no channel or no believable time. */
export function endBins({ length, channel, start, samples, sampleRate }: ReadBatch): Int32Array {
  const bins = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const last = start[row] + Math.max(samples[row] - 1, 0);
    const rate = sampleRate[row];
    const isTimed = channel[row] !== 0 && start[row] >= 0 && rate >= LEAST_SAMPLE_RATE && last / rate < MAX_RUN_SECONDS;
    bins[row] = isTimed ? Math.floor(last / samplesPerBin(rate)) : -1;
  }
  return bins;
}

/** Whole, so that the samples of a read split exactly. */
export function samplesPerBin(sampleRate: number): number {
  return Math.round(BIN_SECONDS * sampleRate);
}

/** The reads of one run in a batch, as every tally takes them. */
export interface Selection {
  batch: ReadBatch;
  rows: Uint32Array;
  /** By row; see `endBins`. */
  endBin: Int32Array;
}
