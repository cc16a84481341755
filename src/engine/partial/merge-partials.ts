import { RunTally } from "../../metrics/run-tally.ts";
import type { TalliedRun } from "../../metrics/summarise.ts";
import { TOTALS } from "../../metrics/totals.ts";
import { InputError, type Problem, toProblem } from "../../model/errors.ts";
import { appendTo } from "../../model/groups.ts";
import { sumBy } from "../../model/numbers.ts";
import { mergeIdentities } from "../../model/run-identity.ts";
import { isUnchanged } from "../file-stamp.ts";
import { inOrder } from "../in-order.ts";
import { FingerprintSet } from "../read-ids/fingerprints.ts";
import type { ScannedFile } from "../tally/collector.ts";
import { type TallyOptions, tallyFiles } from "../tally/tally-files.ts";
import type { PartialResult, StoredRun, TallyPlace } from "./partial-file.ts";
import { readTally } from "./partial-file.ts";
import { distinctFiles, isLater, storedPathOf } from "./partial-set.ts";

/** One run's share of one partial result. */
interface Shard {
  partial: PartialResult;
  run: StoredRun;
  files: ScannedFile[];
  /** Its reads that an earlier shard has too. */
  repeated: number;
}

/** Largest first, so that a shard that only repeats a part of another comes after it. */
function shardsByRun(partials: PartialResult[]): Shard[][] {
  const byRun = new Map<string, Shard[]>();
  for (const partial of partials) {
    const fileByPath = new Map(partial.files.map((file) => [file.path, file]));
    for (const run of partial.runs) {
      const shard = { partial, run, files: run.paths.flatMap((path) => fileByPath.get(path) ?? []), repeated: 0 };
      appendTo(byRun, run.acquisitionId, shard);
    }
  }
  const order = (a: Shard, b: Shard): number =>
    b.run.reads - a.run.reads || (a.partial.digest < b.partial.digest ? -1 : 1);
  return [...byRun.values()].map((shards) => withoutCovered(shards.sort(order)));
}

/** Drops each shard all of whose files are in the others too, in the same or a later state. */
function withoutCovered(shards: Shard[]): Shard[] {
  const holders = new Map<string, { shard: Shard; file: ScannedFile }[]>();
  for (const shard of shards) {
    for (const file of shard.files) appendTo(holders, storedPathOf(file), { shard, file });
  }
  const kept = new Set(shards);
  for (const shard of shards.toReversed()) {
    const isCovered = (file: ScannedFile): boolean =>
      (holders.get(storedPathOf(file)) ?? []).some(
        (other) => other.shard !== shard && kept.has(other.shard) && !isLater(file, other.file),
      );
    if (shard.files.every(isCovered)) kept.delete(shard);
  }
  return [...kept];
}

/** A tally cannot give a read back, so a run whose shards overlap is read again, if its files are still as they were. */
async function rescan(
  merged: TalliedRun,
  files: ScannedFile[],
  options: TallyOptions,
  problems: Problem[],
): Promise<TalliedRun | null> {
  if (!files.every(({ stamp }) => stamp && isUnchanged(stamp))) return null;
  options.onNote?.(`run ${merged.acquisitionId} has reads in more than one partial result; reading its files again`);
  let found: TalliedRun | null = null;
  const scan = await tallyFiles(files.map(storedPathOf), { ...options, signalMode: merged.signalMode }, (run) => {
    if (run.acquisitionId === merged.acquisitionId) found = { ...run, paths: merged.paths };
  });
  const givenPaths = new Map(files.map((file) => [storedPathOf(file), file.path]));
  problems.push(
    ...scan.problems.map((problem) => ({ ...problem, path: givenPaths.get(problem.path) ?? problem.path })),
  );
  return found;
}

