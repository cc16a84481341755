import { join } from "node:path";
import type { WorkOptions } from "../../../engine/driver.ts";
import type { FileDigests } from "../../../engine/file-digests.ts";
import { fileIdOf } from "../../../engine/file-stamp.ts";
import type { RawFile } from "../../../formats/raw-types.ts";
import { openRawFile } from "../../../formats/registry.ts";
import { isSealName } from "../../../formats/seal.ts";
import { type Problem, throwIfMachineLimit } from "../../../model/errors.ts";
import { chained, LazyList } from "../../../model/lazy-list.ts";
import { STORED_BASECALLS } from "../../../model/read-batch.ts";
import { runIdOf } from "../../../model/run-identity.ts";
import type { RunResult } from "../../../qc/result.ts";
import { COPY_AGAIN, filesInWords, gapOfFiles } from "../gaps.ts";
import type { Account, Gap } from "../result.ts";
import type { PairedCopy } from "./copies.ts";
import type { NamedFile, Original } from "./original.ts";
import { type FilePair, isMovedPair } from "./pairs.ts";
import { type ContentComparison, compareReadsWithFiles, compareReadsWithSeal } from "./reads.ts";

export interface Comparison extends Account {
  problems: Problem[];
  /** The copy's files that equal the original's, byte for byte or read for read. */
  identical: string[];
  sameReads: string[];
  /** The fields and parts of the original's reads that the copy lacks, or that could not be compared. */
  unprovenParts: string[];
}

export interface CompareOptions extends WorkOptions {
  digests: FileDigests;
  strict: boolean;
  /** The runs that the copy's raw files hold. */
  runs: readonly RunResult[];
}

const pathsOf = (files: readonly NamedFile[]): string[] => files.map(({ path }) => path);

/** A file that does not open names no run, and is reported when its reads are asked for. */
function runIdsIn(path: string): string[] {
  let file: RawFile | undefined;
  try {
    file = openRawFile(path);
    return file.runs.map(runIdOf);
  } catch (error) {
    throwIfMachineLimit(error);
    return [];
  } finally {
    file?.close();
  }
}

/** Compares the runs whose raw files have other names in the copy; `null` if there are none. */
async function compareRepacked(
  copy: PairedCopy,
  original: Original,
  options: CompareOptions,
): Promise<ContentComparison | null> {
  const absent = pathsOf(copy.onlyInOriginal.filter(({ isRaw }) => isRaw));
  const renamed = new Set(pathsOf(copy.onlyInCopy.filter(({ isRaw }) => isRaw)));
  if (absent.length === 0 || renamed.size === 0) return null;
  const sealedIds = original.sealedRuns?.map(({ acquisitionId }) => acquisitionId);
  const ids = new Set(sealedIds ?? chained(LazyList.from(absent).map(runIdsIn)));
  const ofRuns = new Set(
    options.runs.flatMap(({ acquisitionId, raw }) => (ids.has(acquisitionId) && raw?.paths) || []),
  );
  const newPaths = [...renamed].filter((path) => ofRuns.has(path));
  if (newPaths.length === 0) return null;
  // A merged file may hold the reads of files that are here as well, so those take part on both sides.
  const kept = copy.pairs.filter((pair) => ofRuns.has(pair.copy.path));
  const paths = [...newPaths, ...kept.map((pair) => pair.copy.path)];
  const work = { ...options, digests: undefined };
  if (original.sealedRuns) return compareReadsWithSeal(paths, original.sealedRuns, work);
  return compareReadsWithFiles(paths, [...absent, ...kept.map((pair) => pair.original.path)], work);
}

function gapsOfSharedFiles({ pairs, onlyInCopy }: PairedCopy, original: Original): Gap[] {
  const copied = pathsOf([...pairs.map(({ copy }) => copy), ...onlyInCopy]);
  const ownIds = new Set(copied.map(fileIdOf));
  // The original may have a million files where a converted copy has one.
  const sharedIds = new Set<string | null>();
  for (const { path } of original.inventory ? original.files : []) {
    const id = fileIdOf(path);
    if (id !== null && ownIds.has(id)) sharedIds.add(id);
  }
  const shared = sharedIds.size > 0 ? copied.filter((path) => sharedIds.has(fileIdOf(path))) : [];
  const advice = "A file cannot vouch for itself. Copy the files themselves (cp -rL, rsync -L).";
  return gapOfFiles("link", shared, "The original's own files, through a link, hard link or second mount", advice);
}

async function compareBytes(pairs: readonly FilePair[], options: CompareOptions) {
  const { digests } = options;
  const files = pairs.flatMap(({ copy, original }) => (original.digest ? [copy] : [copy, original]));
  await digests.take(pathsOf(files), options);
  const problems = files.flatMap(({ path }): Problem[] => {
    const message = digests.get(path)?.failure;
    return message ? [{ path, code: "unreadable", message }] : [];
  });
  const digestOf = (file: NamedFile): string | undefined => file.digest ?? digests.get(file.path)?.digest;
  const hashed = pairs.filter(({ copy, original }) => digestOf(copy) && digestOf(original));
  const isSame = ({ copy, original }: FilePair): boolean => digestOf(copy) === digestOf(original);
  return { problems, identical: hashed.filter(isSame), changed: hashed.filter((pair) => !isSame(pair)) };
}

