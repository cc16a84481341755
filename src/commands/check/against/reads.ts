import { tmpdir } from "node:os";
import { type DigestedReads, digestReads } from "../../../engine/content/digest-reads.ts";
import type { WorkOptions } from "../../../engine/driver.ts";
import { withScratch } from "../../../engine/scratch-folder.ts";
import type { Problem } from "../../../model/errors.ts";
import type { RunContent } from "../../../model/run-content.ts";
import { counted, some } from "../../../model/words.ts";
import { filesInWords } from "../gaps.ts";
import type { Gap } from "../result.ts";
import { type ReadDifferences, ReadLedger } from "./read-ledger.ts";
import { contentDifferences, fieldsLeftOut } from "./run-content.ts";

const ADVICE = "Keep the original, and make the copy again.";

export interface ContentComparison {
  gaps: Gap[];
  problems: Problem[];
  /** What the copy has beyond the original, each in a phrase. */
  surplus: string[];
  /** The fields and parts of the original's reads that the copy lacks. */
  leftOut: string[];
  /** The parts that both sides have, and no digest covers. */
  uncompared: string[];
  /** Whether a file of either side gave a read. */
  hasReads(path: string): boolean;
}

function gapsOfReads(differences: ReadDifferences): Gap[] {
  const leads = {
    missing: "Missing from the copy",
    changed: "Changed in signal, calibration, channel or time",
    extra: "Not in the original",
  };
  return (["missing", "changed", "extra"] as const).flatMap((code) => {
    const { count, examples, paths: found } = differences[code];
    const paths = [...found].sort();
    const reads = `${counted(count, "read")} of ${filesInWords(paths)}, such as ${some(examples)}`;
    return count > 0 ? { code, paths, message: `${leads[code]}: ${reads}. ${ADVICE}` } : [];
  });
}

function judgeContent(paths: string[], copy: DigestedReads, originals: readonly RunContent[]): ContentComparison {
  const copies = new Map(copy.runs.map((run) => [run.acquisitionId, run]));
  const comparison: ContentComparison = { ...copy, gaps: [], surplus: [], leftOut: [], uncompared: [] };
  for (const original of originals) {
    const id = original.acquisitionId;
    const run = copies.get(id);
    copies.delete(id);
    const differences = contentDifferences(run, original);
    if (differences.length > 0) {
      const code = (run?.reads ?? 0) < original.reads ? "missing" : "changed";
      const message = `Run ${id} is not as in the original: ${differences.join("; ")}. ${ADVICE}`;
      comparison.gaps.push({ code, paths, message });
    }
    if (!run) continue;
    comparison.leftOut.push(...fieldsLeftOut(run, original));
    for (const part of original.otherParts)
      comparison[run.otherParts.includes(part) ? "uncompared" : "leftOut"].push(part);
    const repeats = run.duplicates - original.duplicates;
    if (repeats > 0) comparison.surplus.push(`${counted(repeats, "repeated read")} of run ${id}`);
  }
  for (const [id, { reads }] of copies) comparison.surplus.push(`${counted(reads, "read")} of run ${id}`);
  return comparison;
}

/** A seal tells which runs and fields differ, but not which reads. */
export async function compareReadsWithSeal(
  paths: string[],
  sealed: readonly RunContent[],
  options: WorkOptions,
): Promise<ContentComparison> {
  return judgeContent(paths, await digestReads(paths, options), sealed);
}

/** The digests decide. Meanwhile each read is noted on disk, so that those that differ can be named. */
export function compareReadsWithFiles(
  paths: string[],
  originalPaths: string[],
  options: WorkOptions,
): Promise<ContentComparison> {
  return withScratch(tmpdir(), async (scratch) => {
    const ledger = new ReadLedger(scratch);
    const digest = (side: string[], isCopy: boolean): Promise<DigestedReads> =>
      digestReads(side, { ...options, onReads: (path, reads) => ledger.add(path, isCopy, reads) });
    const original = await digest(originalPaths, false);
    const copy = await digest(paths, true);
    const comparison = judgeContent(paths, copy, original.runs);
    const named = comparison.gaps.length > 0 ? gapsOfReads(ledger.differences()) : [];
    return {
      ...comparison,
      gaps: [...comparison.gaps, ...named],
      problems: [...original.problems, ...copy.problems],
      hasReads: (path) => original.hasReads(path) || copy.hasReads(path),
    };
  });
}
