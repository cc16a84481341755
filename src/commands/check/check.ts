import { FileDigests } from "../../engine/file-digests.ts";
import { mapInOrder } from "../../engine/in-order.ts";
import { Inventory } from "../../engine/inventory.ts";
import { ANY_RAW_FORMAT } from "../../formats/registry.ts";
import { type Problem, UsageError } from "../../model/errors.ts";
import { sumBy } from "../../model/numbers.ts";
import { makeEditable } from "../../qc/packed-detail.ts";
import { checkScanOptions, type ScanOptions, tidyProblems } from "../scan/conclude.ts";
import { accountForLinks } from "./accounts/links.ts";
import { gapsOfEmptyFolders } from "./accounts/lost-runs.ts";
import { compareCopy } from "./against/compare.ts";
import { pairCopies } from "./against/copies.ts";
import { filesChangedSince, inventoryOfAnyFiles, openOriginal } from "./against/original.ts";
import { withoutSharedLosses } from "./against/shared-losses.ts";
import { gapsBetweenCopies, splitCopies } from "./copies.ts";
import { filesInWords, gapOfFiles } from "./gaps.ts";
import { copiesIn, examinePart, readPartRecords } from "./part.ts";
import {
  gapsOfUnprovenFiles,
  nextStepFor,
  nextStepOfComparison,
  notesOnCoverage,
  provenFiles,
  signalNote,
} from "./proof.ts";
import type { Account, CheckResult, RunCopy } from "./result.ts";

export interface CheckOptions extends Omit<ScanOptions, "strict"> {
  /** A folder, file or seal that the inputs are a copy of. */
  against?: string;
  /** Pass only if the content of every file is proven, by digests or by `against`. All signal is decoded. */
  strict?: boolean;
  /** Accept files that are links to somewhere outside the inputs. */
  followLinks?: boolean;
}

/** Each run once, by its worst copy, in the order of a scan. */
function worstCopies(copies: readonly RunCopy[]): RunCopy[] {
  const byId = new Map<string, RunCopy>();
  for (const copy of copies) {
    const known = byId.get(copy.run.acquisitionId);
    if (!known || (known.proven && !copy.proven)) byId.set(copy.run.acquisitionId, copy);
  }
  return [...byId.values()];
}

const unreachable = (inventory: Inventory | undefined): Problem[] =>
  inventory?.files.flatMap(({ problem }) => problem ?? []) ?? [];

/**
 * Tells whether every file and read of every copy of every run is accounted for: the question to ask before deleting.
 *
 * @example
 * const { verified, gaps } = await check(["/archive/my_run"], { against: "/data/my_run", strict: true });
 */
export async function check(inputs: readonly string[], options: CheckOptions = {}): Promise<CheckResult> {
  const { against, strict = false, followLinks = false } = options;
  await checkScanOptions(options);
  const original = against === undefined ? undefined : openOriginal(against, inputs);
  const inventory = original ? inventoryOfAnyFiles(inputs) : new Inventory(inputs);
  const paired = original ? pairCopies(inventory, original) : [];

  const signalMode = strict ? "all" : options.signalMode;
  const hashes = options.hashes || (strict && !original);
  const usesDigests = hashes || original !== undefined;
  // A cache goes by a file's size and time, so it cannot stand in for reading it.
  const cache = usesDigests || signalMode === "all" ? undefined : options.cache;
  const records = await mapInOrder(splitCopies(inventory), 1, (part) => readPartRecords(part, options));
  const recorded = new Map(records.flatMap((part) => [...part.recorded]));
  const toHash = [
    ...(usesDigests ? recorded.keys() : []),
    ...paired.flatMap(({ pairs }) => pairs.map(({ copy }) => copy.path)),
  ];
  const digests = new FileDigests(toHash);

  const parts = await mapInOrder(records, 1, (part) =>
    examinePart(part, { ...options, signalMode, hashes, cache, digests }),
  );
  await digests.take(toHash, options);
  const runs = parts.flatMap((part) => part.runs);
  const comparisons = original
    ? await mapInOrder(paired, 1, (copy) => compareCopy(copy, original, { ...options, strict, digests, runs }))
    : [];

  const { proven, changed } = provenFiles(usesDigests ? recorded : new Map(), digests, comparisons);
  const accounts: Account[] = [
    accountForLinks(inventory, followLinks),
    ...comparisons,
    ...parts.map((part) => (original ? withoutSharedLosses(part, comparisons) : { gaps: part.gaps, notes: [] })),
  ];
  const gaps = [
    ...accounts.flatMap((account) => account.gaps),
    ...changed,
    ...(original
      ? gapOfFiles(
          "unfinished",
          filesChangedSince(original),
          "Came or went in the original during the check",
          "Check again once nothing writes to it.",
        )
      : [...gapsOfEmptyFolders(inventory), ...gapsBetweenCopies(inventory)]),
    ...(strict && !original ? gapsOfUnprovenFiles(inventory, recorded) : []),
  ];
  const problems = tidyProblems([
    ...parts.flatMap((part) => part.problems),
    ...comparisons.flatMap((comparison) => comparison.problems),
    ...(strict || original ? [inventory, original?.inventory].flatMap(unreachable) : []),
  ]);
  const hasSubject = runs.length > 0 || comparisons.length > 0 || parts.some((part) => part.hasEmptyRun);
  if (!hasSubject && gaps.length + problems.length + inventory.ofKind("raw").length === 0) {
    throw new UsageError(
      `found no ${ANY_RAW_FORMAT} file and no MinKNOW report in ${inputs.join(", ") || "the input"}`,
    );
  }

  const copies = parts.flatMap((part) => copiesIn(part, gaps, proven, original !== undefined));
  const coverage = { inventory, proven, recorded, usesDigests };
  const hidden = [...inventory.hidden, ...(original?.inventory?.hidden ?? [])];
  const notes = [
    signalNote(runs, { isCached: cache !== undefined, isCacheIgnored: cache !== options.cache }),
    ...accounts.flatMap((account) => account.notes),
    ...parts.flatMap((part) => part.notes),
    ...(original ? [] : notesOnCoverage(coverage)),
    ...(hidden.length > 0 ? [`Hidden, and not looked at: ${filesInWords(hidden, "name")}.`] : []),
  ];
  const unprovenParts = [...new Set(comparisons.flatMap((comparison) => comparison.unprovenParts))].sort();
  const result = makeEditable({ schemaVersion: 1, runs: worstCopies(copies).map(({ run }) => run), problems });
  return {
    ...result,
    verified: hasSubject && gaps.length + problems.length === 0 && copies.every(({ proven }) => proven),
    copies,
    gaps,
    comparison: original
      ? {
          against: original.path,
          identicalFiles: sumBy(comparisons, ({ identical }) => identical.length),
          filesWithSameReads: sumBy(comparisons, ({ sameReads }) => sameReads.length),
          unprovenParts,
        }
      : null,
    notes,
    nextStep: original ? nextStepOfComparison(strict, unprovenParts) : nextStepFor(coverage),
  };
}
