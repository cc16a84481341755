// The statistics of one read. Decoders fill a window that stays in the first-level cache, and each full window is
// measured at once. Windows count from the read's start, so its encoding and chunks cannot change the result.
import { addLanes, lowestLane } from "../lanes";

const WINDOW_SAMPLES: usize = 2048;
/** Room for the sample before the window, and for what decoders write beyond it. */
const WINDOW_SPACE = memory.data(64 + 2 * 2048 + 128, 64);
const WINDOW = WINDOW_SPACE + 64;
const FIGURES = memory.data(8 * 8, 8);

/** Samples below this in size, as from any real converter, can be added up in narrow lanes. */
const NARROW_LIMIT = 8192;
/** The squares of this many such samples fit four 32-bit lanes. */
const NARROW_RUN: usize = 256;

let clipLow: i32, clipHigh: i32, flatSd: f64;
let filled: usize;
let samples: i64, sum: i64, sumSquares: u64, absSteps: i64, clipped: i64, flat: i64, lowest: i32, highest: i32;

export function beginRead(low: f64, high: f64, sd: f64): void {
  clipLow = low >= -32768 ? i32(min(floor(low), 32767)) : -32769;
  clipHigh = high <= 32767 ? i32(max(ceil(high), -32768)) : 32768;
  flatSd = sd;
  filled = 0;
  samples = sum = absSteps = clipped = flat = 0;
  sumSquares = 0;
  lowest = i32.MAX_VALUE;
  highest = i32.MIN_VALUE;
}

/** The definition of the figures, a sample at a time. */
function measurePlainly(start: usize, end: usize): void {
  for (let at = start; at < end; at += 2) {
    const sample: i32 = load<i16>(at);
    sum += sample;
    sumSquares += sample * sample;
    absSteps += abs(sample - i32(load<i16>(at - 2)));
    clipped += i64(sample <= clipLow || sample >= clipHigh);
    lowest = min(lowest, sample);
    highest = max(highest, sample);
  }
}

/** For narrow samples only, which no clamped level can then match by mistake. */
function countClipped(end: usize): i32 {
  const low = i16x8.splat(i16(max(clipLow, -32768)));
  const high = i16x8.splat(i16(min(clipHigh, 32767)));
  let counts = i16x8.splat(0);
  for (let at = WINDOW; at < end; at += 16) {
    const values = v128.load(at);
    counts = i16x8.sub(counts, v128.or(i16x8.le_s(values, low), i16x8.ge_s(values, high)));
  }
  return addLanes(i32x4.extadd_pairwise_i16x8_u(counts));
}

@inline
function stepSizes(values: v128, before: v128): v128 {
  return i16x8.abs(i16x8.sub(values, before));
}

/** Measures the window up to `end`, a multiple of 32 samples, unless it proves to hold a sample that is not narrow. */
function measureNarrow(end: usize): bool {
  const before: i32 = load<i16>(WINDOW - 2);
  let lows = v128.load(WINDOW), highs = lows;
  let sums = i32x4.splat(0), steps = sums, squares = sums;
  for (let at = WINDOW - 2; at < end - 2; ) {
    let runSquares = i32x4.splat(0);
    for (const runEnd = min(end - 2, at + 2 * NARROW_RUN); at < runEnd; at += 64) {
      const a = v128.load(at, 2), b = v128.load(at, 18), c = v128.load(at, 34), d = v128.load(at, 50);
      lows = i16x8.min_s(lows, i16x8.min_s(i16x8.min_s(a, b), i16x8.min_s(c, d)));
      highs = i16x8.max_s(highs, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(i16x8.add(a, b), i16x8.add(c, d))));
      const stepsAB = i16x8.add(stepSizes(a, v128.load(at, 0)), stepSizes(b, v128.load(at, 16)));
      const stepsCD = i16x8.add(stepSizes(c, v128.load(at, 32)), stepSizes(d, v128.load(at, 48)));
      steps = i32x4.add(steps, i32x4.extadd_pairwise_i16x8_u(i16x8.add(stepsAB, stepsCD)));
      const squaresAB = i32x4.add(i32x4.dot_i16x8_s(a, a), i32x4.dot_i16x8_s(b, b));
      const squaresCD = i32x4.add(i32x4.dot_i16x8_s(c, c), i32x4.dot_i16x8_s(d, d));
      runSquares = i32x4.add(runSquares, i32x4.add(squaresAB, squaresCD));
    }
    squares = i64x2.add(squares, i64x2.add(i64x2.extend_low_i32x4_u(runSquares), i64x2.extend_high_i32x4_u(runSquares)));
  }
  const low = lowestLane(lows);
  const high = ~lowestLane(v128.not(highs));
  if (max(abs(before), max(-low, high)) >= NARROW_LIMIT) return false;

  sum += addLanes(sums);
  sumSquares += i64x2.extract_lane(squares, 0) + i64x2.extract_lane(squares, 1);
  absSteps += addLanes(steps);
  if (low <= clipLow || high >= clipHigh) clipped += countClipped(end);
  lowest = min(lowest, low);
  highest = max(highest, high);
  return true;
}

function measureWindow(count: usize): void {
  if (samples == 0) store<i16>(WINDOW - 2, load<i16>(WINDOW));
  const narrowEnd = WINDOW + 2 * (count & ~31);
  measurePlainly(count >= 32 && measureNarrow(narrowEnd) ? narrowEnd : WINDOW, WINDOW + 2 * count);
  samples += count;
}

/** Where the next samples go. */
@inline
export function windowEnd(): usize {
  return WINDOW + 2 * filled;
}

@inline
export function windowRoom(): usize {
  return WINDOW_SAMPLES - filled;
}

/** Takes in samples written at `windowEnd`, which may be up to seven more than there was room for. */
export function addSamples(count: usize): void {
  filled += count;
  if (filled < WINDOW_SAMPLES) return;
  const sumBefore = sum;
  const squaresBefore = sumSquares;
  measureWindow(WINDOW_SAMPLES);
  const windowSum = sum - sumBefore;
  const scaledVariance = i64(sumSquares - squaresBefore) * WINDOW_SAMPLES - windowSum * windowSum;
  if (sqrt(f64(scaledVariance)) / f64(WINDOW_SAMPLES) < flatSd) flat += WINDOW_SAMPLES;
  // The last sample, and those left over.
  v128.store(WINDOW - 2, v128.load(WINDOW + 2 * WINDOW_SAMPLES - 2));
  filled -= WINDOW_SAMPLES;
}

/** Returns the address of the figures, in the order of the wrapper's `SignalStat`. */
export function endRead(): usize {
  measureWindow(filled);
  filled = 0;
  store<f64>(FIGURES, f64(samples), 0);
  store<f64>(FIGURES, f64(sum), 8);
  store<f64>(FIGURES, f64(sumSquares), 16);
  store<f64>(FIGURES, samples ? lowest : 0, 24);
  store<f64>(FIGURES, samples ? highest : 0, 32);
  store<f64>(FIGURES, f64(absSteps), 40);
  store<f64>(FIGURES, f64(clipped), 48);
  store<f64>(FIGURES, f64(flat), 56);
  return FIGURES;
}
