import { readReport } from "../formats/minknow/report.ts";
import { type Problem, toProblem, UsageError } from "../model/errors.ts";
import type { RunReport } from "../model/run-report.ts";
import type { ScannedRun } from "../scan/collector.ts";
import { discover } from "../scan/discover.ts";
import type { ScanContext } from "../scan/partial-file.ts";
import { type ScanOptions, scanFiles } from "../scan/scan.ts";
import { writeOutputs } from "../system/output-files.ts";
import { defaultThreads } from "../system/pool.ts";
import { RunJoiner } from "./join.ts";
import { judge } from "./judge.ts";
import type { QcResult } from "./result.ts";
import { readSideFiles } from "./run-files/gather.ts";
import { loadThresholds, type Thresholds } from "./thresholds.ts";

export interface AnalyseOptions extends ScanOptions {
  /** A table of limits that replace the default ones. */
  thresholds?: string;
  /** Verify the digests of MinKNOW's `output_hash` file, which reads every byte. */
  hashes?: boolean;
  /** Make it a problem if a `final_summary` or `output_hash` file belongs to no run that was found, as `check` does. */
  strict?: boolean;
}

export function readReports(paths: readonly string[], problems: Problem[]): RunReport[] {
  return paths.flatMap((path) => {
    try {
      return readReport(path);
    } catch (error) {
      problems.push(toProblem(path, error));
      return [];
    }
  });
}

/** Each once, in an order that does not depend on how the work was split. */
function tidyProblems(problems: Problem[]): Problem[] {
  const byText = new Map(problems.map((problem) => [`${problem.path}\0${problem.code}\0${problem.message}`, problem]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, problem]) => problem);
}

/** Refuses bad options before the long work starts, and gives the limits to judge by. */
export async function checkOptions({ threads, signalMode, thresholds }: AnalyseOptions): Promise<Thresholds> {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new UsageError(`threads must be a whole number, 1 or more, not ${threads}`);
  }
  if (signalMode !== undefined && !["none", "sample", "all"].includes(signalMode)) {
    throw new UsageError(`the signal mode must be none, sample or all, not ${signalMode}`);
  }
  return loadThresholds(thresholds);
}

/** Judges the joined runs and puts the result together. */
export async function conclude(
  joiner: RunJoiner,
  context: Omit<ScanContext, "reports">,
  options: AnalyseOptions,
  limits: Thresholds,
): Promise<QcResult> {
  const problems = tidyProblems(context.problems);
  const judged = await judge(joiner.finish(), {
    problems,
    sideFiles: context.sideFiles,
    rawFiles: context.files.toSorted((a, b) => (a.path < b.path ? -1 : 1)),
    hashes: options.hashes ?? false,
    strict: options.strict,
    limits,
    threads: options.threads ?? defaultThreads(),
    signal: options.signal,
    onProgress: options.onProgress,
  });
  return { schemaVersion: 1, runs: judged.runs, problems: tidyProblems([...problems, ...judged.problems]) };
}

async function scanInputs(
  inputs: readonly string[],
  options: AnalyseOptions,
  onRun?: (run: ScannedRun) => void,
): Promise<{ joiner: RunJoiner; context: ScanContext }> {
  const found = discover(inputs);
  const { problems } = found;
  for (const path of found.partials.filter((partial) => inputs.includes(partial))) {
    problems.push({ path, code: "unsupported", message: "this is a partial result: give it to `porescope merge`" });
  }
  if (found.raw.length + found.reports.length + problems.length === 0) {
    throw new UsageError(
      `found no POD5, SLOW5 or BLOW5 file and no MinKNOW report in ${inputs.join(", ") || "the input"}`,
    );
  }
  const sideFiles = await readSideFiles(found.sideFiles, options);
  const reports = readReports(found.reports, problems);
  const joiner = new RunJoiner(reports);
  const scan = await scanFiles(found.raw, options, (run) => {
    onRun?.(run);
    joiner.add(run);
  });
  return { joiner, context: { files: scan.files, reports, sideFiles, problems: [...problems, ...scan.problems] } };
}

/**
 * Analyses files and folders of raw data and MinKNOW reports: the content of `qc.json`. An input that cannot be read
 * whole is listed in `problems`, and the rest still counts.
 *
 * @example
 * const { runs } = await analyse(["/data/my_run"], { signalMode: "none" });
 * console.log(runs[0].raw?.reads, runs[0].verdict);
 */
export async function analyse(
  inputs: readonly string[],
  options: AnalyseOptions & { partial?: string } = {},
): Promise<QcResult> {
  const { partial } = options;
  const limits = await checkOptions(options);
  if (partial === undefined) {
    const { joiner, context } = await scanInputs(inputs, options);
    return conclude(joiner, context, options, limits);
  }
  const { checkReplaceable, PartialWriter } = await import("../scan/partial-file.ts");
  checkReplaceable(partial);
  return writeOutputs(async (stage) => {
    const writer = new PartialWriter(stage(partial));
    try {
      const { joiner, context } = await scanInputs(inputs, options, (run) => writer.addRun(run));
      writer.finish(context);
      return await conclude(joiner, context, options, limits);
    } finally {
      writer.close();
    }
  });
}
