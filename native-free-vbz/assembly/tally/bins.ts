// Where reads fall on a run's timeline.
import { Column, cell, setCell } from "./columns";
import { roundHalfUp } from "./sums";

/** As in src/model/times.ts. */
const BIN_SECONDS: f64 = 600;
/** No flow cell runs this long; a later time is a simulator's or a fault. */
const MAX_RUN_SECONDS: f64 = 60 * 86400;
/** Flow cells are sampled at 3 to 20 kHz. */
const LEAST_SAMPLE_RATE: f64 = 100;

/** Whole, so that the samples of a read split exactly. */
@inline
export function samplesPerBin(sampleRate: f64): f64 {
  return roundHalfUp(BIN_SECONDS * sampleRate);
}

/** Fills in the bins of each read's first and last sample. The last is -1 if it has no channel or no believable time. */
export function findBins(reads: usize): void {
  for (let row: usize = 0, rate: f64 = 0, binSamples: f64 = 0; row < reads; row++) {
    if (cell<f64>(Column.sampleRate, row) != rate) {
      rate = cell<f64>(Column.sampleRate, row);
      binSamples = samplesPerBin(rate);
    }
    const first = cell<f64>(Column.start, row);
    const samples = cell<f64>(Column.samples, row);
    const last = samples > 1 ? first + (samples - 1) : first;
    if (cell<u32>(Column.channel, row) != 0 && first >= 0 && rate >= LEAST_SAMPLE_RATE && last / rate < MAX_RUN_SECONDS) {
      const bins = f64x2.div(f64x2(first, last), f64x2.splat(binSamples));
      const whole = i32x4.trunc_sat_f64x2_s_zero(bins);
      setCell<i32>(Column.startBin, row, i32x4.extract_lane(whole, 0));
      setCell<i32>(Column.endBin, row, i32x4.extract_lane(whole, 1));
    } else {
      setCell<i32>(Column.startBin, row, 0);
      setCell<i32>(Column.endBin, row, -1);
    }
  }
}
