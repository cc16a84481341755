/** Seconds since the acquisition began, and a value. */
export type Point = [seconds: number, value: number];

/** A span of the run, with an amount for each part of a stack. */
export interface StackColumn {
  from: number;
  until: number;
  amounts: number[];
}

/** More columns than this would be thinner than a phone can show. */
const MAX_COLUMNS = 72;

export const heightsOf = (points: readonly Point[]): number[] => points.map(([, value]) => value);

/** Digits beyond what a tooltip needs would only swell the page. */
export function forTooltip(value: number): number {
  const size = Math.abs(value);
  const scale = size >= 1000 ? 1 : size >= 100 ? 10 : size >= 1 ? 100 : 10_000;
  return Math.round(value * scale) / scale;
}

/** Leaves out the times that have no value. */
export function pointsOf(seconds: readonly number[], values: readonly (number | null | undefined)[]): Point[] {
  return seconds.flatMap((time, at): Point[] => {
    const value = values[at];
    return value == null ? [] : [[time, forTooltip(value)]];
  });
}

export const fromOrigin = (points: Point[]): Point[] => (points.length > 0 ? [[0, 0], ...points] : []);

/** Ends at the first amount that is unknown. */
export function runningTotal(seconds: readonly number[], amounts: readonly (number | null)[]): Point[] {
  let sum = 0;
  const sums = amounts.map((amount) => {
    sum += amount ?? Number.NaN;
    return Number.isNaN(sum) ? null : sum;
  });
  return fromOrigin(pointsOf(seconds, sums));
}

/** Adds neighbours together until there are no more than `MAX_COLUMNS`. */
export function joinColumns(columns: readonly StackColumn[]): StackColumn[] {
  const step = Math.ceil(columns.length / MAX_COLUMNS);
  const joined: StackColumn[] = [];
  for (const [at, { from, until, amounts }] of columns.entries()) {
    const sum = at % step === 0 ? undefined : joined.pop();
    joined.push({ from: sum?.from ?? from, until, amounts: amounts.map((own, i) => own + (sum?.amounts[i] ?? 0)) });
  }
  return joined;
}
