import { sumBy } from "../model/numbers.ts";
import type { OpenPoreMetrics } from "../model/raw-metrics.ts";
import { BIN_SECONDS } from "../model/times.ts";
import { defineColumns, type KeyedTable, wideValue } from "./keyed-table.ts";
import { rounded } from "./rounding.ts";

/** The tally kernel sums levels as whole femtoamperes. */
const STEPS_PER_PA = 1000;
const LEAST_DRIFT_SECONDS = 3600;

/** One row for the run. */
export const OPEN_PORE = defineColumns({ reads: "sum", sum: "sum", squares: "wide" });

export function meanOpenPorePa(reads: number, sum: number): number | null {
  return reads > 0 ? rounded(sum / reads / STEPS_PER_PA, 3) : null;
}

/** The least-squares slope of level on time, each read standing at its bin. */
function driftPerHour(byBin: { reads: number; sum: number }[]): number | null {
  const points = byBin
    .map((bin, index) => ({ ...bin, hours: (index * BIN_SECONDS) / 3600 }))
    .filter(({ reads }) => reads > 0);
  if (points.length < 2 || (points[points.length - 1].hours - points[0].hours) * 3600 < LEAST_DRIFT_SECONDS)
    return null;
  const total = (term: (point: (typeof points)[number]) => number): number => sumBy(points, (point) => term(point));
  const meanHours = total(({ reads, hours }) => reads * hours) / total(({ reads }) => reads);
  const spread = total(({ reads, hours }) => reads * (hours - meanHours) ** 2);
  return rounded(total(({ sum, hours }) => sum * (hours - meanHours)) / spread / STEPS_PER_PA, 4);
}

export function summariseOpenPore(table: KeyedTable, byBin: { reads: number; sum: number }[]): OpenPoreMetrics | null {
  const total = table.total();
  const reads = total[OPEN_PORE.reads];
  const meanPa = meanOpenPorePa(reads, total[OPEN_PORE.sum]);
  if (meanPa === null) return null;
  const variance = wideValue(total, OPEN_PORE.squares) / reads - (total[OPEN_PORE.sum] / reads) ** 2;
  return {
    reads,
    meanPa,
    sdPa: rounded(Math.sqrt(Math.max(variance, 0)) / STEPS_PER_PA, 3),
    driftPaPerHour: driftPerHour(byBin),
  };
}