/** Adds shards up without their raw files: exact, unless a shard repeats some of its reads but not all. */
function addUp(merged: TalliedRun, shards: Shard[], problems: Problem[]): TalliedRun {
  const counted = new Set<string>();
  for (const { partial, run, files, repeated } of shards) {
    const isAnySameFile = files.some((file) => counted.has(storedPathOf(file)));
    for (const file of files) counted.add(storedPathOf(file));
    // The reads of a file that is merely in two shards are no duplicates.
    if (!isAnySameFile) merged.duplicateReads += repeated;
    if (repeated < run.reads) {
      merged.tally.merge(readTally(partial.tallyPlaceOf(run)));
      const { totals } = merged.tally.tables;
      totals.values[totals.at(0, 0) + TOTALS.reads] -= repeated;
      merged.overcountedReads = (merged.overcountedReads ?? 0) + repeated;
    }
    if (repeated === 0 || (repeated === run.reads && !isAnySameFile)) continue;
    const message =
      `${repeated} reads of run ${run.acquisitionId} are also in another partial result, and the raw files have moved ` +
      "or changed, so the duplicates cannot be removed exactly: the read count is right, but samples, bases and the " +
      "other figures may count those reads twice. Restore the files, or scan the run's files together";
    problems.push({ path: partial.path, code: "unreadable", message });
  }
  return merged;
}

/** The run's read ids. On the way, each shard learns how many of its reads are repeated. */
function readIdsOf(shards: Shard[]): FingerprintSet {
  const readIds = new FingerprintSet();
  for (const shard of shards) shard.repeated = readIds.addAll(shard.partial.readIdsOf(shard.run)).length;
  return readIds;
}

const filesOf = (shards: Shard[]): ScannedFile[] => distinctFiles(shards.flatMap(({ files }) => files));

const hasOneSignalMode = (shards: Shard[]): boolean => new Set(shards.map(({ run }) => run.signalMode)).size === 1;

/** What is known of a run before its tallies are added up. */
function headerOf(shards: Shard[]): Omit<TalliedRun, "tally"> {
  const [{ run: first }] = shards;
  return {
    acquisitionId: first.acquisitionId,
    identity: shards.map(({ run }) => run.identity).reduce(mergeIdentities),
    paths: filesOf(shards)
      .map(({ path }) => path)
      .sort(),
    duplicateReads: sumBy(shards, ({ run }) => run.duplicateReads),
    signalMode: hasOneSignalMode(shards) ? first.signalMode : "sample",
  };
}

async function mergeShards(shards: Shard[], options: TallyOptions, problems: Problem[]): Promise<TalliedRun> {
  const merged: TalliedRun = { ...headerOf(shards), tally: new RunTally() };
  if (!hasOneSignalMode(shards))
    options.onNote?.(`the partial results of run ${merged.acquisitionId} decoded different amounts of signal`);
  const overlaps = shards.some(({ repeated }) => repeated > 0);
  return (overlaps && (await rescan(merged, filesOf(shards), options, problems))) || addUp(merged, shards, problems);
}

/** A run that one partial result holds whole. */
export type WholeRun = Omit<TalliedRun, "tally"> & { place: TallyPlace };

export interface MergeHandlers<Summarised> {
  /** Starts work on a whole run before its turn, in place of loading its tally here. It may decline with `null`. */
  summariseStored(run: WholeRun): Promise<Summarised | null>;
  summarise(run: TalliedRun): Summarised;
  runsAhead: number;
  onRun(run: Summarised, readIds: () => FingerprintSet): void | Promise<void>;
}

/** Joins partial results run by run, to what one scan of all their files would give. */
export async function mergePartials<Summarised>(
  partials: PartialResult[],
  options: TallyOptions,
  { summariseStored, summarise, runsAhead, onRun }: MergeHandlers<Summarised>,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const summariseWhole = async (shards: Shard[]): Promise<Summarised | null> => {
    const [{ partial, run }] = shards;
    if (shards.length > 1 || run.reads === 0) return null;
    return summariseStored({ ...headerOf(shards), place: partial.tallyPlaceOf(run) });
  };
  for await (const [shards, summarised] of inOrder(shardsByRun(partials), runsAhead, summariseWhole)) {
    options.signal?.throwIfAborted();
    try {
      let readIds = shards.length > 1 ? readIdsOf(shards) : undefined;
      await onRun(summarised ?? summarise(await mergeShards(shards, options, problems)), () => {
        readIds ??= readIdsOf(shards);
        return readIds;
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({
        ...toProblem(error.path, error),
        message: `${error.reason}; the raw data of run ${shards[0].run.acquisitionId} is left out`,
      });
    }
  }
  return problems;
}
