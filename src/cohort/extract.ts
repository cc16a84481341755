import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { readReport } from "../formats/minknow/report.ts";
import { readPathList } from "../formats/tables/index.ts";
import { type Problem, toInputError, toProblem, UsageError } from "../model/errors.ts";
import { reportRow, rowsTsv, type SummaryRow } from "../qc/summary.ts";
import { writeOutput } from "../system/output-files.ts";
import { createPool, defaultThreads } from "../system/pool.ts";
import { checkOutputs } from "./output-paths.ts";

export interface ExtractOptions {
  /** A folder of reports; its subfolders are not searched. */
  jsonDir?: string;
  /** A list of reports, a path a line. */
  filelist?: string;
  /** Where to write the table, if anywhere. */
  output?: string;
  threads?: number;
}

export interface ExtractResult {
  /** CARD's 37 columns, in the order of the list or by file name. */
  rows: SummaryRow[];
  tsv: string;
  problems: Problem[];
  notes: string[];
}

export type Extracted = SummaryRow[] | Problem;

/** A thread takes as long to start as these bytes do to parse. */
const BYTES_PER_THREAD = 24 * 2 ** 20;

export function extractOne(path: string): Extracted {
  try {
    return readReport(path).map(reportRow);
  } catch (error) {
    return toProblem(path, error);
  }
}

function jsonFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && /^[^.].*\.json(\.gz)?$/is.test(entry.name))
      .map((entry) => join(folder, entry.name))
      .sort();
  } catch (error) {
    throw toInputError(folder, error);
  }
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // Reading the file will name the cause.
    return 0;
  }
}

async function extractAll(paths: readonly string[], mostThreads: number): Promise<Extracted[]> {
  const bytes = paths.reduce((total, path) => total + sizeOf(path), 0);
  const threads = Math.min(mostThreads, paths.length, Math.floor(bytes / BYTES_PER_THREAD));
  if (threads < 2) return paths.map(extractOne);
  const pool = createPool<string, Extracted>("extract", threads);
  try {
    return await Promise.all(paths.map((path) => pool.run(path).catch((error) => toProblem(path, error))));
  } finally {
    await pool.close();
  }
}

/**
 * Makes CARD's summary table from MinKNOW reports. A report that cannot be read is a problem and the rest still count.
 * Nothing is written if none can be read.
 *
 * @example
 * const { rows, problems } = await extractReports({ jsonDir: "reports", output: "summary.tsv" });
 */
export async function extractReports(options: ExtractOptions): Promise<ExtractResult> {
  const { jsonDir, filelist, output, threads = defaultThreads() } = options;
  if (Boolean(jsonDir) === Boolean(filelist)) throw new UsageError("give either --json-dir or --filelist");
  const paths = filelist ? await readPathList(filelist) : jsonFilesIn(jsonDir ?? "");
  if (paths.length === 0)
    throw new UsageError(filelist ? `${filelist} lists no files` : `${jsonDir} has no JSON files`);
  checkOutputs([output], [filelist, ...paths]);

  const results = await extractAll(paths, threads);
  const rows = results.filter((result) => Array.isArray(result)).flat();
  const failures = results.filter((result): result is Problem => !Array.isArray(result));
  const isForeign = ({ path, code }: Problem): boolean =>
    !filelist && rows.length > 0 && code === "unsupported" && !/^report_/i.test(basename(path));
  const tsv = rows.length > 0 ? rowsTsv(Object.keys(rows[0]), rows) : "";
  if (output && tsv) await writeOutput(output, tsv);
  return {
    rows,
    tsv,
    problems: failures.filter((failure) => !isForeign(failure)),
    notes: failures.filter(isForeign).map(({ path, message }) => `passed over ${path}: ${message}`),
  };
}
