import type { RawMetrics } from "../model/raw-metrics.ts";
import { labelledReasons } from "./end-reason-counts.ts";
import type { ReasonData } from "./end-reasons.ts";
import type { Estimator } from "./estimate.ts";
import { type LengthData, type SortedLengths, sortLengths } from "./length-counts.ts";
import { medianLength, n50Of, summariseLengths } from "./lengths.ts";
import type { TallyData } from "./run-tally.ts";

const ADAPTIVE_REJECTION = "data_service_unblock_mux_change";

/** A typed array, since sums that outgrow V8's small integers would have this loop compiled again and again. */
function addPairs(pairs: LengthData, sums: Float64Array): void {
  for (let i = 0; i < pairs.length; i += 2) {
    sums[0] += pairs[i + 1];
    sums[1] += pairs[i] * pairs[i + 1];
  }
}

function totalsOf(parts: LengthData[]): { reads: number; length: number } {
  const sums = new Float64Array(2);
  for (const part of parts) addPairs(part, sums);
  return { reads: sums[0], length: sums[1] };
}

function convertEach(lengths: Uint32Array, convert: (length: number) => number): void {
  for (let i = 0; i < lengths.length; i++) lengths[i] = convert(lengths[i]);
}

function basesOf(tally: ReasonData, estimator: Estimator | null): SortedLengths | null {
  if (!estimator) return null;
  const { lengths, counts } = sortLengths(estimator.method === "events" ? tally.eventLengths : tally.sampleLengths);
  convertEach(lengths, estimator.perRead);
  return { lengths, counts };
}

export interface YieldContext {
  estimator: Estimator | null;
  trimmedShare: number;
}

/** Read lengths in estimated bases: overall, by end reason, and with adaptive sampling's rejections apart. */
export function summariseYield(
  tallies: TallyData["endReasons"],
  { estimator, trimmedShare }: YieldContext,
): Pick<RawMetrics, "n50" | "trimmedN50" | "lengths" | "adaptiveSampling" | "endReasons"> {
  const byReason = new Map(tallies.map(([, tally]) => [tally, basesOf(tally, estimator)]));
  const lengthsOf = (parts: ReasonData[]): SortedLengths[] => parts.flatMap((part) => byReason.get(part) ?? []);
  const all = lengthsOf([...byReason.keys()]);
  const rejections = new Map(tallies).get(ADAPTIVE_REJECTION);
  const rejected = rejections && summariseLengths(lengthsOf([rejections]));
  const others = [...byReason.keys()].filter((tally) => tally !== rejections);
  const endReasons = labelledReasons(tallies)?.map(([label, parts]) => {
    const { reads, length: samples } = totalsOf(parts.map((part) => part.sampleLengths));
    const events = totalsOf(parts.map((part) => part.eventLengths)).length;
    const bases = lengthsOf(parts);
    const estimatedBases = estimator?.total(events, samples) ?? null;
    return [label, { reads, samples, estimatedBases, n50: n50Of(bases), medianLength: medianLength(bases) }];
  });
  return {
    n50: n50Of(all),
    trimmedN50: n50Of(all, trimmedShare),
    lengths: summariseLengths(all),
    adaptiveSampling: rejected ? { kept: summariseLengths(lengthsOf(others)), rejected } : null,
    endReasons: endReasons ? Object.fromEntries(endReasons) : null,
  };
}
