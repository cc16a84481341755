import { groupBy } from "../../model/groups.ts";
import { counted, some, whole } from "../../model/words.ts";
import type { Check, RunResult } from "../../qc/result.ts";
import { manualSection } from "../../render/manual.ts";
import type { CheckResult, ProofLevel, RunCopy } from "./result.ts";

/** With more runs than this, one that is complete takes a single line, and its findings. */
const DETAILED_RUNS = 4;
const HEADERS = ["Check", "Report", "Raw files", "Tolerance", "Status"];

function cell(value: Check["report"]): string {
  return typeof value === "number" ? whole(value) : (value ?? "NA");
}

function statusOf({ status, severity }: Check): string {
  if (status !== "mismatch") return status;
  return severity === "fail" ? "MISMATCH" : "mismatch (warning)";
}

/** A row a check; a detail goes under its row, unless an earlier row had the same. */
function checkLines(checks: readonly Check[]): string[] {
  const rows = checks.map((check) => [
    check.name,
    cell(check.report),
    cell(check.raw),
    check.tolerance,
    statusOf(check),
  ]);
  const widths = HEADERS.map((header, i) => Math.max(header.length, ...rows.map((row) => row[i].length)));
  const line = (row: string[]): string => `  ${row.map((text, i) => text.padEnd(widths[i])).join("  ")}`.trimEnd();
  const detailLines = ({ detail }: Check, index: number): string[] =>
    detail && checks[index - 1]?.detail !== detail ? [`      ${detail}`] : [];
  return [line(HEADERS), ...checks.flatMap((check, i) => [line(rows[i]), ...detailLines(check, i)])];
}

function nameOf({ flowCellId, sampleName, acquisitionId }: RunResult): string {
  return [flowCellId, sampleName, acquisitionId].filter(Boolean).join(", ");
}

function runBlock({ run, folder, proven }: RunCopy, isDetailed: boolean, isCompared: boolean): string {
  const { crossCheck, findings } = run;
  const isUnassessed = crossCheck.status === "not-assessed" && !isCompared;
  const state = proven ? "complete" : isUnassessed ? "NOT ASSESSED" : "FAILED";
  // Where the original or the lack of reads settles the matter, a table of checks that could not be made only misleads.
  const showsChecks = proven
    ? isDetailed && crossCheck.status === "match"
    : crossCheck.status === "mismatch" || !isCompared;
  const shown = findings.filter(
    ({ code }) => !((showsChecks || (proven && code === "cross-check-failed")) && code.startsWith("cross-check-")),
  );
  return [
    `${nameOf(run)} in ${folder}: ${state}`,
    ...(showsChecks ? checkLines(crossCheck.checks) : []),
    ...shown.map(({ severity, code, message }) => `  [${severity}] ${code}: ${message} (${manualSection(code)})`),
  ].join("\n");
}

function levelInWords(level: ProofLevel, { comparison }: CheckResult): string {
  return {
    empty: "it wrote no raw data, so none can be missing",
    counts: "counts agree with MinKNOW's",
    signal: "counts agree with MinKNOW's, and all signal decodes",
    reads: `every read matches the original's in id, samples, calibration and the fields that both hold`,
    bytes: comparison
      ? "every byte matches the original's"
      : "every byte of its raw and basecall files matches MinKNOW's digests",
  }[level];
}

/** A line for each level, which names the runs unless they are many. */
function levelLines(result: CheckResult): string[] {
  const proven = result.copies.filter((copy) => copy.proven);
  const isShared = (copy: RunCopy): boolean =>
    result.copies.some(({ run }) => run !== copy.run && run.acquisitionId === copy.run.acquisitionId);
  const label = (copy: RunCopy): string =>
    `${copy.run.flowCellId ?? copy.run.acquisitionId}${isShared(copy) ? ` in ${copy.folder}` : ""}`;
  return Array.from(
    groupBy(proven, (copy) => copy.proven),
    ([level, copies]) => {
      const names = copies.length > 8 ? counted(copies.length, "run") : some(copies.map(label));
      return `Proven for ${names}: ${levelInWords(level as ProofLevel, result)}.`;
    },
  );
}

function comparisonLines({ comparison }: CheckResult): string[] {
  if (!comparison) return [];
  const { against, identicalFiles, filesWithSameReads } = comparison;
  const reads = filesWithSameReads > 0 ? `, and ${counted(filesWithSameReads, "raw file")} read for read` : "";
  return [`Equal to ${against}: ${counted(identicalFiles, "file")} byte for byte${reads}.`];
}

function conclusion({ runs, copies, gaps, problems, verified, comparison }: CheckResult): string {
  const ofRuns = runs.length > 1 ? `${whole(runs.length)} runs` : "the run";
  const subject = copies.length > runs.length ? `${ofRuns}, in ${whole(copies.length)} copies,` : ofRuns;
  const all = copies.length > runs.length ? `${whole(copies.length)} copies` : counted(copies.length, "run");
  if (verified && comparison) {
    const { against, unprovenParts } = comparison;
    const limit = unprovenParts.length > 0 ? `, apart from: ${some(unprovenParts, 6)}` : "";
    return `Verified: the copy holds every file and read of ${against}${limit}.`;
  }
  if (verified) {
    return `Verified: all that MinKNOW recorded of ${subject} is accounted for.`;
  }
  const failed = copies.filter(({ proven }) => !proven).length;
  const damaged = new Set(problems.map(({ path }) => path)).size;
  const reasons = [
    ...(failed > 0 ? [`${whole(failed)} of ${all} failed or could not be assessed`] : []),
    ...(gaps.length > 0
      ? [`${counted(gaps.length, "thing")} ${gaps.length > 1 ? "are" : "is"} not accounted for`]
      : []),
    ...(damaged > 0 ? [`${counted(damaged, "input")} could not be read whole`] : []),
  ];
  return `NOT VERIFIED: ${reasons.join(", and ") || "no run was found"}. Keep the originals.`;
}

/** What `porescope check` prints. */
export function checkText(result: CheckResult): string {
  const { copies, gaps, notes, nextStep, verified, comparison } = result;
  const blocks = copies.map((copy) => runBlock(copy, copies.length <= DETAILED_RUNS, comparison !== null));
  const gapLines = gaps.map(({ code, message }) => `  [${code}] ${message}`);
  const closing = [
    ...levelLines(result),
    ...comparisonLines(result),
    ...notes,
    ...(verified && nextStep ? [nextStep] : []),
    conclusion(result),
  ];
  const gapBlock = gaps.length > 0 ? [["Not accounted for:", ...gapLines].join("\n")] : [];
  return `${[...blocks, ...gapBlock, closing.join("\n")].join("\n\n")}\n`;
}

/** The `check` field of `qc.json`. */
export function checkSummary({ verified, copies, gaps, comparison, notes }: CheckResult): object {
  const described = copies.map(({ run, folder, proven }) => ({ acquisitionId: run.acquisitionId, folder, proven }));
  return { verified, copies: described, gaps, comparison, notes };
}
