// What a run will have given at its planned end if nothing is done. docs/watch.md has the method and its measured error.
import { largest, sumBy } from "../model/numbers.ts";
import type { YieldSnapshot } from "../model/run-report.ts";
import { type ReadPeriod, WASH_RISE } from "./wash.ts";

/** Running totals, in time order. */
export type YieldPoint = Pick<YieldSnapshot, "seconds" | "reads" | "estimatedBases">;

export interface YieldForecast {
  /** Estimated bases at the planned end, and a range that is likely to hold them. */
  bases: number;
  low: number;
  high: number;
  /** The start of the last wash's effect, or 0. Nothing before it is fitted. */
  fittedFromSeconds: number;
  /** Lasting rises in the rate, and what each has given so far beyond the decline before it. */
  washes: { seconds: number; gainedBases: number }[];
}

const HOUR = 3600;
/** MinKNOW's usual time between pore scans, so that every step holds one. */
const STEP_SECONDS = 5400;
/** A step below this share of the rate before it holds a pause, unless more than `LONGEST_PAUSE_STEPS` do. */
const PAUSE_SHARE = 0.7;
const LONGEST_PAUSE_STEPS = 2;
const FITTED_SECONDS = 12 * HOUR;
/** The decline that a short fit is drawn towards, and the weight that it has: that of about four hours of data. */
const USUAL_DECLINE = { perHour: 0.04, weight: 8 };
/** A decline steepens as the pores run out: by its own size in this time. */
const STEEPENING_HOURS = 30;
/** The range's width, as a factor on what is still to come. It grows with how far the fit is stretched. */
const SPREAD = { least: 0.35, perStretch: 0.15 };

interface Step extends ReadPeriod {
  bases: number;
  /** Bases a second. */
  rate: number;
}

function stepsOf(points: readonly YieldPoint[]): Step[] {
  const steps: Step[] = [];
  let start: YieldPoint = { seconds: 0, reads: 0, estimatedBases: 0 };
  for (const point of points) {
    const seconds = point.seconds - start.seconds;
    if (seconds < STEP_SECONDS) continue;
    const [reads, bases] = [point.reads - start.reads, point.estimatedBases - start.estimatedBases];
    steps.push({ from: start.seconds, to: point.seconds, reads, bases, rate: bases / seconds });
    start = point;
  }
  return steps;
}

/** Splits the steps where the rate rises by more than chance, and by more than the flicker of a spent flow cell. */
function stretchesOf(steps: Step[]): Step[][] {
  const peak = largest(steps.map(({ rate }) => rate));
  const stretches: Step[][] = [];
  for (const [i, step] of steps.entries()) {
    const before = steps[i - 1]?.rate ?? 0;
    const leastRise = Math.max(WASH_RISE.rate, 1 + 6 / Math.sqrt(step.reads));
    if (i === 0 || (step.rate > leastRise * before && step.rate - before > 0.05 * peak)) stretches.push([]);
    stretches[stretches.length - 1].push(step);
  }
  return stretches;
}

/** A pause at the end says nothing of the flow cell. */
function withoutPause(steps: Step[]): Step[] {
  for (let count = LONGEST_PAUSE_STEPS; count > 0; count--) {
    const kept = steps.slice(0, -count);
    const level = PAUSE_SHARE * (kept.at(-1)?.rate ?? 0);
    if (kept.length >= 2 && steps.slice(-count).every(({ rate }) => rate < level)) return kept;
  }
  return steps;
}

/** Fits an exponential to the latest steps, and gives the bases that it expects between two times. */
function fitDecline(steps: Step[]): (from: number, to: number) => number {
  const latest = steps.filter(({ from }) => from >= steps[steps.length - 1].to - FITTED_SECONDS);
  const points = latest
    .filter(({ rate }) => rate > 0)
    .map(({ from, to, rate }) => ({ x: (from + to) / 2 / HOUR, y: Math.log(rate) }));
  if (points.length === 0 || latest[latest.length - 1].rate <= 0) return () => 0;
  const [meanX, meanY] = [sumBy(points, ({ x }) => x) / points.length, sumBy(points, ({ y }) => y) / points.length];
  const fall = sumBy(points, ({ x, y }) => (x - meanX) * (meanY - y)) + USUAL_DECLINE.weight * USUAL_DECLINE.perHour;
  const decline = Math.max(0, fall / (sumBy(points, ({ x }) => (x - meanX) ** 2) + USUAL_DECLINE.weight));
  const rateAt = (seconds: number): number => {
    const ahead = seconds / HOUR - meanX;
    return Math.exp(meanY - decline * ahead * (1 + ahead / (2 * STEEPENING_HOURS)));
  };
  return (from, to) => {
    const slices = Array.from({ length: 200 }, (_, i) => rateAt(from + ((i + 0.5) * (to - from)) / 200));
    return sumBy(slices, (rate) => (rate * Math.max(0, to - from)) / 200);
  };
}

/** A rise only counts as a wash if it lifts the rate above where it was before the pause. */
function washesIn(stretches: Step[][]): YieldForecast["washes"] {
  // A single step between two rises is the end of a pause.
  const lasting = stretches.filter((steps) => steps.length > 1);
  return lasting.slice(1).flatMap((steps, i) => {
    const [before, after] = [withoutPause(lasting[i]), withoutPause(steps)];
    if (after[0].rate <= 1.05 * before[before.length - 1].rate) return [];
    const [from, to] = [before[before.length - 1].to, after[after.length - 1].to];
    const given = sumBy(stretches.flat(), (step) => (step.from >= from && step.to <= to ? step.bases : 0));
    return { seconds: steps[0].from, gainedBases: Math.round(given - fitDecline(before)(from, to)) };
  });
}

/** `null` until there are three hours of data since the start or the last wash. */
export function forecastYield(points: readonly YieldPoint[], plannedSeconds: number): YieldForecast | null {
  const stretches = stretchesOf(stepsOf(points));
  const current = stretches.at(-1) ?? [];
  if (current.length < 2) return null;
  const now = points[points.length - 1];
  const fitted = withoutPause(current);
  const toCome = fitDecline(fitted)(now.seconds, plannedSeconds);
  const stretch = Math.max(0, plannedSeconds - now.seconds) / (fitted[fitted.length - 1].to - fitted[0].from);
  const spread = Math.exp(SPREAD.least + SPREAD.perStretch * Math.sqrt(stretch));
  const total = (factor: number): number => Math.round(now.estimatedBases + factor * toCome);
  return {
    bases: total(1),
    low: total(1 / spread),
    high: total(spread),
    fittedFromSeconds: current[0].from,
    washes: washesIn(stretches),
  };
}
