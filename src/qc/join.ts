import { summariseStoredCalls } from "../metrics/stored-call-tally.ts";
import { type ClosedRun, closeRun, summariseClosed, type TalliedRun } from "../metrics/summarise.ts";
import { summariseBasecalls, type TalliedBasecalls } from "../metrics/summarise-basecalls.ts";
import { summariseSummary, summaryIdentity, type TalliedSummary } from "../metrics/summarise-summary.ts";
import { tableFrom } from "../metrics/table-from.ts";
import { TOTALS } from "../metrics/totals.ts";
import type { BasecallMetrics } from "../model/basecall-metrics.ts";
import { ascending } from "../model/order.ts";
import type { RawMetrics } from "../model/raw-metrics.ts";
import type { RunReport } from "../model/run-report.ts";
import { isoFromText } from "../model/times.ts";
import { isPacked, packDetail } from "./packed-detail.ts";
import { ReportIndex } from "./report-index.ts";
import type { JoinedRun } from "./result.ts";

/** Some 150 PromethION runs, or 300 MB of objects. */
const PLAIN_DETAIL_ROWS = 500_000;

export interface RunIds {
  acquisitionId: string;
  /** The whole id, or the start that file names show. */
  protocolRunId: string | null;
}

export function idsOfRun({ acquisitionId, identity }: Pick<TalliedRun, "acquisitionId" | "identity">): RunIds {
  return { acquisitionId, protocolRunId: identity.protocolRunId };
}

/** All that is kept of a run's raw files. */
export interface SummarisedRun extends Pick<TalliedRun, "acquisitionId" | "identity"> {
  metrics: RawMetrics;
  storedCalls: BasecallMetrics | null;
  lowestSampleRate: number;
}

/** `report` is the one that `RunJoiner.reportOf` gives. */
export function summariseRaw(run: ClosedRun, report: RunReport | null): SummarisedRun {
  const metrics = summariseClosed(run, report);
  return {
    acquisitionId: run.acquisitionId,
    identity: run.identity,
    metrics,
    storedCalls: summariseStoredCalls(run.tally.storedCalls, metrics),
    lowestSampleRate: tableFrom(TOTALS, run.tally.tables.totals).total()[TOTALS.lowestRate],
  };
}

/** The sources of one run. Any may be absent. */
export interface RunSources extends RunIds {
  raw?: SummarisedRun;
  summary?: TalliedSummary;
  summaryBasecalls?: TalliedBasecalls | null;
  /** The basecalls in files of reads. */
  reads?: TalliedBasecalls | null;
}

/** Files of reads take the place of a summary's basecalls, except for the times, which they lack. */
function withReads(fromSummary: BasecallMetrics | null, reads: TalliedBasecalls): BasecallMetrics {
  return { ...summariseBasecalls(reads), speed: fromSummary?.speed ?? null, timeline: fromSummary?.timeline ?? null };
}

function join(
  { acquisitionId, raw, summary, summaryBasecalls, reads }: RunSources,
  report: RunReport | null,
): JoinedRun {
  const identities = [report, raw?.identity, summary && summaryIdentity(summary)];
  const first = (name: "flowCellId" | "sampleName" | "experimentName"): string | null =>
    identities.find((identity) => identity?.[name] != null)?.[name] ?? null;
  const reportedStart = report && (report.dataStartTime ?? report.acquisitionStartTime);
  const called = summaryBasecalls ? summariseBasecalls(summaryBasecalls) : null;
  return {
    acquisitionId,
    flowCellId: first("flowCellId"),
    sampleName: first("sampleName"),
    experimentName: first("experimentName"),
    startTime: isoFromText(reportedStart) ?? raw?.identity.startTime ?? isoFromText(report?.protocolStartTime),
    report,
    raw: raw?.metrics ?? null,
    sequencingSummary: summary ? summariseSummary(summary, report, raw?.identity ?? null) : null,
    basecalls: reads ? withReads(called, reads) : (called ?? raw?.storedCalls ?? null),
  };
}

/** Pairs reports and tallies by acquisition. A tally is summarised as it arrives, so that it need not be kept. */
export class RunJoiner {
  readonly #reports: ReportIndex;
  readonly #runs = new Map<string, JoinedRun>();
  #detailRows = 0;

  constructor(reports: readonly RunReport[]) {
    this.#reports = new ReportIndex(reports);
  }

  reportOf({ acquisitionId, protocolRunId }: RunIds): RunReport | null {
    return this.#reports.claim(acquisitionId, protocolRunId);
  }

  summarise(run: TalliedRun): SummarisedRun {
    return summariseRaw(closeRun(run), this.reportOf(idsOfRun(run)));
  }

  add(sources: RunSources): JoinedRun {
    const joined = join(sources, this.reportOf(sources));
    for (const metrics of [joined.raw, joined.sequencingSummary]) {
      if (!metrics || isPacked(metrics)) continue;
      this.#detailRows += (metrics.channels?.length ?? 0) + (metrics.timeline?.length ?? 0);
      if (this.#detailRows > PLAIN_DETAIL_ROWS) packDetail(metrics);
    }
    this.#runs.set(sources.acquisitionId, joined);
    return joined;
  }

  /** Adds a run that an earlier joiner made from the same sources. */
  addJoined(run: JoinedRun): void {
    this.#runs.set(run.acquisitionId, run);
  }

  /** The runs that only a report has shown so far. */
  reportedRuns(): RunIds[] {
    return this.#reports
      .unclaimed()
      .flatMap(([, { acquisitionId, protocolRunId }]) => (acquisitionId ? { acquisitionId, protocolRunId } : []));
  }

  /** Reads that name no run can only be those of the one run there is. To be called last. */
  addUnnamedReads(reads: TalliedBasecalls): void {
    const [only, ...others] = this.finish();
    if (only && others.length === 0 && only.basecalls?.source !== "reads")
      only.basecalls = withReads(only.basecalls?.source === "rawFiles" ? null : only.basecalls, reads);
    else this.add({ acquisitionId: "unidentified_basecalls", protocolRunId: null, reads });
  }

  /** By start time, unknown ones last, then by id. */
  finish(): JoinedRun[] {
    for (const [id, report] of this.#reports.unclaimed()) {
      if (!this.#runs.has(id)) this.#runs.set(id, join({ acquisitionId: id, protocolRunId: null }, report));
    }
    return [...this.#runs.values()].sort(
      (a, b) => ascending(a.startTime ?? "~", b.startTime ?? "~") || ascending(a.acquisitionId, b.acquisitionId),
    );
  }
}