/** Which reads differ in raw files that have kept their names and not their bytes. */
async function explainChanged(changed: readonly FilePair[], options: WorkOptions): Promise<Account> {
  const raw = changed.filter(({ copy, original }) => copy.isRaw && original.isRaw && !original.digest);
  if (raw.length === 0) return { gaps: [], notes: [] };
  const [copies, originals] = [raw.map(({ copy }) => copy.path), raw.map(({ original }) => original.path)];
  const { gaps, problems } = await compareReadsWithFiles(copies, originals, options);
  const note =
    "The raw files whose bytes differ hold the original's reads between them. If they were rewritten on purpose, give them new names, and they are compared read for read.";
  return { gaps, notes: gaps.length + problems.length === 0 ? [note] : [] };
}

/** What the copy has beyond the original is not proven, which only `strict` minds. */
function accountForSurplus(extra: string[], reads: ContentComparison | null, strict: boolean): Account {
  const phrases = [...(extra.length > 0 ? [filesInWords(extra)] : []), ...(reads?.surplus ?? [])];
  if (phrases.length === 0) return { gaps: [], notes: [] };
  const text = `Not in the original, and so not proven: ${phrases.join("; ")}.`;
  if (!strict) return { gaps: [], notes: [text] };
  const message = `${text} Move them out of the copy, or name only the parts that are to be compared.`;
  return { gaps: [{ code: "extra", paths: extra, message }], notes: [] };
}

/** Basecalls inside raw files are data like those in FASTQ files, so `strict` does not pass over them. */
function accountForParts(reads: ContentComparison | null, strict: boolean): Account {
  if (!reads) return { gaps: [], notes: [] };
  const [leftOut, uncompared] = [reads.leftOut, reads.uncompared].map((parts) => [...new Set(parts)].sort());
  const notes = [
    "Of the converted files' run info, only flow cell, kit, sample, experiment and run ids were compared.",
    ...(leftOut.length > 0
      ? [`The copy's raw files lack these fields or parts of the original's: ${leftOut.join(", ")}.`]
      : []),
    ...(uncompared.length > 0 ? [`In the raw files of both, but not compared: ${uncompared.join(", ")}.`] : []),
  ];
  const isLost = leftOut.includes(STORED_BASECALLS);
  if (!strict || !(isLost || uncompared.includes(STORED_BASECALLS))) return { gaps: [], notes };
  const message =
    `The original's raw files also store basecalls (sequences and qualities), which ${isLost ? "the copy lacks" : "cannot be compared"}. ` +
    "Keep the originals. If you have these basecalls as FASTQ, or do not want them, check without --strict: it compares the reads just as fully.";
  // No file is named, as the runs' reads are proven all the same.
  return { gaps: [{ code: isLost ? "missing" : "unproven", paths: [], message }], notes };
}

/** Compares files of one name byte for byte, and raw data that was merged, split or converted read for read. */
export async function compareCopy(copy: PairedCopy, original: Original, options: CompareOptions): Promise<Comparison> {
  const { threads, onProgress, signal } = options;
  const shared = gapsOfSharedFiles(copy, original);
  const bytes = await compareBytes(copy.pairs, options);
  const reads = await compareRepacked(copy, original, options);
  const explained = reads
    ? { gaps: [], notes: [] }
    : await explainChanged(bytes.changed, { threads, onProgress, signal });

  const wasRead = (file: NamedFile): boolean =>
    reads !== null && file.isRaw && (!!file.digest || reads.hasReads(file.path));
  const missing = copy.onlyInOriginal.filter((file) => !wasRead(file)).map(({ name }) => join(copy.root, name));
  const repacked = pathsOf(copy.onlyInCopy.filter(wasRead));
  const all = new Set([...pathsOf(copy.onlyInCopy), ...copy.pairs.map((pair) => pair.copy.path)]);
  const holdsNoData = (path: string): boolean =>
    isSealName(path) || (/\.idx$/.test(path) && all.has(path.slice(0, -4)));
  const extra = pathsOf(copy.onlyInCopy.filter((file) => !wasRead(file))).filter((path) => !holdsNoData(path));
  const surplus = accountForSurplus(extra, reads, options.strict);

  const moved = copy.pairs.filter(isMovedPair).map((pair) => pair.copy.path);
  const parts = accountForParts(reads, options.strict);
  const changed = bytes.changed.map((pair) => pair.copy.path);
  return {
    gaps: [
      ...shared,
      ...gapOfFiles("missing", missing, "In the original but not in the copy", COPY_AGAIN),
      ...gapOfFiles("changed", changed, "Not the original's bytes", COPY_AGAIN),
      ...explained.gaps,
      ...(reads?.gaps ?? []),
      ...parts.gaps,
      ...surplus.gaps,
    ],
    notes: [
      ...explained.notes,
      ...surplus.notes,
      ...(moved.length > 0 ? [`In other folders than in the original: ${filesInWords(moved)}.`] : []),
      ...parts.notes,
    ],
    problems: [...bytes.problems, ...(reads?.problems ?? [])],
    identical: bytes.identical.map((pair) => pair.copy.path),
    sameReads: reads?.gaps.length === 0 && reads.problems.length === 0 ? repacked : [],
    unprovenParts: reads ? [...reads.leftOut, ...reads.uncompared] : [],
  };
}
