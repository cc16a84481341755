import { appendFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { formatTsv, tsvLine } from "../../formats/tables/tsv.ts";
import { type Problem, UsageError } from "../../model/errors.ts";
import { discover } from "../../scan/discover.ts";
import { writeOutputs } from "../../system/output-files.ts";
import { basecallPaths } from "../inputs.ts";
import { withScratch } from "../scratch.ts";
import { Sweep, type SweepOptions } from "../sweep.ts";
import { IdCollection } from "./collect.ts";
import { FILE_MASK } from "./id-record.ts";
import { matchBucket } from "./match.ts";
import type { ReadCheck } from "./result.ts";

export interface ReadCheckOptions extends SweepOptions {
  /** A POD5, SLOW5 or BLOW5 file, or a folder that holds some at any depth. */
  pod5Path: string;
  /** A BAM or FASTQ file, a `.fofn` list, or a folder that holds some at any depth. */
  ubamPath: string;
  /** The prefix of the files to write. */
  output: string;
}

type FileChecks = Pick<ReadCheck, "rawFiles" | "basecallFiles">;

function nothingUsable(what: string, problems: readonly Problem[]): UsageError {
  return new UsageError([what, ...problems.map(({ path, message }) => `${path}: ${message}`)].join("\n  "));
}

/** Matches bucket by bucket, and writes the ids as they are found. */
function matchAndWrite(
  ids: IdCollection,
  { rawFiles, basecallFiles }: FileChecks,
  outputs: ReadCheck["outputs"],
): Promise<void> {
  return writeOutputs(async (stage) => {
    const [missingPath, unmatchedPath] = [stage(outputs.missingIds), stage(outputs.unmatched)];
    await writeFile(missingPath, "");
    await writeFile(unmatchedPath, tsvLine(["Raw read ID", "Basecall file"]));
    for (const words of ids.buckets) {
      const bytes = new Uint8Array(words.buffer);
      const { missing, unmatched } = matchBucket(words, rawFiles, basecallFiles);
      if (missing.length > 0) await appendFile(missingPath, missing.map((at) => `${ids.idAt(bytes, at)}\n`).join(""));
      // Files finish in any order; sorting makes the table the same each time.
      const rows = unmatched.map((at) => tsvLine([ids.idAt(bytes, at), basecallFiles[words[at + 4] & FILE_MASK].path]));
      if (rows.length > 0) await appendFile(unmatchedPath, rows.sort().join(""));
    }
    const rows = rawFiles
      .filter((file) => file.withoutBasecall > 0)
      .map((file) => [file.path, file.reads, file.withoutBasecall]);
    await writeFile(stage(outputs.rawFiles), formatTsv(["Raw file", "Reads", "Reads without basecall"], rows));
  });
}

/**
 * Finds the raw reads that have no basecall and the basecalls that have no raw read, following split reads to their
 * parent.
 *
 * @example
 * const { complete } = await checkBasecallReads({ pod5Path: "run/pod5", ubamPath: "calls.bam", output: "check" });
 */
export async function checkBasecallReads(options: ReadCheckOptions): Promise<ReadCheck> {
  const { pod5Path, ubamPath, output } = options;
  const { raw, problems } = discover([pod5Path]);
  if (raw.length === 0) throw nothingUsable(`${pod5Path}: no POD5, SLOW5 or BLOW5 file`, problems);
  const paths = [...new Set(await basecallPaths(ubamPath, problems))];
  if (paths.length === 0) throw nothingUsable("no usable FASTQ or BAM file", problems);
  const rawFiles = raw.map((path) => ({ path, reads: 0, withoutBasecall: 0 }));
  const basecallFiles = paths.map((path) => ({ path, reads: 0, splitReads: 0, withoutRawRead: 0 }));
  const outputs = {
    missingIds: `${output}_missing_read_ids.txt`,
    rawFiles: `${output}_incomplete_raw_files.tsv`,
    unmatched: `${output}_unmatched_basecalls.tsv`,
  };

  await withScratch(dirname(outputs.missingIds), async (scratch) => {
    const ids = new IdCollection(scratch);
    for (const [index, path] of raw.entries()) await ids.addRaw(path, index, problems);
    if (ids.rawReads === 0) throw nothingUsable(`${pod5Path}: no raw reads`, problems);
    const faults = await Sweep.over(paths, scratch, options, (sweep) =>
      Promise.all(paths.map((path, index) => ids.addBasecalls(sweep, path, index))),
    );
    problems.push(...faults.filter((fault) => fault !== null));
    if (faults.every((fault) => fault?.code === "unreadable" || fault?.code === "unsupported")) {
      throw nothingUsable("no usable FASTQ or BAM file", problems);
    }
    await matchAndWrite(ids, { rawFiles, basecallFiles }, outputs);
  });

  const total = <Key extends string>(files: Record<Key, number>[], key: Key): number =>
    files.reduce((sum, file) => sum + file[key], 0);
  const [withoutBasecall, withoutRawRead] = [
    total(rawFiles, "withoutBasecall"),
    total(basecallFiles, "withoutRawRead"),
  ];
  return {
    complete: problems.length + withoutBasecall + withoutRawRead === 0,
    rawReads: total(rawFiles, "reads"),
    basecalls: total(basecallFiles, "reads"),
    withoutBasecall,
    withoutRawRead,
    rawFiles,
    basecallFiles,
    outputs,
    problems,
  };
}
