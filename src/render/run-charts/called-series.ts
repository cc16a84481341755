// What the charts of basecalls draw, from the report or from the basecalls themselves.
import type { LengthQualityGrid } from "../../model/basecall-metrics.ts";
import { sumOf } from "../../model/numbers.ts";
import type { QuartileSeries, TargetRange } from "../../model/report-detail.ts";
import { BIN_SECONDS } from "../../model/times.ts";
import type { RunResult } from "../../qc/result.ts";
import { chemistryOfRun } from "../../qc/run-facts.ts";
import { type BarcodeRow, barcodeRows } from "./barcode-rows.ts";
import { fromOrigin, type Point, pointsOf, runningTotal } from "./points.ts";
import { fullerOf, type SourceName, sourceOfBasecalls } from "./sources.ts";

/** By the end of each interval. */
export interface SpreadSeries {
  source: SourceName;
  lower: Point[];
  median: Point[];
  upper: Point[];
}

/** Running totals. Where reads are not marked as passed or failed, `failed` is `null` and `passed` has them all. */
export interface PassSeries {
  source: SourceName;
  passed: Point[];
  failed: Point[] | null;
}

export interface CalledSeries {
  quality: { source: SourceName; bins: { from: number; to: number; reads: number; passed: number | null }[] } | null;
  lengthAgainstQ: { source: SourceName; grid: LengthQualityGrid } | null;
  minQScore: number | null;
  qScore: SpreadSeries | null;
  speed: SpreadSeries | null;
  targetSpeed: TargetRange | null;
  passedReads: PassSeries | null;
  passedBases: PassSeries | null;
  barcodes: BarcodeRow[];
}

/** The last bin ends with the last read. */
function binEnds({ basecalls, sequencingSummary }: RunResult): number[] {
  const last = sequencingSummary?.lastReadSeconds ?? Number.POSITIVE_INFINITY;
  return (basecalls?.timeline ?? []).map(({ startSeconds }) =>
    Math.max(startSeconds, Math.min(startSeconds + BIN_SECONDS, last)),
  );
}

function spreadOf(
  source: SourceName,
  series?: QuartileSeries | Record<keyof QuartileSeries, (number | null)[]> | null,
) {
  if (!series) return null;
  const points = (key: keyof QuartileSeries): Point[] => pointsOf(series.endSeconds as number[], series[key]);
  const median = points("median");
  return median.length > 0 ? { source, lower: points("lower"), median, upper: points("upper") } : null;
}

function spreadSeries(run: RunResult, key: "speed" | "qScore"): SpreadSeries | null {
  const quartiles = (run.basecalls?.timeline ?? []).map((bin) => bin[key]);
  const column = (name: "q25" | "median" | "q75"): (number | null)[] => quartiles.map((found) => found?.[name] ?? null);
  const called = {
    endSeconds: binEnds(run),
    lower: column("q25"),
    median: column("median"),
    upper: column("q75"),
  };
  return fullerOf(run, spreadOf("report", run.report?.[`${key}OverTime`]), spreadOf("sequencing summary", called));
}

function passSeries(run: RunResult, unit: "Reads" | "Bases"): PassSeries | null {
  const reported = run.report?.basecallsOverTime;
  const [passed, failed] = [reported?.[`passed${unit}`], reported?.[`failed${unit}`]];
  const totals = (values: number[]): Point[] => fromOrigin(pointsOf(reported?.seconds ?? [], values));
  const ofReport: PassSeries | null =
    passed && failed && sumOf([...passed, ...failed]) > 0
      ? { source: "report", passed: totals(passed), failed: totals(failed) }
      : null;

  const bins = run.basecalls?.timeline ?? [];
  const all = bins.map((bin) => (unit === "Reads" ? bin.reads : bin.bases));
  const good = bins.map((bin, at) => bin[`passed${unit}`] ?? all[at]);
  const bad = all.map((amount, at) => amount - good[at]);
  const ends = binEnds(run);
  const ofBasecalls: PassSeries = {
    // Files of reads give no times, so theirs are the summary's.
    source: run.basecalls?.source === "rawFiles" ? "raw files" : "sequencing summary",
    passed: runningTotal(ends, good),
    failed: run.basecalls?.passed ? runningTotal(ends, bad) : null,
  };
  return fullerOf(run, ofReport, bins.length > 0 ? ofBasecalls : null);
}

function qualitySeries(run: RunResult): CalledSeries["quality"] {
  const { basecalls } = run;
  const withReads = (
    source: SourceName,
    all: NonNullable<CalledSeries["quality"]>["bins"],
  ): CalledSeries["quality"] => {
    const bins = all.filter(({ reads }) => reads > 0);
    return bins.length > 0 ? { source, bins } : null;
  };
  const { edges = [], passedReads = [], failedReads = [] } = run.report?.qScoreHistogram ?? {};
  const reported = passedReads.map((passed, at) => ({
    from: edges[at],
    to: edges[at + 1],
    reads: passed + failedReads[at],
    passed,
  }));
  const called = (basecalls?.qualityHistogram ?? []).map(({ passedReads: passed, ...bin }) => ({ ...bin, passed }));
  return fullerOf(run, withReads("report", reported), basecalls && withReads(sourceOfBasecalls(basecalls), called));
}

export function calledSeries(run: RunResult): CalledSeries {
  const { basecalls } = run;
  return {
    lengthAgainstQ: basecalls?.lengthAgainstQ
      ? { source: sourceOfBasecalls(basecalls), grid: basecalls.lengthAgainstQ }
      : null,
    quality: qualitySeries(run),
    minQScore: run.report?.settings?.minQScore ?? null,
    qScore: spreadSeries(run, "qScore"),
    speed: spreadSeries(run, "speed"),
    targetSpeed: run.report?.settings?.targetSpeed ?? chemistryOfRun(run).targetSpeed,
    passedReads: passSeries(run, "Reads"),
    passedBases: passSeries(run, "Bases"),
    barcodes: barcodeRows(run),
  };
}
