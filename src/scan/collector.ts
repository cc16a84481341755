import type { Damage } from "../formats/raw-types.ts";
import { FingerprintSet } from "../metrics/fingerprints.ts";
import { mergeIdentities, type RunIdentity } from "../metrics/identity.ts";
import { RunTally } from "../metrics/run-tally.ts";
import type { TalliedRun } from "../metrics/summarise.ts";
import type { SignalMode } from "../model/raw-metrics.ts";
import type { PlannedFile } from "./plan.ts";
import type { TaskRunner } from "./runner.ts";
import type { FileStamp, TallyResult, TallyTask } from "./task-types.ts";

/** A raw file and the runs that it holds; none if it could not be opened. */
export interface ScannedFile {
  path: string;
  stamp: FileStamp | null;
  acquisitionIds: string[];
}

export interface ScannedRun extends TalliedRun {
  readIds: FingerprintSet;
}

/** What is known of the file that is being read. */
export interface FileState {
  damage: Damage[];
  furtherDamage: number;
  runIds: Set<string>;
  /** Where the next range's first record must be; `null` if unknown. */
  next: number | null;
}

/** Takes the results of tasks in a fixed order, which is what makes a scan's result independent of timing. */
export class Collector {
  readonly runs = new Map<string, ScannedRun>();
  readonly #runner: TaskRunner;
  readonly #mode: SignalMode;
  readonly #expectedReads = new Map<string, number>();

  constructor(runner: TaskRunner, mode: SignalMode, files: PlannedFile[]) {
    this.#runner = runner;
    this.#mode = mode;
    for (const { runs, expectedReads = 0 } of files.map(({ plan }) => plan)) {
      if (runs.length === 1)
        this.#expectedReads.set(runs[0].id, (this.#expectedReads.get(runs[0].id) ?? 0) + expectedReads);
    }
  }

  #run(acquisitionId: string, identity: RunIdentity): ScannedRun {
    const run = this.runs.get(acquisitionId) ?? {
      acquisitionId,
      identity,
      paths: [],
      duplicateReads: 0,
      signalMode: this.#mode,
      tally: new RunTally(),
      readIds: new FingerprintSet(this.#expectedReads.get(acquisitionId)),
    };
    this.runs.set(acquisitionId, run);
    return run;
  }

  async take({ plan }: PlannedFile, state: FileState, firstTask: TallyTask, firstResult: TallyResult): Promise<void> {
    let [task, result] = [firstTask, firstResult];
    // A task finds its first record by searching. If the one before it ended elsewhere, that one is right.
    if (!task.range.exact && state.next !== null && result.edges.first !== state.next) {
      task = { ...task, range: { from: state.next, to: task.range.to, exact: true } };
      if (state.next >= task.range.to) return;
      result = await this.#runner.run(task);
    }
    state.next = result.edges.next;
    state.damage.push(...result.damage);
    state.furtherDamage += result.furtherDamage;

    const skip: [string, number[]][] = [];
    for (const { id, fingerprints } of result.runs) {
      // Only a file that changed since it was planned, which is reported, can hold an unknown run.
      const identity = plan.runs.find((run) => run.id === id)?.identity;
      if (!identity) continue;
      const run = this.#run(id, identity);
      const duplicates = run.readIds.addAll(fingerprints);
      run.duplicateReads += duplicates.length;
      state.runIds.add(id);
      if (duplicates.length > 0) skip.push([id, duplicates]);
    }
    // Duplicates are rare, so a range is tallied in hope, and again if it turns out to hold some.
    if (skip.length > 0) {
      if (result.runs.every(({ fingerprints }, i) => skip[i]?.[1].length === fingerprints.shards.length)) return;
      result = await this.#runner.run({ ...task, skip });
      state.damage.push(...result.damage);
    }
    for (const { id, tally } of result.runs) this.runs.get(id)?.tally.merge(tally);
  }

  /** A file belongs to the runs that it has reads of; one with no reads at all, to every run that it describes. */
  endFile({ path, stamp, plan }: PlannedFile, { runIds }: FileState): ScannedFile {
    const described = plan.runs.filter(({ id }) => runIds.size === 0 || runIds.has(id));
    for (const { id, identity } of described) {
      const run = this.#run(id, identity);
      run.identity = mergeIdentities(run.identity, identity);
      if (run.paths.at(-1) !== path) run.paths.push(path);
    }
    return { path, stamp, acquisitionIds: [...new Set(described.map(({ id }) => id))] };
  }
}
