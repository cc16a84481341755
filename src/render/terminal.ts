import type { BasecallMetrics } from "../model/basecall-metrics.ts";
import { groupBy } from "../model/groups.ts";
import type { RawMetrics } from "../model/raw-metrics.ts";
import type { RunReport } from "../model/run-report.ts";
import type { ReadMetrics, SequencingSummaryMetrics } from "../model/summary-metrics.ts";
import { counted, hours, some, whole } from "../model/words.ts";
import type { ChannelTime } from "../qc/channel-time.ts";
import { headline } from "../qc/headline.ts";
import { HALF_LIFE_SOURCES, type PoreHalfLife } from "../qc/pore-half-life.ts";
import type { Finding, QcResult, RunResult } from "../qc/result.ts";
import { manualSection } from "./manual.ts";
import { decodedSignal, verdictCounts } from "./wording.ts";

/** More runs than this take a line each. */
const DETAILED_RUNS = 4;
const LISTED_RUNS = 60;
const SHOWN_END_REASONS = 3;
const SHOWN_BARCODES = 4;

const count = (value: number | null): string => (value === null ? "NA" : whole(value));
const percent = (share: number): string => `${share > 0 && share < 0.001 ? "<0.1" : (100 * share).toFixed(1)}%`;
const listed = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(", ");

function bases(value: number | null | undefined): string {
  if (value === null || value === undefined) return "NA";
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  return `${(value / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${["b", "kb", "Mb", "Gb", "Tb"][power]}`;
}

function signalLine({ signal, signalShare }: RawMetrics): string {
  if (!signal) return "not decoded";
  return listed(
    `${signalShare === 1 ? "all" : percent(Math.min(signalShare, 0.999))} decoded`,
    signal.meanPa !== null && `mean ${signal.meanPa.toFixed(1)} pA`,
    signal.noisePa !== null && `noise ${signal.noisePa.toFixed(1)} pA`,
  );
}

function activityLines(
  metrics: ReadMetrics & Partial<Pick<RawMetrics, "openPore" | "occupancyWithoutSignal">>,
): [string, string][] {
  const { activePores, endReasons, openPore } = metrics;
  const activeChannels = metrics.activeChannels ?? metrics.occupancyWithoutSignal?.channels.length ?? null;
  const poreLine = listed(
    activeChannels === null ? "no channels recorded" : counted(activeChannels, "channel"),
    activePores !== null && `at least ${counted(activePores, "pore")}`,
    openPore && `open pore ${openPore.meanPa.toFixed(0)} pA`,
  );
  const endings = Object.entries(endReasons ?? {})
    .sort(([, a], [, b]) => b.reads - a.reads)
    .slice(0, SHOWN_END_REASONS)
    .map(([label, { reads }]) => `${label} ${percent(reads / metrics.reads)}`);
  return [
    ["Active", poreLine],
    ["End reasons", listed(...endings)],
  ];
}

function rawLines(raw: RawMetrics): [string, string][] {
  const yieldLine = listed(
    `${counted(raw.reads, "read")} in ${counted(raw.files, "file")}`,
    raw.estimateMethod && `${bases(raw.estimatedBases)} estimated from ${raw.estimateMethod}`,
    raw.n50 !== null && `N50 ${bases(raw.n50)}`,
    raw.readsWithoutSignal !== undefined && `${counted(raw.readsWithoutSignal, "further read")} without signal`,
    raw.duplicateReads > 0 && `${counted(raw.duplicateReads, "duplicate")} left out`,
  );
  return [["Raw data", yieldLine], ...activityLines(raw), ["Signal", signalLine(raw)]];
}

