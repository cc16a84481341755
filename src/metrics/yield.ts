import type { RawMetrics } from "../model/raw-metrics.ts";
import { labelledReasons, type ReasonTallies, type ReasonTally } from "./end-reasons.ts";
import type { Estimator } from "./estimate.ts";
import { LengthCounts, type LengthData, type SortedLengths } from "./length-counts.ts";
import { medianOf, n50Of, summariseLengths } from "./lengths.ts";

const ADAPTIVE_REJECTION = "data_service_unblock_mux_change";

function sumOf(parts: LengthData[], term: (length: number) => number): number {
  let sum = 0;
  for (const pairs of parts) for (let i = 0; i < pairs.length; i += 2) sum += term(pairs[i]) * pairs[i + 1];
  return sum;
}

function basesOf(tallies: ReasonTally[], estimator: Estimator | null): SortedLengths {
  const bases = new LengthCounts();
  for (const tally of estimator ? tallies : []) {
    const pairs = (estimator?.method === "events" ? tally.eventLengths : tally.sampleLengths).toData();
    for (let i = 0; estimator && i < pairs.length; i += 2) bases.add(estimator.perRead(pairs[i]), pairs[i + 1]);
  }
  return bases.sorted();
}

export interface YieldContext {
  estimator: Estimator | null;
  trimmedShare: number;
}

/** Read lengths in estimated bases: overall, by end reason, and with adaptive sampling's rejections apart. */
export function summariseYield(
  tallies: ReasonTallies,
  { estimator, trimmedShare }: YieldContext,
): Pick<RawMetrics, "n50" | "trimmedN50" | "lengths" | "adaptiveSampling" | "endReasons"> {
  const all = basesOf([...tallies.values()], estimator);
  const rejections = tallies.get(ADAPTIVE_REJECTION);
  const rejected = rejections && summariseLengths(basesOf([rejections], estimator));
  const others = [...tallies.values()].filter((tally) => tally !== rejections);
  const endReasons = labelledReasons(tallies)?.map(([label, parts]) => {
    const bySamples = parts.map((part) => part.sampleLengths.toData());
    const samples = sumOf(bySamples, (length) => length);
    const events = sumOf(
      parts.map((part) => part.eventLengths.toData()),
      (length) => length,
    );
    const bases = basesOf(parts, estimator);
    const estimatedBases = estimator?.total(events, samples) ?? null;
    return [
      label,
      { reads: sumOf(bySamples, () => 1), samples, estimatedBases, n50: n50Of(bases), medianLength: medianOf(bases) },
    ];
  });
  return {
    n50: n50Of(all),
    trimmedN50: n50Of(all, trimmedShare),
    lengths: summariseLengths(all),
    adaptiveSampling: rejected ? { kept: summariseLengths(basesOf(others, estimator)), rejected } : null,
    endReasons: endReasons ? Object.fromEntries(endReasons) : null,
  };
}
