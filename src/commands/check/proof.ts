// What the evidence proves of each run, and what it leaves open.

import type { FileDigests } from "../../engine/file-digests.ts";
import type { Inventory, InventoryFile } from "../../engine/inventory.ts";
import { isSealName } from "../../formats/seal.ts";
import { STORED_BASECALLS } from "../../model/read-batch.ts";
import { counted } from "../../model/words.ts";
import type { RunResult } from "../../qc/result.ts";
import { decodedSignal } from "../../render/wording.ts";
import type { Comparison } from "./against/compare.ts";
import { filesInWords, gapOfFiles } from "./gaps.ts";
import type { Gap, ProofLevel } from "./result.ts";

/** How the content of each proven file was proven, by its path. */
export type ProvenFiles = Map<string, "bytes" | "reads">;

/** The files that match MinKNOW's digests or the original, and a gap for those that contradict the digests. */
export function provenFiles(
  recorded: ReadonlyMap<string, string>,
  digests: FileDigests,
  comparisons: readonly Comparison[],
): { proven: ProvenFiles; changed: Gap[] } {
  const isAsRecorded = (path: string): boolean => digests.get(path)?.digest === recorded.get(path);
  const proven: ProvenFiles = new Map();
  for (const path of comparisons.flatMap(({ sameReads }) => sameReads)) proven.set(path, "reads");
  for (const path of comparisons.flatMap(({ identical }) => identical)) proven.set(path, "bytes");
  // What is said of a comparison must hold of the original, not just of MinKNOW's list.
  for (const path of comparisons.length === 0 ? recorded.keys() : []) if (isAsRecorded(path)) proven.set(path, "bytes");
  const named = new Set(comparisons.flatMap(({ gaps }) => gaps.flatMap(({ paths }) => paths)));
  const paths = [...recorded.keys()].filter((path) => !isAsRecorded(path) && !named.has(path));
  const lead = "Not as MinKNOW wrote them, by the digests in output_hash";
  return { proven, changed: gapOfFiles("changed", paths, lead, "Copy them again from a sound source.") };
}

/** These count and name MinKNOW's files, which a merge or conversion replaces. */
const FILE_CHECKS = ["fileCount", "fileList"];

const READ_CHECKS = ["reads", "samples", "readIds"];

/** Whether the raw files have fewer reads than the report, and the run was set to leave some out. */
export function isShortBySettings({ report, raw }: RunResult): boolean {
  const { omittedReads = [], readFilters = {} } = report?.writer ?? {};
  const leavesOut = omittedReads.length + Object.keys(readFilters).length > 0;
  return leavesOut && raw !== null && raw.reads < (report?.reads ?? 0);
}

/** Whether MinKNOW wrote no raw data: the run gave no read, never sequenced, or was set to write none. */
function isWithoutRawData({ report, raw }: RunResult): boolean {
  if (!report || raw?.reads) return false;
  const neverSequenced = report.format === "json" && report.acquisitionId === null && report.reads === null;
  return report.reads === 0 || neverSequenced || report.writer?.writesRawFiles === false;
}

/** What is proven of a run that has no gap; `null` if it is not known to be all here. How well it sequenced has no part. */
export function proofLevel(
  run: RunResult,
  files: readonly string[],
  proven: ProvenFiles,
  isCompared: boolean,
): ProofLevel | null {
  const { crossCheck, findings, raw } = run;
  const isRepacked = files.some((path) => proven.get(path) === "reads");
  const isAllProven = files.length > 0 && files.every((path) => proven.has(path));
  // Only the original can tell how many reads such settings left.
  const isShortAsOriginal = isCompared && isAllProven && isShortBySettings(run);
  const excused = [...(isRepacked ? FILE_CHECKS : []), ...(isShortAsOriginal ? READ_CHECKS : [])];
  const isContradicted = crossCheck.checks.some(
    ({ name, status, severity }) => status === "mismatch" && severity === "fail" && !excused.includes(name),
  );
  if (isContradicted || findings.some(({ code }) => code === "damaged-files")) return null;
  if (isWithoutRawData(run)) return "empty";
  if (isAllProven && (isCompared || crossCheck.status === "match")) return isRepacked ? "reads" : "bytes";
  if (crossCheck.status !== "match") return null;
  return raw?.signalMode === "all" ? "signal" : "counts";
}

