import { type Damage, type RawBatch, toDamage } from "../formats/raw-types.ts";
import { FingerprintSet, fingerprintsOf } from "../metrics/fingerprints.ts";
import { type Problem, toProblem } from "../model/errors.ts";
import { readIdAt } from "../model/read-id.ts";
import type { CompiledFilter } from "../reads/filter.ts";
import { isUnchanged } from "../scan/file-stamp.ts";
import { groupByRun, problemsOf } from "../scan/plan.ts";
import { Duplicates } from "./duplicates.ts";
import type { Job } from "./jobs.ts";
import type { Outputs } from "./outputs.ts";
import { decodeChunks, looksDamaged, verifyChunks } from "./signal.ts";
import { batchesOf, type Source } from "./sources.ts";
import type { ChosenBatch, CopiedRead } from "./target.ts";
import type { Warnings } from "./warnings.ts";

const KEPT_FAULTS = 20;
const CHANGED: Damage = {
  code: "truncated",
  message: "the file changed or vanished while it was being read: copy it again once nothing writes to it",
};
const UNLIKE_COPY =
  "these were left out as duplicates, but differ in length from the copy that is kept (--one-to-one keeps each file's reads)";
const SHARED_ID =
  "these ids occur in several runs and are kept for each, though some programs refuse a file that repeats an id";

/** What all jobs share, and add to. */
export interface CopyContext {
  filter: CompiledFilter;
  verify: boolean;
  warnings: Warnings;
  problems: Problem[];
  counts: { seen: number; reads: number; duplicateReads: number; damagedReads: number };
  /** Hears how many bytes of the job's inputs are dealt with. */
  onProgress(bytes: number): void;
}

/** The faults met in one file. */
class Faults {
  readonly list: Damage[];
  further = 0;

  constructor(known: readonly Damage[]) {
    this.list = [...known];
  }

  add(damage: Damage): void {
    if (this.list.length < KEPT_FAULTS || this.list.every(({ code }) => code !== damage.code)) this.list.push(damage);
    else this.further++;
  }
}

/** Copies the chosen reads of one job's inputs. */
class Copier {
  readonly #job: Job;
  readonly #outputs: Outputs;
  readonly #context: CopyContext;
  /** The ids saved so far, if runs may meet in one file. */
  readonly #savedIds: FingerprintSet | null;
  #bytesDone = 0;

  constructor(job: Job, outputs: Outputs, context: CopyContext) {
    this.#job = job;
    this.#outputs = outputs;
    this.#context = context;
    const runIds = new Set(job.sources.flatMap(({ plan }) => plan.runs.map(({ id }) => id)));
    this.#savedIds = runIds.size > 1 && job.certain ? new FingerprintSet() : null;
  }

  async copyFile(source: Source, duplicates: Duplicates): Promise<void> {
    const { problems, onProgress } = this.#context;
    const faults = new Faults(source.plan.damage);
    const onDamage = (damage: Damage): void => faults.add(damage);
    const signalMemory = (length: number): Uint8Array => this.#outputs.memory.take(length);
    const options = { extras: true, storedFields: true, keepSignal: true, signalMemory, onDamage };
    for await (const { batch, share } of batchesOf(source, options)) {
      onProgress(this.#bytesDone + Math.floor(share * source.stamp.size));
      const steps = this.#copyBatch(source, batch, duplicates, faults);
      while (!steps.next().done) await this.#outputs.startRound();
      await this.#outputs.endBatch();
    }
    if (!isUnchanged(source.stamp)) faults.add(CHANGED);
    problems.push(...problemsOf(source.path, faults.list, faults.further));
    this.#bytesDone += source.stamp.size;
  }

  /** Pauses whenever a round is full. */
  *#copyBatch(source: Source, batch: RawBatch, duplicates: Duplicates, faults: Faults): Generator<void> {
    const { filter, verify, warnings, counts } = this.#context;
    const routeOf = this.#job.routesFor(source, batch);
    const passed = filter.select(batch);
    const rows = this.#job.certain ? passed : passed.filter((row) => routeOf(row).length > 0);
    const from: ChosenBatch = { source, batch, rows };
    const repeats = duplicates.repeatsIn(source, batch, rows);
    const isDoubted = verify || duplicates.contested.has(source);
    counts.seen += batch.length;
    for (let i = 0; i < rows.length; i++) {
      if (this.#outputs.isRoundFull) yield;
      const row = rows[i];
      const isAlike = repeats.get(row);
      if (isAlike !== undefined && !duplicates.reclaim(source, batch, row)) {
        counts.duplicateReads++;
        if (!isAlike) warnings.add(UNLIKE_COPY, readIdAt(batch, row));
        continue;
      }
      const destinations = routeOf(row);
      let read: CopiedRead;
      try {
        const chunks = batch.signalChunks(row);
        const isCopied = chunks.length > 0 && this.#outputs.takeAsItIs(destinations, chunks[0].encoding);
        const isSuspect = isDoubted || isAlike !== undefined || faults.list.length > 0;
        if (isCopied && (isSuspect || chunks.some(looksDamaged))) verifyChunks(chunks);
        read = { from, row, chunks, samples: isCopied ? null : decodeChunks(chunks) };
      } catch (error) {
        faults.add(signalFault(error, source, readIdAt(batch, row)));
        duplicates.markLost(source, batch, row);
        continue;
      }
      this.#outputs.add(read, destinations);
      counts.reads++;
    }
    if (!this.#savedIds) return;
    const firsts = rows.filter((row) => !repeats.has(row));
    const shared = this.#savedIds.addAll(fingerprintsOf(batch.ids, firsts));
    for (const i of shared) warnings.add(SHARED_ID, readIdAt(batch, firsts[i]));
  }
}

/** A failing disk, too, costs only the reads that it hides. */
function signalFault(error: unknown, source: Source, id: string): Damage {
  const place = `the signal of read ${id}`;
  const { code, message } = toProblem(source.path, error);
  return code === "unreadable" ? { code, message: `${place}: ${message}` } : toDamage(error, place);
}

/** Files are taken in the order in which a scan counts them, so both keep the same copy of a read. */
export async function copyReads(job: Job, outputs: Outputs, context: CopyContext): Promise<void> {
  const copier = new Copier(job, outputs, context);
  for (const group of groupByRun([...job.sources]) as Source[][]) {
    const duplicates = await Duplicates.among(group);
    for (const source of group) await copier.copyFile(source, duplicates);
    context.counts.damagedReads += duplicates.lostReads;
  }
}