function summaryLines(summary: SequencingSummaryMetrics, hasRaw: boolean): [string, string][] {
  const { reads, splitReads, comparison, isMinknowOwn, dialect, duplicateReads, otherPaths } = summary;
  const line = listed(
    `${counted(reads, "read")} in ${isMinknowOwn ? "MinKNOW's own summary" : `${dialect === "other" ? "a" : `the ${dialect}`} summary`}`,
    splitReads > 0 && `${whole(splitReads)} split`,
    comparison && `${whole(comparison.found)} found in the raw files`,
    duplicateReads > 0 && `${counted(duplicateReads, "repeated row")} left out`,
    otherPaths.length > 0 && `${counted(otherPaths.length, "further file")} set aside`,
  );
  return [["Summary", line], ...(hasRaw ? [] : activityLines(summary))];
}

function basecallLines(basecalls: BasecallMetrics): [string, string][] {
  const { reads, n50, medianQ, speed, passed, duplexReads, duplicateReads, paths, otherPaths, barcodes } = basecalls;
  const places = { reads: counted(paths.length, "file"), sequencingSummary: "the summary", rawFiles: "the raw files" };
  const line = listed(
    `${counted(reads, "read")} in ${places[basecalls.source]}`,
    bases(basecalls.bases),
    n50 !== null && `N50 ${bases(n50)}`,
    medianQ !== null && `median Q ${medianQ.toFixed(1)}`,
    speed && `${whole(speed.median)} bases/s`,
    passed && `${percent(passed.reads / reads)} passed`,
    duplexReads > 0 && `${whole(duplexReads)} duplex`,
    duplicateReads > 0 && `${counted(duplicateReads, "repeat")} left out`,
    basecalls.source === "reads" && otherPaths.length > 0 && `${counted(otherPaths.length, "further file")} set aside`,
  );
  const shares = barcodes
    ?.toSorted((a, b) => b.reads - a.reads)
    .map((each) => `${each.barcode} ${percent(each.reads / reads)}`);
  return [
    ["Basecalls", line],
    ["Barcodes", some(shares ?? [], SHOWN_BARCODES)],
  ];
}

const REPORT_FORMS = { md: "in Markdown", csv: "in tables", html: "in HTML" };

function reportLine(report: RunReport): string {
  return listed(
    report.format !== "json" && REPORT_FORMS[report.format],
    `${count(report.reads)} reads`,
    bases(report.estimatedBases),
    (report.format === "json" || report.n50 !== null) && `N50 ${bases(report.n50)}`,
    report.poreScans.length > 0 && `${count(report.poreScans[0].activePores)} pores at the first scan`,
  );
}

function halfLifeLine({ seconds, source, survivingShare, observedSeconds }: PoreHalfLife): string {
  const left = `not reached: ${percent(survivingShare)} of pores left after ${hours(observedSeconds)} h`;
  return `${seconds === null ? left : `${hours(seconds)} h`}, by ${HALF_LIFE_SOURCES[source]}`;
}

function channelTimeLine({ sequencing, waiting, blocked, dead, pointsTo }: ChannelTime): string {
  const shares = listed(
    `${percent(sequencing)} sequencing`,
    blocked === null
      ? `${percent(waiting)} waiting or blocked`
      : `${percent(waiting)} waiting, ${percent(blocked)} blocked`,
    `${percent(dead)} dead`,
  );
  return pointsTo ? `${shares}; the largest loss points to the ${pointsTo}` : shares;
}

function findingLines({ severity, code, message }: Finding): [string, string][] {
  return [
    [`[${severity}]`, `${code}: ${message}`],
    ["", `In the manual: ${manualSection(code)}`],
  ];
}

/** A line for each reason, of which the first has the label. */
function notAssessedLines({ notAssessed }: RunResult): [string, string][] {
  return Array.from(
    groupBy(notAssessed, ({ reason }) => reason),
    ([reason, entries], at) => [
      at === 0 ? "Not assessed" : "",
      `${listed(...entries.map(({ code }) => code))}: ${reason}`,
    ],
  );
}

const startOf = (run: RunResult): string => run.startTime?.slice(0, 16).replace("T", " ") ?? "NA";