/** MinKNOW writes these along with its list of digests or after it, so it may have none for them. */
const isRecord = ({ kind }: InventoryFile): boolean => kind === "report" || kind === "sideFile";

const unprovenFiles = ({ files }: Inventory, proven: ProvenFiles): InventoryFile[] =>
  files.filter(({ path, problem }) => !problem && !proven.has(path) && !isSealName(path));

/** What `--strict` lacks where there is no original to compare with. */
export function gapsOfUnprovenFiles(inventory: Inventory, recorded: ReadonlyMap<string, string>): Gap[] {
  const paths = unprovenFiles(inventory, new Map())
    .filter((file) => !isRecord(file) && !recorded.has(file.path))
    .map(({ path }) => path);
  return gapOfFiles(
    "unproven",
    paths,
    "No digest to prove them by",
    "Add --against with the original, or with a seal of it.",
  );
}

/** How much signal was decoded. Results from a cache may be of any age, so they prove none of it. */
export function signalNote(runs: readonly RunResult[], cache: { isCached: boolean; isCacheIgnored: boolean }): string {
  if (cache.isCached) return "Files that are in the cache were not read: only their size and time were looked at.";
  return (
    decodedSignal(runs) + (cache.isCacheIgnored ? " The cache was not used, as this check has to read the files." : "")
  );
}

export interface Coverage {
  inventory: Inventory;
  proven: ProvenFiles;
  /** The digests in `output_hash` files, by path. */
  recorded: ReadonlyMap<string, string>;
  usesDigests: boolean;
}

/** What a check that had no original did not look at. */
export function notesOnCoverage({ inventory, proven, recorded, usesDigests }: Coverage): string[] {
  const unproven = unprovenFiles(inventory, proven);
  const count = (isWanted: (file: InventoryFile) => boolean, noun: string): string[] => {
    const { length } = unproven.filter(isWanted);
    return length > 0 ? [counted(length, noun)] : [];
  };
  const uncompared = [
    ...count(({ kind }) => kind === "raw", "raw file"),
    ...count(({ kind }) => kind === "basecalls", "basecall file"),
    ...count(isRecord, "MinKNOW record"),
    ...count((file) => file.kind !== "raw" && file.kind !== "basecalls" && !isRecord(file), "other file"),
  ];
  const hasBasecalls = unproven.some(({ kind }) => kind === "basecalls");
  const seals = inventory.files.map(({ path }) => path).filter(isSealName);
  return [
    ...(uncompared.length > 0
      ? [
          `Not proven byte for byte: ${uncompared.join(", ")}.${hasBasecalls ? " Basecall files were counted, not opened." : ""}`,
        ]
      : []),
    ...(!usesDigests && recorded.size > 0
      ? [`Not used: the digests that output_hash has for ${counted(recorded.size, "file")}.`]
      : []),
    ...(seals.length > 0 ? [`Not used: ${filesInWords(seals, "seal")}.`] : []),
  ];
}

/** The one option that would prove more than a check without an original did. */
export function nextStepFor({ inventory, proven, recorded }: Coverage): string | null {
  const open = unprovenFiles(inventory, proven).filter((file) => !isRecord(file));
  if (open.length === 0) return null;
  return open.every(({ path }) => recorded.has(path))
    ? "Before deleting anything, add --strict: it proves every byte by MinKNOW's digests."
    : "Before deleting anything, add --strict --against ORIGINAL: it proves every byte.";
}

/** What is left to do after a comparison with the original. */
export function nextStepOfComparison(strict: boolean, unprovenParts: readonly string[]): string | null {
  if (strict) return null;
  return unprovenParts.includes(STORED_BASECALLS)
    ? "Delete the originals only if you do not want the basecalls stored in them, or have those as FASTQ."
    : "Before deleting anything, add --strict: it also decodes all signal, and allows no extra file.";
}
