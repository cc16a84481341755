import type { FileRange } from "../../formats/ranges.ts";
import type { Problem } from "../../model/errors.ts";
import { chained } from "../../model/lazy-list.ts";
import { sumBy } from "../../model/numbers.ts";
import { ascending, indexInSorted } from "../../model/order.ts";
import type { RunContent } from "../../model/run-content.ts";
import { mergeIdentities, type RunIdentity } from "../../model/run-identity.ts";
import { failureOf } from "../damage-log.ts";
import {
  Driver,
  type IndexedFile,
  type RangeResult,
  type StampedFile,
  type Unopened,
  type WorkOptions,
} from "../driver.ts";
import type { FileDigests } from "../file-digests.ts";
import { FileHasher } from "../raw/file-hasher.ts";
import { groupByRun, type PlannedRawFile, planRawFiles, type RawPlan } from "../raw/plan.ts";
import { closeKeptFile } from "../raw/task.ts";
import { FingerprintSet } from "../read-ids/fingerprints.ts";
import { batchSizeFor, inBatches } from "../task-batches.ts";
import { threadCount, type WorkerJob, Workers } from "../workers.ts";
import { addSums, type ContentSums, digestsOfSums, emptySums } from "./sums.ts";
import {
  type ContentTask,
  type ContentTaskResult,
  type ListedReads,
  type RangeContent,
  runContentTasks,
} from "./task.ts";

/** Less than this is read before threads would have started. */
const POOL_BYTES = 8 << 20;
/** The run info that every format can hold as it is. */
const KEPT_INFO = [
  "flowCellId",
  "productCode",
  "sequencingKit",
  "sampleName",
  "experimentName",
  "protocolRunId",
] as const;

const CONTENT_JOB: WorkerJob<ContentTask[], ContentTaskResult[]> = {
  worker: "content",
  run: runContentTasks,
  tasksPerThread: 2,
};

export interface ContentOptions extends WorkOptions {
  /** The files that it wants are hashed in the same pass. */
  digests?: FileDigests;
  /** Called with every read, duplicates too. */
  onReads?(path: string, reads: ListedReads): void;
}

export interface DigestedReads {
  /** By acquisition id. */
  runs: RunContent[];
  /** Whether the file gave a read, and holds none that the digests leave out. */
  hasReads(path: string): boolean;
  problems: Problem[];
}

function contentOf(acquisitionId: string, sums: ContentSums, identity: RunIdentity | undefined): RunContent {
  const info = Object.fromEntries(KEPT_INFO.flatMap((name) => (identity?.[name] ? [[name, identity[name]]] : [])));
  const { reads, samples, duplicates } = sums;
  return {
    acquisitionId,
    info,
    reads,
    samples,
    duplicates,
    digests: digestsOfSums(sums),
    otherParts: [...sums.otherParts].sort(),
  };
}

function identitiesOf(files: Iterable<PlannedRawFile>): Map<string, RunIdentity> {
  const identities = new Map<string, RunIdentity>();
  for (const { plan } of files) {
    for (const { id, identity } of plan.runs)
      identities.set(id, mergeIdentities(identities.get(id) ?? identity, identity));
  }
  return identities;
}

/** Decodes every read of raw files, and gives digests that depend on the reads' content alone. */
export async function digestReads(paths: readonly string[], options: ContentOptions): Promise<DigestedReads> {
  const { onReads } = options;
  const driver = new Driver(options);
  const stamped = driver.stampPaths(paths);
  const hasher = new FileHasher(options.digests);
  const threads = driver.bytesTotal > POOL_BYTES ? threadCount(options) : 1;
  const workers = new Workers(hasher.jobFor(CONTENT_JOB, stamped), threads, options);
  const batchSize = batchSizeFor(stamped);
  const run = inBatches(batchSize, (tasks: ContentTask[]) => workers.run(tasks));
  const ahead = batchSize * workers.tasksAhead;
  const planFile = ({ path, stamp }: StampedFile) =>
    run({ stamp, taskBytes: hasher.taskBytes(path) }) as Promise<RawPlan | Unopened>;
  const digestRange = (file: IndexedFile & PlannedRawFile, range: FileRange, duplicates?: number[]) =>
    hasher.read(file, (task) => {
      const listsReads = onReads !== undefined && !duplicates;
      return run({ range, duplicates, listsReads, ...task }) as Promise<RangeResult<RangeContent>>;
    });

  const totals = new Map<string, ContentSums>();
  const gaveReads = new Uint8Array(paths.length);
  const isPartlyDigested = new Uint8Array(paths.length);
  let identities: Map<string, RunIdentity>;
  try {
    const planned = await planRawFiles(driver, stamped, planFile, ahead);
    identities = identitiesOf(planned);
    const groups = groupByRun(planned);
    const groupByFirst = new Map(groups.map((group) => [group.at(0).index, group]));
    let seen = new FingerprintSet();
    for await (const { file, range, value, damage } of driver.read(chained(groups), digestRange, ahead)) {
      const group = groupByFirst.get(file.index);
      if (group) seen = new FingerprintSet(sumBy(group, ({ plan }) => plan.expectedReads ?? 0));
      groupByFirst.delete(file.index);
      if (!value) continue;
      if (value.runs.size > 0) gaveReads[file.index] = 1;
      if (value.hasReadsWithoutSignal) isPartlyDigested[file.index] = 1;
      for (const reads of value.reads) onReads?.(file.path, reads);
      // Duplicates are rare, so a range is digested as if it had none, and again without them if it has some.
      const duplicates = seen.addAll(value.fingerprints);
      const counted: Pick<RangeResult<RangeContent>, "value" | "damage"> = duplicates.length === 0
        ? { value, damage: [] }
        : await digestRange(file, range, duplicates).catch((error) => ({ damage: [failureOf(error)] }));
      counted.damage.forEach(damage.add);
      for (const [id, sums] of counted.value?.runs ?? []) {
        if (!totals.has(id)) totals.set(id, emptySums());
        addSums(totals.get(id) as ContentSums, sums);
      }
    }
  } finally {
    await workers.close();
    closeKeptFile();
  }
  const runs = Array.from(totals, ([id, sums]) => contentOf(id, sums, identities.get(id)));
  runs.sort((a, b) => ascending(a.acquisitionId, b.acquisitionId));
  const withReads = paths.filter((_, index) => gaveReads[index] && !isPartlyDigested[index]).sort();
  return { runs, hasReads: (path) => indexInSorted(withReads, path) >= 0, problems: driver.problems };
}
