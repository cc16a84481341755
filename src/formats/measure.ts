import { beginRead, endRead, SignalStat } from "../../native-free-vbz/index.ts";
import type { SignalStats } from "../model/read-batch.ts";
import type { RunInfo } from "../model/run-info.ts";

/** A strand moves the current by 10 to 25 pA (SD); a stalled pore leaves only its noise of 2 to 3 pA. */
const FLAT_SD_PA = 4;

export function createSignalStats(length: number): SignalStats {
  const values = new Float64Array(7 * length);
  const column = (index: number): Float64Array => values.subarray(index * length, (index + 1) * length);
  return {
    state: new Int8Array(length),
    sum: column(0),
    sumSquares: column(1),
    min: column(2),
    max: column(3),
    absSteps: column(4),
    clipped: column(5),
    flat: column(6),
  };
}

/** The ADC's lowest and highest value. */
export type AdcLimits = readonly [number, number];

const UNKNOWN_LIMITS: AdcLimits = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
const MINION_LIMITS: AdcLimits = [-4096, 4095];
const PROMETHION_LIMITS: AdcLimits = [0, 2047];

/** From the run info, else from the number of ADC steps. */
export function adcLimits({ adcMin, adcMax }: RunInfo, digitisation?: number): AdcLimits {
  if (adcMin !== null && adcMax !== null && adcMin < adcMax) return [adcMin, adcMax];
  if (digitisation === 8192) return MINION_LIMITS;
  return digitisation === 2048 ? PROMETHION_LIMITS : UNKNOWN_LIMITS;
}

/** Starts one read; its chunks then go through `measureChunk`. */
export function beginMeasuring(limits: AdcLimits, scale: number): void {
  beginRead(limits[0], limits[1], scale > 0 ? FLAT_SD_PA / scale : Number.NaN);
}

/** Stores the sums of the read that was begun last. */
export function endMeasuring(stats: SignalStats, row: number, limits: AdcLimits): void {
  const sums = endRead();
  stats.state[row] = 1;
  stats.sum[row] = sums[SignalStat.sum];
  stats.sumSquares[row] = sums[SignalStat.sumSquares];
  stats.min[row] = sums[SignalStat.min];
  stats.max[row] = sums[SignalStat.max];
  stats.absSteps[row] = sums[SignalStat.absSteps];
  stats.clipped[row] = limits === UNKNOWN_LIMITS ? Number.NaN : sums[SignalStat.clipped];
  stats.flat[row] = sums[SignalStat.flat];
}
