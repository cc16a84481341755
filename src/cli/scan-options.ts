import { once } from "node:events";
import { type Command, Option } from "commander";
import type { ScanOptions } from "../commands/scan/conclude.ts";
import { UsageError } from "../model/errors.ts";
import type { SignalMode } from "../model/raw-metrics.ts";
import type { QcResult } from "../qc/result.ts";
import { qcJson } from "../render/qc-json.ts";
import { filelistOption, reportProblems, say, threadsOption } from "./common.ts";

export interface ScanFlags {
  filelist?: string;
  signal?: SignalMode;
  threads?: number;
  cache?: string;
  thresholds?: string;
  hashes?: boolean;
  sequencingSummary?: boolean;
  basecalls?: boolean;
}

/** The options that `merge` shares with the commands that scan. */
export function addAnalysisOptions(command: Command): Command {
  return command
    .addOption(filelistOption())
    .addOption(threadsOption())
    .option("--cache <folder>", "keep results here, and do not read an unchanged file again")
    .option("--thresholds <file>", "a table of your own limits for findings");
}

/** The inputs, and how they are read. */
export function addReadingOptions(command: Command): Command {
  const signal = new Option("--signal <mode>", "how much signal to decode; sample is about 1% of each file");
  command.argument(
    "[input...]",
    "run folders, raw files (POD5, SLOW5, BLOW5, FAST5), MinKNOW reports or sequencing summaries",
  );
  command.addOption(signal.choices(["none", "sample", "all"]).default("sample"));
  command.option("--no-sequencing-summary", "do not read sequencing summaries");
  return addAnalysisOptions(command);
}

/** The inputs and options of `run`, `scan` and `check`. */
export function addScanOptions(command: Command): Command {
  return addReadingOptions(command).option(
    "--hashes",
    "verify the checksums in MinKNOW's output_hash file (reads every byte)",
  );
}

export const basecallsOption = (): Option =>
  new Option("--basecalls", "also read FASTQ, SAM, BAM and CRAM files (reads every byte of them)");

/** The arguments and the lines of `--filelist`. */
export async function inputsFrom(inputs: string[], { filelist }: ScanFlags): Promise<string[]> {
  const listed =
    filelist === undefined ? [] : await (await import("../formats/tables/index.ts")).readPathList(filelist);
  if (inputs.length + listed.length === 0) throw new UsageError("no input: name a file or folder, or see --help");
  return [...inputs, ...listed];
}

export function scanOptionsFrom(flags: ScanFlags): ScanOptions {
  const { signal, threads, cache, thresholds, hashes, sequencingSummary, basecalls } = flags;
  return { signalMode: signal, threads, cache, thresholds, hashes, sequencingSummary, basecalls, onNote: say };
}

export async function printJson(result: QcResult & { check?: object }): Promise<void> {
  for await (const part of qcJson(result, { threads: 1 }))
    if (!process.stdout.write(part)) await once(process.stdout, "drain");
}

/** Names the problems, and sets the exit status: 1 if there are any, or 2 if nothing else is left. */
export function reportOutcome({ runs, problems }: QcResult): void {
  reportProblems(problems);
  if (runs.length === 0 && problems.length > 0) throw new UsageError("no input could be used");
}
