import { createReadStream, existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { formatTsv, tsvLine } from "../formats/tables/tsv.ts";
import { UsageError } from "../model/errors.ts";
import { basecallSheets } from "../output/basecalls/sheets.ts";
import { cellTable, READ_HEADERS, sampleTable } from "../output/basecalls/tables.ts";
import { buildWorkbook } from "../output/xlsx/workbook.ts";
import { writeOutputs } from "../system/output-files.ts";
import { type CellPlan, planSamples, type Remarks, type SamplePlan } from "./inputs.ts";
import type { BasecallSummary, CellSummary, Distributions, SampleSummary } from "./result.ts";
import { withScratch } from "./scratch.ts";
import { distributionsOf, statisticsOf } from "./statistics.ts";
import { Sweep, type SweepOptions } from "./sweep.ts";
import { BasecallTally } from "./tally.ts";

export interface BasecallsOptions extends SweepOptions {
  /** Sample tables, FASTQ and BAM files, `.fofn` lists and folders. */
  inputs: readonly string[];
  /** The folder to write to. */
  output: string;
  /** One sample for the inputs that are not sample tables; by default each is a sample of its own. */
  sample?: string;
  /** Rewrites cell names: `s#FIND#REPLACE#`. */
  cellReplace?: string;
  /** Also write `reads.tsv.gz`. */
  perRead?: boolean;
  /** `false` leaves out `basecalls.xlsx`. */
  workbook?: boolean;
}

/** One pass over all samples. A tally is dropped as soon as its cell or sample is summed up. */
class Pass {
  readonly distributions = new Map<SampleSummary | CellSummary, Distributions>();
  /** The per-read rows of each cell. */
  readonly spools = new Map<CellSummary, string[]>();
  readonly faults = new Map<string, Remarks["problems"][0]>();
  readonly #sweep: Sweep;
  readonly #perRead: boolean;

  constructor(sweep: Sweep, perRead: boolean) {
    this.#sweep = sweep;
    this.#perRead = perRead;
  }

  /** The file's spools, or `null` if it was not read whole: part of a file would pass for a small one. */
  async #readFile(path: string, names: string[], into: BasecallTally[]): Promise<string[] | null> {
    const tally = new BasecallTally();
    const spools: string[] = [];
    const job = { kind: "tally", rowStart: this.#perRead ? names : undefined } as const;
    const problem = await this.#sweep.read(path, job, (result, spool) => {
      if (result.tally) tally.merge(result.tally);
      spools.push(spool);
    });
    if (problem) {
      this.faults.set(path, problem);
      return null;
    }
    const data = tally.toData();
    for (const each of into) each.merge(data);
    return spools;
  }

  async #readCell(sample: string, { name, paths }: CellPlan, sampleTally: BasecallTally): Promise<CellSummary> {
    const tally = new BasecallTally();
    const spools = await Promise.all(paths.map((path) => this.#readFile(path, [sample, name], [tally, sampleTally])));
    const files = paths.filter((_, i) => spools[i]);
    const cell = { name, files, statistics: files.length > 0 ? statisticsOf(tally) : null };
    this.distributions.set(cell, distributionsOf(tally));
    this.spools.set(
      cell,
      spools.flatMap((each) => each ?? []),
    );
    return cell;
  }

  async readSample({ name, cells: plans }: SamplePlan): Promise<SampleSummary> {
    const tally = new BasecallTally();
    const cells = await Promise.all(plans.map((plan) => this.#readCell(name, plan, tally)));
    const sample = { name, cells, statistics: cells.some((cell) => cell.statistics) ? statisticsOf(tally) : null };
    this.distributions.set(sample, distributionsOf(tally));
    return sample;
  }
}

/** Gzip members joined end to end are one gzip file. */
async function* readRows(spools: readonly string[]): AsyncGenerator<Uint8Array> {
  yield gzipSync(tsvLine(READ_HEADERS));
  for (const spool of spools) if (existsSync(spool)) yield* createReadStream(spool);
}

async function write(summary: BasecallSummary, pass: Pass, options: BasecallsOptions): Promise<void> {
  const { output, perRead, workbook = true } = options;
  const tables = { "cell_summary.tsv": cellTable(summary), "sample_summary.tsv": sampleTable(summary) };
  const book = workbook ? await buildWorkbook(basecallSheets(summary, pass.distributions), options) : null;
  await writeOutputs(async (stage) => {
    for (const [name, { headers, rows }] of Object.entries(tables)) {
      await writeFile(stage(join(output, name)), formatTsv(headers, rows));
    }
    if (book) await writeFile(stage(join(output, "basecalls.xlsx")), book);
    const spools = summary.samples.flatMap(({ cells }) => cells.flatMap((cell) => pass.spools.get(cell) ?? []));
    if (perRead) await writeFile(stage(join(output, "reads.tsv.gz")), readRows(spools));
  });
}

/**
 * Read length and quality statistics of FASTQ and BAM files, by cell and sample. A file that cannot be read whole is
 * in `problems` and in no total.
 *
 * @example
 * const { samples } = await summarizeBasecalls({ inputs: ["samples.tsv"], output: "read_stats" });
 */
export async function summarizeBasecalls(options: BasecallsOptions): Promise<BasecallSummary> {
  const remarks: Remarks = { problems: [], notes: [] };
  const plans = await planSamples(options, remarks);
  const paths = plans.flatMap(({ cells }) => cells.flatMap((cell) => cell.paths));
  return withScratch(options.output, (scratch) =>
    Sweep.over(paths, scratch, options, async (sweep) => {
      const pass = new Pass(sweep, options.perRead ?? false);
      const samples = await Promise.all(plans.map((plan) => pass.readSample(plan)));
      const faults = [...new Set(paths)].flatMap((path) => pass.faults.get(path) ?? []);
      const problems = [...remarks.problems, ...faults];
      const damaged = faults.filter(({ code }) => code === "truncated" || code === "corrupt");
      if (damaged.length === 0 && samples.every(({ statistics }) => !statistics)) {
        const reasons = problems.map(({ path, message }) => `${path}: ${message}`);
        throw new UsageError(["no usable FASTQ or BAM file", ...reasons].join("\n  "));
      }
      if (problems.length > 0) remarks.notes.push("files that could not be read whole are left out of every total");
      const summary = { samples, notes: remarks.notes, problems };
      await write(summary, pass, options);
      return summary;
    }),
  );
}
