import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { Compressor } from "../formats/writing/compress.ts";
import { type Problem, UsageError } from "../model/errors.ts";
import { compileFilter } from "../reads/filter.ts";
import { discover } from "../scan/discover.ts";
import { writeOutputs } from "../system/output-files.ts";
import { defaultThreads } from "../system/pool.ts";
import { type CopyContext, copyReads } from "./copy.ts";
import { Destinations, formatOfOutput, type Job, planJobs } from "./jobs.ts";
import { Outputs } from "./outputs.ts";
import { OutputGuard } from "./places.ts";
import { SignalMemory } from "./signal-memory.ts";
import { surveySources } from "./sources.ts";
import { OUTPUT_FORMATS, SPLIT_FIELDS, type SubsetOptions, type SubsetOutput, type SubsetResult } from "./types.ts";
import { Warnings } from "./warnings.ts";

const MISSING_EXAMPLES = 10;

function checkOptions(options: SubsetOptions): void {
  const { output, format, oneToOne, splitBy, csv, json, summary, columns, readIdColumn, template, threads } = options;
  const ways = [oneToOne || undefined, splitBy, csv, json, summary].filter((way) => way !== undefined).length;
  const rules: [isBroken: unknown, message: string][] = [
    [!output, "name an output with -o"],
    [format !== undefined && !OUTPUT_FORMATS.includes(format), `--format is one of: ${OUTPUT_FORMATS.join(", ")}`],
    [ways > 1, "give only one of --one-to-one, --split-by, --csv, --json and --summary"],
    [
      splitBy && (splitBy.length === 0 || splitBy.some((field) => !SPLIT_FIELDS.includes(field))),
      `--split-by takes: ${SPLIT_FIELDS.join(", ")}`,
    ],
    [(columns ?? readIdColumn) && summary === undefined, "--columns and --read-id-column go with --summary"],
    [template !== undefined && summary === undefined && !splitBy, "--template goes with --summary or --split-by"],
    [threads !== undefined && !(threads >= 1), "--threads must be 1 or more"],
  ];
  for (const [isBroken, message] of rules) if (isBroken) throw new UsageError(message);
  if (ways === 0) formatOfOutput(options);
  else if (isFile(output)) throw new UsageError(`${output} is a file, but these outputs need a folder`);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function nothingToWrite(problems: readonly Problem[]): UsageError {
  const causes = problems.map(({ path, code, message }) => `\n  ${path}: ${message} [${code}]`).join("");
  return new UsageError(
    causes ? `no read could be saved:${causes}` : "no POD5, SLOW5 or BLOW5 file is among the inputs",
  );
}

function summariseMissing(ids: Iterable<string>): SubsetResult["missingIds"] {
  const missing = { count: 0, examples: [] as string[] };
  for (const id of ids) if (missing.count++ < MISSING_EXAMPLES) missing.examples.push(id);
  return missing;
}

function* asLines(ids: Iterable<string>): Generator<string> {
  let text = "";
  for (const id of ids) {
    text += `${id}\n`;
    if (text.length < 1 << 16) continue;
    yield text;
    text = "";
  }
  yield text;
}

const sizeOf = ({ sources }: Job): number => sources.reduce((sum, { stamp }) => sum + stamp.size, 0);

/**
 * Copies reads from any mix of POD5, SLOW5 and BLOW5 files or folders into POD5 or BLOW5: it merges, filters, splits,
 * converts and recovers. The outputs appear together, once all are complete. Damaged inputs are listed in `problems`;
 * a `UsageError` or `InputError` means that nothing was written.
 *
 * @example
 * const { reads, problems } = await subset(["run/pod5"], { output: "early.blow5", filter: { toSeconds: 3600 } });
 */
export async function subset(inputs: readonly string[], options: SubsetOptions): Promise<SubsetResult> {
  checkOptions(options);
  const { csv, json, summary, missingIdFile, signal } = options;
  const tables = [csv, json, summary].filter((path) => path !== undefined);
  const filter = await compileFilter(options.filter);
  const mapping = tables.length > 0 ? await (await import("./mapping-files.ts")).readMapping(options) : null;
  function* missingIds(): Generator<string> {
    yield* mapping?.missingIds() ?? [];
    for (const id of filter.missingIds()) if (!mapping?.has(id)) yield id;
  }

  const { raw, problems, ...others } = discover(inputs);
  const sources = await surveySources(raw, problems);
  if (sources.length === 0) throw nothingToWrite(problems);
  const warnings = new Warnings();
  for (const path of Object.values(others).flat()) {
    if (inputs.includes(path)) warnings.add("these inputs hold no reads and are passed over", path);
  }
  const guard = new OutputGuard([...inputs, ...raw, ...tables, options.filter?.idFile ?? ""], options.force ?? false);
  const destinations = new Destinations(options, guard);
  const jobs = planJobs(inputs, sources, options, mapping, destinations);
  if (missingIdFile !== undefined) guard.check(missingIdFile);

  const bytesTotal = jobs.reduce((sum, job) => sum + sizeOf(job), 0);
  let bytesBefore = 0;
  const context: CopyContext = {
    filter,
    verify: options.verify ?? false,
    warnings,
    problems,
    counts: { seen: 0, reads: 0, duplicateReads: 0, damagedReads: 0 },
    onProgress(bytes) {
      signal?.throwIfAborted();
      options.onProgress?.({ bytesDone: bytesBefore + bytes, bytesTotal });
    },
  };
  const compressor = new Compressor(options.threads ?? defaultThreads());
  const memory = new SignalMemory();

  return writeOutputs(async (stage) => {
    const written: SubsetOutput[][] = [];
    for (const job of jobs) {
      const outputs = await Outputs.of(job, stage, { compressor, memory, warnings });
      try {
        await copyReads(job, outputs, context);
        written.push(await outputs.finish());
      } finally {
        outputs.release();
      }
      bytesBefore += sizeOf(job);
    }
    context.onProgress(0);
    const { seen, ...counts } = context.counts;
    if (counts.reads === 0 && problems.length > 0 && (seen === 0 || counts.damagedReads > 0))
      throw nothingToWrite(problems);
    const outputs = written.flat().sort((a, b) => a.path.localeCompare(b.path, "en", { numeric: true }));
    // Hours may have passed since the first look.
    for (const { path } of outputs) guard.check(path);
    if (missingIdFile !== undefined) {
      if (destinations.has(missingIdFile)) throw new UsageError(`${missingIdFile} is also the name of an output`);
      guard.check(missingIdFile);
      await writeFile(stage(missingIdFile), asLines(missingIds()));
    }
    const notes = [...warnings.list(), ...filter.notes()];
    return { outputs, ...counts, missingIds: summariseMissing(missingIds()), warnings: notes, problems };
  });
}
