import type { BasecallMetrics } from "../model/basecall-metrics.ts";
import type { RawMetrics } from "../model/raw-metrics.ts";
import type { ReadBatch } from "../model/read-batch.ts";
import { allRows } from "../model/rows.ts";
import { type CountedReads, endBinsOf } from "./read-counter.ts";
import { type RunBasecallData, RunBasecallTally } from "./run-basecall-tally.ts";
import { summariseBasecalls } from "./summarise-basecalls.ts";

/** A read counts by its template, the one strand that every chemistry has. */
export function tallyStoredCalls(
  tally: RunBasecallTally,
  batch: CountedReads & Pick<ReadBatch, "storedCalls">,
  rows?: Uint32Array,
): void {
  if (!batch.storedCalls) return;
  const endBin = endBinsOf(batch);
  const { length, qv } = batch.storedCalls.template;
  for (const row of rows ?? allRows(batch.length)) {
    if (Number.isNaN(length[row])) continue;
    tally.group({ barcode: null, passed: null }).add(length[row], qv[row], false);
    // The template takes an unknown part of the read's time, so it has no speed.
    if (endBin[row] >= 0) tally.addToBin(endBin[row], length[row], qv[row], 0, null);
  }
}

/** `null` without any, and if copies that lack basecalls may have been counted in place of reads that have them. */
export function summariseStoredCalls(stored: RunBasecallData | undefined, raw: RawMetrics): BasecallMetrics | null {
  if (!stored) return null;
  const { reads, readsWithoutSignal = 0, duplicateReads } = raw;
  const tally = new RunBasecallTally();
  tally.merge(stored);
  const called = summariseBasecalls({ source: "rawFiles", paths: [], otherPaths: [], duplicateReads, tally });
  return duplicateReads > 0 && called.reads < reads + readsWithoutSignal ? null : called;
}
