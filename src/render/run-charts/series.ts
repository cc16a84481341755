import { scanSurvival } from "../../metrics/half-life.ts";
import type { FlowCellType } from "../../model/flow-cell.ts";
import { largest } from "../../model/numbers.ts";
import type { LengthBin, Lengths, TimelineBin } from "../../model/raw-metrics.ts";
import type { ReportLengths } from "../../model/report-detail.ts";
import type { RunReport } from "../../model/run-report.ts";
import type { ReadMetrics } from "../../model/summary-metrics.ts";
import { BIN_SECONDS } from "../../model/times.ts";
import type { ChannelTime } from "../../qc/channel-time.ts";
import type { PoreHalfLife } from "../../qc/pore-half-life.ts";
import type { RunResult } from "../../qc/result.ts";
import { flowCellTypeOf, readMetricsOf, soleOccupancyOf } from "../../qc/run-facts.ts";
import { type CalledSeries, calledSeries } from "./called-series.ts";
import { type DeviceSeries, deviceSeries } from "./device-series.ts";
import { type MapSeries, mapSeries } from "./map-series.ts";
import { fromOrigin, type Point, pointsOf, runningTotal } from "./points.ts";
import { fullerOf, readSourceOf, type SourceName, sourceOfBasecalls, sourceOfReads } from "./sources.ts";

export interface LengthSeries {
  source: SourceName;
  /** A report's bins are equally wide, hold no counts of reads, and leave out the longest reads. */
  groups: { label: string; n50: number | null; histogram: LengthBin[] }[];
}

/** Running totals, by each source that has them. */
export type YieldSeries = Record<"raw" | "summary" | "report", Point[]>;

/** All that a run's charts need, as compact JSON: the page embeds it and builds the same specs as the workbook. */
export interface RunSeries extends CalledSeries, DeviceSeries {
  reportFormat: RunReport["format"] | null;
  /** What gave the map, the active channels and the end reasons. */
  readSource: SourceName | null;
  hasRaw: boolean;
  hasChannels: boolean;
  flowCellType: FlowCellType | null;
  /** Where the time axes end. */
  endSeconds: number;
  channelTime: ChannelTime | null;
  map: MapSeries | null;
  /** By the start of each timeline bin. */
  activeChannels: Point[];
  activePores: Point[];
  survival: Point[];
  halfLife: PoreHalfLife | null;
  poreScans: Point[];
  /** By the middle of each timeline bin that has a value. */
  openPorePa: Point[];
  noisePa: Point[];
  bases: YieldSeries;
  reads: YieldSeries;
  lengths: LengthSeries | null;
  calledLengths: LengthSeries | null;
  endReasonSource: SourceName;
  /** Commonest first. `overTime` is in step with `activeChannels`, and empty for a report's counts. */
  endReasons: { label: string; reads: number; overTime: number[] }[];
}

function lengthsOfReads(source: SourceName, byLabel: Record<string, Lengths | null>): LengthSeries | null {
  const groups = Object.entries(byLabel).flatMap(([label, group]) =>
    group ? { label, n50: group.n50, histogram: group.histogram.filter((bin) => bin.reads > 0) } : [],
  );
  return groups.length > 0 ? { source, groups } : null;
}

function lengthsOfReport(label: string, lengths?: ReportLengths | null, n50?: number | null): LengthSeries | null {
  if (!lengths) return null;
  const bins = lengths.bases.map((bases, at) => ({
    from: lengths.edges[at],
    to: lengths.edges[at + 1],
    reads: 0,
    bases,
  }));
  return { source: "report", groups: [{ label, n50: n50 ?? null, histogram: bins.filter(({ bases }) => bases > 0) }] };
}

function lengthSeries(run: RunResult, reads: ReadMetrics | null): Pick<RunSeries, "lengths" | "calledLengths"> {
  const { report, basecalls } = run;
  const split = reads?.adaptiveSampling;
  const groups: Record<string, Lengths | null> = split
    ? { Kept: split.kept, Rejected: split.rejected }
    : { All: reads?.lengths ?? null };
  return {
    lengths:
      (reads && lengthsOfReads(sourceOfReads(run, reads), groups)) ??
      lengthsOfReport("All", report?.estimatedLengths, report?.n50),
    calledLengths: fullerOf(
      run,
      lengthsOfReport("Passed", report?.basecalledLengths, report?.passedN50),
      basecalls && lengthsOfReads(sourceOfBasecalls(basecalls), { All: basecalls.lengths }),
    ),
  };
}

