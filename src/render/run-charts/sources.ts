import type { BasecallMetrics } from "../../model/basecall-metrics.ts";
import type { ReadMetrics } from "../../model/summary-metrics.ts";
import type { RunResult } from "../../qc/result.ts";
import { readMetricsOf } from "../../qc/run-facts.ts";

/** The files that a figure can come from, as captions and tables name them. */
export type SourceName = "report" | "raw files" | "sequencing summary" | "basecalls";

export const sourceOfReads = (run: RunResult, reads: ReadMetrics): SourceName =>
  reads === run.raw ? "raw files" : "sequencing summary";

export const sourceOfBasecalls = ({ source }: BasecallMetrics): SourceName =>
  (({ reads: "basecalls", sequencingSummary: "sequencing summary", rawFiles: "raw files" }) as const)[source];

/** The source of the reads that findings judge, and so charts draw. */
export function readSourceOf(run: RunResult): SourceName | null {
  const reads = readMetricsOf(run);
  return reads ? sourceOfReads(run, reads) : null;
}

/** The basecalls' own figures are the finer ones, but some of a run's basecalls must not stand for all of it. */
export function fullerOf<Figures>(
  { report, basecalls }: RunResult,
  ofReport: Figures | null | undefined,
  ofBasecalls: Figures | null | undefined,
): Figures | null {
  const isPartial = (basecalls?.reads ?? 0) < (report?.passedReads ?? 0) + (report?.failedReads ?? 0);
  return (isPartial ? (ofReport ?? ofBasecalls) : (ofBasecalls ?? ofReport)) ?? null;
}

export function sourceOfChannelTime(run: RunResult): SourceName | null {
  return run.channelTime?.source === "reads" ? readSourceOf(run) : "report";
}
