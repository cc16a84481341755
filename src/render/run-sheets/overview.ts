import type { Problem } from "../../model/errors.ts";
import { groupBy } from "../../model/groups.ts";
import { counted } from "../../model/words.ts";
import { headline, headlineSources } from "../../qc/headline.ts";
import type { Check, Finding, QcResult } from "../../qc/result.ts";
import { manualSection } from "../manual.ts";
import { FINDING_CHARTS } from "../run-charts/finding-charts.ts";
import { RUN_CHARTS } from "../run-charts/topics.ts";
import { type LabelledRun, URGENCY } from "../run-labels.ts";
import type { Sheet, SheetBlock, TableBlock } from "../sheet.ts";
import { decodedSignal, verdictCounts } from "../wording.ts";
import {
  column,
  ONE_PLACE,
  per,
  percentColumn,
  type SheetColumn,
  STATUS,
  THREE_PLACES,
  TWO_PLACES,
  table,
  WHOLE,
} from "./columns.ts";
import { sheetOfChart } from "./pictures.ts";

const RUN_COLUMNS: SheetColumn<LabelledRun>[] = [
  column("Run", (run) => run.label),
  column("Verdict", (run) => run.verdict, STATUS),
  column("Cross-check", (run) => run.crossCheck.status, STATUS),
  column("Findings", (run) => run.findings.length, WHOLE),
  column("Start (UTC)", (run) => (run.startTime ? new Date(run.startTime) : null)),
  column("Source", (run) => headline(run).source),
  column("Output (Gb)", (run) => per(headline(run).bases, 1e9), THREE_PLACES),
  column("Reads", (run) => headline(run).reads, WHOLE),
  column("N50 (kb)", (run) => per(headline(run).n50, 1e3), TWO_PLACES),
  column("Pores at first scan", (run) => headline(run).startingPores, WHOLE),
  column("Raw reads", ({ raw }) => raw?.reads, WHOLE),
  column("Raw active channels", ({ raw }) => raw?.activeChannels, WHOLE),
  column("Signal decoded (%)", ({ raw }) => percentColumn(raw?.signalShare), ONE_PLACE),
  column("Sample", (run) => run.sampleName),
  column("Flow cell", (run) => run.flowCellId),
  column("Experiment", (run) => run.experimentName),
  column("Acquisition ID", (run) => run.acquisitionId),
  column("Not assessed", (run) => run.notAssessed.length, WHOLE),
  column("Time sequencing (%)", (run) => percentColumn(run.channelTime?.sequencing), ONE_PLACE),
  column("Loss points to", (run) => run.channelTime?.pointsTo),
  column("Source of output", (run) => (headline(run).bases === null ? null : headlineSources(run).bases)),
];

/** Checks compare counts in the billions, but also hours with decimals. */
const ANY_SIZE = "[>=1000]#,##0;General";

const CHECK_COLUMNS: SheetColumn<Check & { run: string }>[] = [
  column("Run", (check) => check.run),
  column("Check", (check) => check.name),
  column("Status", (check) => check.status, STATUS),
  column("Report", (check) => check.report, ANY_SIZE),
  column("Raw", (check) => check.raw, ANY_SIZE),
  column("Tolerance", (check) => check.tolerance),
  column("If it differs", (check) => (check.severity === "fail" ? "fails the run" : "only warns")),
  column("Detail", (check) => check.detail),
];

const FINDING_COLUMNS: SheetColumn<Finding & { run: string }>[] = [
  column("Run", (finding) => finding.run),
  column("Severity", (finding) => finding.severity, STATUS),
  column("Code", (finding) => finding.code),
  column("What happened and what to do", (finding) => finding.message),
  column("Chart", ({ code }) => RUN_CHARTS.get(FINDING_CHARTS.get(code) ?? "")?.title),
  column("Chart's place", ({ code }) => sheetOfChart(FINDING_CHARTS.get(code) ?? "") ?? "report.html"),
  column("In the manual", ({ code }) => manualSection(code)),
];

const NOT_ASSESSED_COLUMNS: SheetColumn<{ run: string; reason: string; codes: string[] }>[] = [
  column("Run", (row) => row.run),
  column("Because", (row) => row.reason),
  column("Findings", (row) => row.codes.join(", ")),
];

const PROBLEM_COLUMNS: SheetColumn<Problem>[] = [
  column("File", (problem) => problem.path),
  column("Problem", (problem) => problem.code),
  column("Detail", (problem) => problem.message),
];

function listSheet(name: string, description: string, list: TableBlock, whenEmpty: string): Sheet {
  const blocks: SheetBlock[] = list.rows.length > 0 ? [list] : [list, { kind: "note", text: whenEmpty }];
  return { name, description, blocks };
}

/** The overview, then the cross-check, findings, problems and what was not assessed. */
export function overviewSheets(result: QcResult, runs: readonly LabelledRun[]): Sheet[] {
  const { problems } = result;
  const unread = problems.length > 0 ? ` ${counted(problems.length, "problem")} with input files: see Problems.` : "";
  const overview: Sheet = {
    name: "Overview",
    description: "A row for each run",
    blocks: [
      { kind: "note", text: `${counted(runs.length, "run")}: ${verdictCounts(result)}`, heading: true },
      { kind: "note", text: `${decodedSignal(runs)}${unread}` },
      { kind: "note", text: "An index of the sheets follows the table." },
      table(RUN_COLUMNS, runs),
      { kind: "index" },
    ],
  };
  const checks = runs.flatMap((run) => run.crossCheck.checks.map((check) => ({ run: run.label, ...check })));
  const findings = runs
    .toSorted((a, b) => URGENCY[a.verdict] - URGENCY[b.verdict])
    .flatMap((run) => run.findings.map((finding) => ({ run: run.label, ...finding })));
  const gaps = runs.flatMap(({ label, notAssessed }) =>
    [...groupBy(notAssessed, ({ reason }) => reason).values()].map((group) => ({
      run: label,
      reason: group[0].reason,
      codes: group.map(({ code }) => code),
    })),
  );
  return [
    overview,
    listSheet(
      "Cross-check",
      "What MinKNOW's report records against what the raw files hold",
      table(CHECK_COLUMNS, checks),
      "Nothing was checked: that needs a run's report and its raw files.",
    ),
    listSheet(
      "Findings",
      "What went wrong in each run, and what to do",
      table(FINDING_COLUMNS, findings),
      "No findings.",
    ),
    listSheet(
      "Problems",
      "Input files that could not be read whole",
      table(PROBLEM_COLUMNS, problems),
      "Every input was read whole.",
    ),
    listSheet(
      "Not assessed",
      "The findings that a run's files could not be judged for; its verdict says nothing of them",
      table(NOT_ASSESSED_COLUMNS, gaps),
      "Every finding was assessed.",
    ),
  ];
}