function endReasonSeries(run: RunResult, reads: ReadMetrics | null): Pick<RunSeries, "endReasons" | "endReasonSource"> {
  const reasons = reads?.endReasons
    ? Object.entries(reads.endReasons).map(([label, reason]) => ({
        label,
        reads: reason.reads,
        overTime: (reads.timeline ?? []).map((bin) => Number(bin.endReasons?.[label]) || 0),
      }))
    : Object.entries(run.report?.endReasons ?? {}).map(([label, count]) => ({ label, reads: count, overTime: [] }));
  return {
    endReasonSource: reads?.endReasons ? sourceOfReads(run, reads) : "report",
    endReasons: reasons.filter((reason) => reason.reads > 0).sort((a, b) => b.reads - a.reads),
  };
}

function byBin(
  reads: ReadMetrics | null,
  offset: number,
  value: (bin: TimelineBin) => number | null | undefined,
): Point[] {
  const bins = reads?.timeline ?? [];
  return pointsOf(
    bins.map((bin) => bin.startSeconds + offset),
    bins.map(value),
  );
}

function yieldSeries({ raw, sequencingSummary, report }: RunResult, key: "reads" | "estimatedBases"): YieldSeries {
  const totals = (reads: ReadMetrics | null): Point[] => {
    const bins = reads?.timeline ?? [];
    const end = reads?.lastReadSeconds ?? Number.POSITIVE_INFINITY;
    return runningTotal(
      bins.map((bin) => Math.min(bin.startSeconds + BIN_SECONDS, end)),
      bins.map((bin) => bin[key]),
    );
  };
  return {
    raw: totals(raw),
    summary: totals(sequencingSummary),
    report: fromOrigin((report?.yieldOverTime ?? []).map((snapshot) => [snapshot.seconds, snapshot[key]])),
  };
}

/** For a run without signal, the series that its reads can give. */
function occupancySeries(run: RunResult, reads: YieldSeries): Partial<RunSeries> {
  const occupancy = soleOccupancyOf(run);
  if (!occupancy) return {};
  const { timeline } = occupancy;
  const ends = timeline.map(({ startSeconds }) => startSeconds + BIN_SECONDS);
  return {
    hasChannels: true,
    activeChannels: timeline.map(({ startSeconds, activeChannels }) => [startSeconds, activeChannels]),
    reads: {
      ...reads,
      raw: runningTotal(
        ends,
        timeline.map((bin) => bin.reads),
      ),
    },
  };
}

function survivalSeries({ report }: RunResult, reads: ReadMetrics | null): Point[] {
  const scanned = scanSurvival(report?.poreScans ?? []);
  if (scanned) return scanned.curve.map(({ seconds, pores }) => [seconds, Math.round(pores)]);
  return (reads?.pores?.survival ?? []).map(({ startSeconds, pores }) => [startSeconds, pores]);
}

function lastSecond(series: Omit<RunSeries, "endSeconds">): number {
  const { reads, poreScans, speed, qScore, passedReads, temperature, voltage, activeChannels, states } = series;
  const curves = [...Object.values(reads), poreScans, speed?.median, qScore?.median, passedReads?.passed];
  return largest([
    ...[...curves, temperature, voltage].map((points) => points?.at(-1)?.[0] ?? 0),
    ...activeChannels.slice(-1).map(([seconds]) => seconds + BIN_SECONDS),
    states.columns.at(-1)?.until ?? 0,
    60,
  ]);
}

export function runSeries(run: RunResult): RunSeries {
  const { raw, report } = run;
  const reads = readMetricsOf(run);
  const series = {
    reportFormat: report?.format ?? null,
    readSource: readSourceOf(run),
    hasRaw: raw !== null,
    hasChannels: Boolean(reads?.channels?.length),
    flowCellType: flowCellTypeOf(run),
    channelTime: run.channelTime,
    map: mapSeries(run),
    activeChannels: byBin(reads, 0, (bin) => bin.activeChannels),
    activePores: byBin(reads, 0, (bin) => bin.activePores),
    survival: survivalSeries(run, reads),
    halfLife: run.poreHalfLife,
    poreScans: (report?.poreScans ?? []).flatMap(({ seconds, activePores }): Point[] =>
      seconds === null ? [] : [[seconds, activePores]],
    ),
    openPorePa: byBin(raw, BIN_SECONDS / 2, (bin) => bin.openPorePa),
    noisePa: byBin(raw, BIN_SECONDS / 2, (bin) => bin.signal?.noisePa),
    bases: yieldSeries(run, "estimatedBases"),
    reads: yieldSeries(run, "reads"),
    ...lengthSeries(run, reads),
    ...endReasonSeries(run, reads),
    ...calledSeries(run),
    ...deviceSeries(report),
  };
  const all = { ...series, ...occupancySeries(run, series.reads) };
  return { ...all, endSeconds: lastSecond(all) };
}
