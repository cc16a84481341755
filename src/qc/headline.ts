import type { JoinedRun } from "./result.ts";

export interface Headline {
  /** `both` (report and raw files), `report`, `raw`, `summary` or `basecalls`. */
  source: string | null;
  bases: number | null;
  reads: number | null;
  n50: number | null;
  startingPores: number | null;
}

function sourceOf({ report, raw, sequencingSummary }: JoinedRun): string {
  if (report) return raw ? "both" : "report";
  return raw ? "raw" : sequencingSummary ? "summary" : "basecalls";
}

/** Old files that hold events and basecalls but no signal have no raw reads to give figures. */
function rawWithSignal({ raw, basecalls }: JoinedRun): JoinedRun["raw"] {
  return raw?.reads === 0 && raw.readsWithoutSignal && basecalls ? null : raw;
}

/** Without raw files, basecalled lengths are better than a summary's estimates. */
function standIn(run: JoinedRun): Pick<Headline, "bases" | "reads" | "n50"> {
  const { sequencingSummary, basecalls } = run;
  const raw = rawWithSignal(run);
  const reads = raw ?? sequencingSummary;
  const called = raw ? null : basecalls;
  return {
    bases: called?.bases ?? reads?.estimatedBases ?? null,
    reads: reads?.reads ?? called?.reads ?? null,
    n50: called?.n50 ?? reads?.trimmedN50 ?? reads?.n50 ?? null,
  };
}

/** A run's main figures, unrounded. They are the report's, or the next source's where there is no JSON report. */
export function headline(run: JoinedRun): Headline {
  const { report } = run;
  const other = report?.format === "json" ? null : standIn(run);
  return {
    source: sourceOf(run),
    bases: report?.estimatedBases ?? other?.bases ?? null,
    reads: report?.reads ?? other?.reads ?? null,
    n50: report?.n50 ?? other?.n50 ?? null,
    startingPores: report?.poreScans[0]?.activePores ?? null,
  };
}

/** What gave each figure of the headline, in words. */
export function headlineSources(run: JoinedRun): Record<Exclude<keyof Headline, "source">, string> {
  const { report, sequencingSummary, basecalls } = run;
  const raw = rawWithSignal(run);
  const reads = raw ? "raw files" : sequencingSummary ? "sequencing summary" : "basecalls";
  const called = basecalls?.source === "sequencingSummary" ? "summary, basecalled" : "basecalls";
  const ofBases = (reported: number | null | undefined): string => {
    if (reported != null) return "report, estimated";
    return basecalls && !raw ? called : `${raw ? reads : "summary"}, estimated`;
  };
  return {
    bases: ofBases(report?.estimatedBases),
    reads: report?.reads == null ? reads : "report",
    n50: ofBases(report?.n50),
    startingPores: "report",
  };
}