function runBlock(run: RunResult): string {
  const rows: [string, string][] = [
    [
      "Acquisition",
      listed(
        run.acquisitionId,
        run.startTime && `started ${startOf(run)} UTC`,
        run.state === "running" && "still running",
      ),
    ],
    ["Report", run.report ? reportLine(run.report) : "none"],
    ...(run.raw ? rawLines(run.raw) : [["Raw data", "none"] satisfies [string, string]]),
    ...(run.sequencingSummary ? summaryLines(run.sequencingSummary, run.raw !== null) : []),
    ...(run.basecalls ? basecallLines(run.basecalls) : []),
    ["Half-life", run.poreHalfLife ? halfLifeLine(run.poreHalfLife) : ""],
    ["Channel time", run.channelTime ? channelTimeLine(run.channelTime) : ""],
    ["Cross-check", run.crossCheck.status],
    ...run.findings.flatMap(findingLines),
    ...notAssessedLines(run),
  ];
  const title = `${listed(run.flowCellId, run.sampleName) || run.acquisitionId}: ${run.verdict.toUpperCase()}`;
  return [title, ...rows.filter(([, text]) => text).map(([label, text]) => `  ${label.padEnd(12)} ${text}`)].join("\n");
}

const TABLE_COLUMNS: { header: string; isNumber?: boolean; cell(run: RunResult): string }[] = [
  { header: "Flow cell", cell: (run) => run.flowCellId ?? run.acquisitionId.slice(0, 8) },
  { header: "Sample", cell: (run) => run.sampleName?.replace(/^(.{19}).{2,}$/su, "$1…") ?? "NA" },
  { header: "Started", cell: (run) => startOf(run).slice(0, 10) },
  { header: "Source", cell: (run) => headline(run).source ?? "NA" },
  { header: "Reads", isNumber: true, cell: (run) => count(headline(run).reads) },
  { header: "Bases", isNumber: true, cell: (run) => bases(headline(run).bases) },
  { header: "N50", isNumber: true, cell: (run) => bases(headline(run).n50) },
  { header: "Cross-check", cell: (run) => run.crossCheck.status },
  { header: "Verdict", cell: (run) => run.verdict },
  { header: "Not assessed", isNumber: true, cell: (run) => count(run.notAssessed.length) },
  { header: "Findings", cell: ({ findings }) => some([...new Set(findings.map(({ code }) => code))], 2) },
];

function runTable(runs: RunResult[]): string {
  // In a long cohort the runs in trouble are the ones to see.
  const rank = (run: RunResult): number => ["fail", "warn", "pass"].indexOf(run.verdict);
  const shown = runs.length > LISTED_RUNS ? runs.toSorted((a, b) => rank(a) - rank(b)).slice(0, LISTED_RUNS) : runs;
  const columns = TABLE_COLUMNS.map(({ header, isNumber, cell }) => {
    const cells = [header, ...shown.map(cell)];
    const width = Math.max(...cells.map(({ length }) => length));
    return cells.map((text) => (isNumber ? text.padStart(width) : text.padEnd(width)));
  });
  const lines = columns[0].map((_, row) =>
    columns
      .map((cells) => cells[row])
      .join("  ")
      .trimEnd(),
  );
  const finding = shown.flatMap(({ findings }) => findings).at(0);
  return [
    ...lines,
    ...(shown.length < runs.length ? [`… and ${counted(runs.length - shown.length, "more run")}`] : []),
    ...(finding ? [`The manual has a section for each finding, such as ${manualSection(finding.code)}`] : []),
  ].join("\n");
}

function totalLine(result: QcResult): string {
  const damaged = new Set(result.problems.map(({ path }) => path)).size;
  const unread = damaged > 0 ? ` ${counted(damaged, "input")} could not be read whole.` : "";
  return `${counted(result.runs.length, "run")}: ${verdictCounts(result)}. ${decodedSignal(result.runs)}${unread}`;
}

/** A short account of a result: a block a run for a few runs, else a line a run. */
export function terminalSummary(result: QcResult): string {
  const { runs } = result;
  return `${[...(runs.length > DETAILED_RUNS ? [runTable(runs)] : runs.map(runBlock)), totalLine(result)].join("\n\n")}\n`;
}
