import type { DamageLog } from "../../engine/damage-log.ts";
import type { Driver } from "../../engine/driver.ts";
import { groupByRun } from "../../engine/raw/plan.ts";
import { streamBatches } from "../../engine/raw/stream-batches.ts";
import type { CompiledFilter } from "../../engine/read-filter.ts";
import { FingerprintSet, fingerprintsOf } from "../../engine/read-ids/fingerprints.ts";
import { type Damage, toDamage } from "../../formats/damage.ts";
import { impossibleValues } from "../../formats/impossible-values.ts";
import type { RawBatch } from "../../formats/raw-types.ts";
import { decodeChunks, looksDamaged, verifyChunks } from "../../formats/signal.ts";
import type { ChosenBatch, CopiedRead } from "../../formats/writing/target.ts";
import type { Warnings } from "../../formats/writing/warnings.ts";
import { toProblem } from "../../model/errors.ts";
import { appendAll } from "../../model/groups.ts";
import { readIdAt } from "../../model/read-id.ts";
import { DuplicateFinder } from "./duplicates.ts";
import type { CopyJob, Destination } from "./jobs.ts";
import type { OutputWriters } from "./outputs.ts";
import type { SubsetSource } from "./sources.ts";

const SHARED_ID =
  "these ids occur in several runs and are kept for each, though some programs refuse a file that repeats an id";

const IMPOSSIBLE_VALUES =
  "these files have a calibration or channel that no sequencer records (`scan` names the read), which a copy does not mend";

/** What all jobs share, and add to. */
export interface CopyContext {
  filter: CompiledFilter;
  verify: boolean;
  warnings: Warnings;
  driver: Driver;
  signal?: AbortSignal;
  counts: { seen: number; reads: number; duplicateReads: number; damagedReads: number };
}

/** Copies the chosen reads of one job's inputs. */
class Copier {
  readonly #job: CopyJob;
  readonly #outputs: OutputWriters;
  readonly #context: CopyContext;
  /** The ids saved so far, if runs may meet in one file. */
  readonly #savedIds: FingerprintSet | null;

  constructor(job: CopyJob, outputs: OutputWriters, context: CopyContext) {
    this.#job = job;
    this.#outputs = outputs;
    this.#context = context;
    const runIds = new Set(job.sources.flatMap((source) => source.runIds));
    this.#savedIds = runIds.size > 1 && job.singleOutput ? new FingerprintSet() : null;
  }

  async copyFile(source: SubsetSource, duplicates: DuplicateFinder): Promise<void> {
    const signalMemory = (length: number): Uint8Array => this.#outputs.memory.take(length);
    const options = { extras: true, storedFields: true, keepSignal: true, signalMemory };
    for await (const { batch, damage } of streamBatches(this.#context.driver, source, options)) {
      for (const _ of this.#copyBatch(source, batch, duplicates, damage)) await this.#outputs.startRound();
      await this.#outputs.endBatch(batch.length);
    }
  }

  /** Signal that the outputs take as it is gets decoded only to verify it. Throws if it is damaged. */
  #load(from: ChosenBatch, row: number, destinations: readonly Destination[], mustVerify: boolean): CopiedRead {
    const chunks = from.batch.signalChunks(row);
    if (chunks.length === 0 || !this.#outputs.takeAsItIs(destinations, chunks[0].encoding)) {
      return { from, row, chunks, samples: decodeChunks(chunks) };
    }
    if (mustVerify || chunks.some(looksDamaged)) verifyChunks(chunks);
    return { from, row, chunks, samples: null };
  }

  /** Pauses whenever a round is full. */
  *#copyBatch(source: SubsetSource, batch: RawBatch, duplicates: DuplicateFinder, damage: DamageLog): Generator<void> {
    const { filter, verify, warnings, counts } = this.#context;
    const routeOf = this.#job.routesFor(source, batch);
    const passed = filter.select(batch);
    const rows = this.#job.singleOutput ? passed : passed.filter((row) => routeOf(row).length > 0);
    const from: ChosenBatch = { source, batch, rows };
    const repeats = duplicates.repeatsIn(source, batch, rows);
    const verifiesFile = verify || duplicates.mayBeRepeated.has(source);
    counts.seen += batch.length;
    if (rows.length > 0 && impossibleValues(batch, source.layout)) warnings.add(IMPOSSIBLE_VALUES, source.path);
    for (let i = 0; i < rows.length; i++) {
      if (this.#outputs.isRoundFull) yield;
      const row = rows[i];
      if (repeats.has(row) && !duplicates.isLost(source, batch, row)) {
        counts.duplicateReads++;
        duplicates.comparison.addRepeat(source, batch, row);
        continue;
      }
      const destinations = routeOf(row);
      let read: CopiedRead;
      try {
        read = this.#load(from, row, destinations, verifiesFile || repeats.has(row) || !damage.isEmpty);
      } catch (error) {
        damage.add(signalFault(error, source, readIdAt(batch, row)));
        duplicates.markLost(source, batch, row);
        continue;
      }
      duplicates.markSaved(source, batch, row);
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
function signalFault(error: unknown, source: SubsetSource, id: string): Damage {
  const place = `the signal of read ${id}`;
  const { code, message } = toProblem(source.path, error);
  return code === "unreadable" ? { code, message: `${place}: ${message}` } : toDamage(error, place);
}

/** Files are taken in the order in which a scan counts them, so both keep the same copy of a read. */
export async function copyReads(job: CopyJob, outputs: OutputWriters, context: CopyContext): Promise<void> {
  const copier = new Copier(job, outputs, context);
  for (const files of groupByRun(job.sources)) {
    const group = [...files];
    const duplicates = await DuplicateFinder.among(group);
    for (const source of group) await copier.copyFile(source, duplicates);
    context.counts.damagedReads += duplicates.lostReads;
    appendAll(context.driver.problems, await duplicates.comparison.problems(group, duplicates.mayBeRepeated, context));
  }
}
