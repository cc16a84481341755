import { largest, quantile } from "../model/numbers.ts";
import { countPassing } from "../model/order.ts";
import type { LengthBin, Lengths } from "../model/raw-metrics.ts";
import type { SortedLengths } from "./length-counts.ts";

const BINS_PER_DECADE = 10;

/** Totals are kept for every so many entries, which is enough to find any quickly. */
const STRIDE = 16;

/** One list, or several that count as one. Searching each is far quicker than joining them. */
export type LengthLists = SortedLengths | SortedLengths[];

interface Totals {
  reads: number;
  bases: number;
}

const listsOf = (lists: LengthLists): SortedLengths[] => (Array.isArray(lists) ? lists : [lists]);

/** The reads and bases from the start of each stride to the end of the list. */
interface StrideTotals {
  reads: Float64Array;
  bases: Float64Array;
}

/** A run has a few hundred thousand lengths, and each of its many figures would otherwise go through them all. */
const knownTotals = new WeakMap<SortedLengths, StrideTotals>();

/** Adds the entries from `first` to the end of its stride to the totals of the later strides. */
function totalsAt({ lengths, counts }: SortedLengths, known: StrideTotals, first: number): Totals {
  const next = Math.floor(first / STRIDE) + 1;
  const end = Math.min(next * STRIDE, lengths.length);
  let reads = known.reads[next];
  let bases = known.bases[next];
  for (let i = first; i < end; i++) {
    reads += counts[i];
    bases += counts[i] * lengths[i];
  }
  return { reads, bases };
}

function strideTotals(sorted: SortedLengths): StrideTotals {
  let known = knownTotals.get(sorted);
  if (known) return known;
  const last = Math.floor(sorted.lengths.length / STRIDE);
  known = { reads: new Float64Array(last + 2), bases: new Float64Array(last + 2) };
  for (let stride = last; stride >= 0; stride--) {
    const { reads, bases } = totalsAt(sorted, known, stride * STRIDE);
    known.reads[stride] = reads;
    known.bases[stride] = bases;
  }
  knownTotals.set(sorted, known);
  return known;
}

/** The reads of at least `least`, and their bases. */
export function totalsFrom(lists: LengthLists, least = 0): Totals {
  const totals = { reads: 0, bases: 0 };
  for (const sorted of listsOf(lists)) {
    const first = countPassing(sorted.lengths.length, (at) => sorted.lengths[at] < least);
    const { reads, bases } = totalsAt(sorted, strideTotals(sorted), first);
    totals.reads += reads;
    totals.bases += bases;
  }
  return totals;
}

const longestOf = (lists: LengthLists): number => largest(listsOf(lists).map(({ lengths }) => lengths.at(-1) ?? 0));

/** The greatest length from which on the reads are still enough; -1 if not even all are. */
function greatestLength(lists: LengthLists, isEnough: (totals: Totals) => boolean): number {
  return countPassing(longestOf(lists) + 1, (length) => isEnough(totalsFrom(lists, length))) - 1;
}

/**
 * The greatest length such that reads at least that long hold half of the bases. MinKNOW first removes a share of the
 * bases from the long end.
 */
export function n50Of(lists: LengthLists, trimmedShare = 0): number | null {
  const { bases } = totalsFrom(lists);
  const target = (bases * (1 + trimmedShare)) / 2;
  const n50 = greatestLength(lists, (longer) => longer.bases >= target);
  return bases > 0 && n50 >= 0 ? n50 : null;
}

export function lengthQuantile(lists: LengthLists, share: number): number | null {
  const { reads } = totalsFrom(lists);
  const lengthAt = (rank: number): number => greatestLength(lists, (longer) => longer.reads >= reads - rank);
  return reads === 0 ? null : quantile(share, reads, lengthAt);
}

/** The mean of the two middle lengths if the count is even. */
export const medianLength = (lists: LengthLists): number | null => lengthQuantile(lists, 0.5);

function histogramOf(lists: LengthLists): LengthBin[] {
  // Everything below 10 bases shares the first bin.
  const edge = (bin: number): number => (bin === 0 ? 0 : Math.round(10 ** (1 + (bin - 1) / BINS_PER_DECADE)));
  const bins: LengthBin[] = [];
  for (let bin = 0; edge(bin) <= longestOf(lists); bin++) {
    const [from, to] = [edge(bin), edge(bin + 1)];
    const [rest, beyond] = [totalsFrom(lists, from), totalsFrom(lists, to)];
    const entry = { from, to, reads: rest.reads - beyond.reads, bases: rest.bases - beyond.bases };
    if (entry.reads > 0 || bins.length > 0) bins.push(entry);
  }
  return bins;
}

export function summariseLengths(lists: LengthLists): Lengths | null {
  const { reads, bases } = totalsFrom(lists);
  if (reads === 0) return null;
  return {
    reads,
    bases,
    n50: n50Of(lists),
    mean: bases / reads,
    median: medianLength(lists) as number,
    longest: longestOf(lists),
    over10kb: totalsFrom(lists, 1e4),
    over100kb: totalsFrom(lists, 1e5),
    over1Mb: totalsFrom(lists, 1e6),
    histogram: histogramOf(lists),
  };
}
