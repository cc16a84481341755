import type { SortedLengths } from "../metrics/length-counts.ts";
import type { Distributions, ReadStatistics } from "./result.ts";
import { type BasecallTally, BINS_PER_DECADE, lengthBin, QV_STEPS } from "./tally.ts";

const LONG_READS = [10_000, 100_000, 1_000_000];

function total({ lengths, counts }: SortedLengths, weight: (length: number) => number): number {
  return lengths.reduce((sum, length, i) => sum + counts[i] * weight(length), 0);
}

/** The largest value with at least `target` of the weight at or above it. */
function fromTop({ lengths, counts }: SortedLengths, weight: (length: number) => number, target: number): number {
  let i = lengths.length - 1;
  for (let sum = 0; i > 0; i--) {
    sum += counts[i] * weight(lengths[i]);
    if (sum >= target) break;
  }
  return lengths[i];
}

function centre(sorted: SortedLengths): { mean: number; median: number; max: number } | null {
  const count = total(sorted, () => 1);
  if (count === 0) return null;
  const [upper, lower] = [count / 2, count / 2 + 0.5].map((rank) => fromTop(sorted, () => 1, rank));
  return { mean: total(sorted, Number) / count, median: (upper + lower) / 2, max: sorted.lengths.at(-1) as number };
}

export function statisticsOf(tally: BasecallTally): ReadStatistics {
  const sorted = tally.lengths.sorted();
  const [reads, bases] = [total(sorted, () => 1), total(sorted, Number)];
  const [length, qv] = [centre(sorted), centre(tally.qvs.sorted())];
  return {
    reads,
    bases,
    mean: length?.mean ?? null,
    median: length?.median ?? null,
    n50: length && fromTop(sorted, Number, bases / 2),
    min: sorted.lengths[0] ?? null,
    max: length?.max ?? null,
    sd: length && Math.sqrt(total(sorted, (each) => (each - length.mean) ** 2) / reads),
    atLeast: LONG_READS.map((least) => ({
      length: least,
      reads: total(sorted, (each) => (each >= least ? 1 : 0)),
      bases: total(sorted, (each) => (each >= least ? each : 0)),
    })),
    qvMean: qv && qv.mean / QV_STEPS,
    qvMedian: qv && qv.median / QV_STEPS,
    qvMax: qv && qv.max / QV_STEPS,
  };
}

export function distributionsOf(tally: BasecallTally): Distributions {
  const { lengths, counts } = tally.lengths.sorted();
  const bins = new Map<number, Distributions["lengths"][0]>();
  for (const [i, length] of lengths.entries()) {
    if (length === 0) continue;
    const index = lengthBin(length);
    const [from, to] = [10 ** (index / BINS_PER_DECADE), 10 ** ((index + 1) / BINS_PER_DECADE)];
    const bin = bins.get(index) ?? { from, to, reads: 0, bases: 0 };
    bin.reads += counts[i];
    bin.bases += counts[i] * length;
    bins.set(index, bin);
  }
  const grid = tally.grid.sorted();
  return { lengths: [...bins.values()], grid: { squares: grid.lengths, reads: grid.counts } };
}
