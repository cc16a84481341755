import { setImmediate } from "node:timers/promises";
import type { Damage } from "../formats/damage.ts";
import { edgesAt, type FilePlan, type FileRange, type RangeEdges } from "../formats/ranges.ts";
import { type Problem, toProblem } from "../model/errors.ts";
import { LazyList } from "../model/lazy-list.ts";
import { DamageLog, failureOf } from "./damage-log.ts";
import { type FileStamp, isUnchanged, StampColumns, stampOf } from "./file-stamp.ts";
import { inOrder } from "./in-order.ts";

const SECONDS_BETWEEN_PAUSES = 0.005;

export interface Progress {
  bytesDone: number;
  bytesTotal: number;
}

/** What every job that reads through files takes. */
export interface WorkOptions {
  /** All available cores by default. */
  threads?: number;
  /** Called with the bytes of the files that have been dealt with, whether decoded or skipped. */
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
}

export interface StampedFile {
  /** As the user named it. */
  path: string;
  stamp: FileStamp;
}

export interface IndexedFile extends StampedFile {
  /** Its place among the files that were given to `stamp`. A record is made on demand, so this is what it is known by. */
  index: number;
}

export interface PlannedFile<Plan extends FilePlan = FilePlan> extends StampedFile {
  plan: Plan;
}

/** Stands for the plan of a file that cannot be opened. */
export interface Unopened {
  ranges?: undefined;
  damage: Damage[];
}

export interface RangeResult<Value> {
  /** What the command made of the range; absent if its task failed as a whole. */
  value?: Value;
  edges: RangeEdges;
  damage: Damage[];
  /** Whether the file's further ranges are to be left unread. */
  endsFile?: boolean;
}

export interface RangeStep<File, Value> {
  file: File;
  /** The range as it was read, which may begin elsewhere than was planned. */
  range: FileRange;
  value: Value | undefined;
  /** The file's damage so far. What the caller adds is reported with the rest. */
  damage: DamageLog;
  isLast: boolean;
}

export const FILE_CHANGED: Damage = {
  code: "truncated",
  message: "the file changed or vanished while it was being read: try again once nothing writes to it",
};

/**
 * Takes every command through its files: `stamp`, then `plan`, then `read`. Results come in a fixed order, whatever the
 * threads do, and a file that fails at any step becomes a problem and costs no other.
 */
export class Driver {
  readonly problems: Problem[] = [];
  bytesTotal = 0;
  #bytesDone = 0;
  #nextPause = 0;
  readonly #options: WorkOptions;

  constructor(options: WorkOptions = {}) {
    this.#options = options;
  }

  /** Lets Ctrl-C, an abort and the progress bar through. */
  async pause(): Promise<void> {
    // A turn of the event loop may hold a task of this thread's own, so steps that are ready are taken together.
    if (process.uptime() >= this.#nextPause) {
      await setImmediate();
      this.#nextPause = process.uptime() + SECONDS_BETWEEN_PAUSES;
    }
    this.#options.signal?.throwIfAborted();
  }

  advance(bytes: number): void {
    this.#options.signal?.throwIfAborted();
    this.#bytesDone += bytes;
    this.#options.onProgress?.({ bytesDone: this.#bytesDone, bytesTotal: this.bytesTotal });
  }

  /** The files that are there, each in the state in which it is to be read. */
  stamp<File extends { path: string }>(given: readonly File[] | LazyList<File>): LazyList<File & IndexedFile> {
    const files = LazyList.from(given);
    const stamps = new StampColumns(files.length);
    for (let index = 0; index < files.length; index++) {
      const { path } = files.at(index);
      try {
        const stamp = stampOf(path);
        stamps.set(index, path, stamp);
        this.bytesTotal += stamp.size;
      } catch (error) {
        this.problems.push(toProblem(path, error));
      }
    }
    return new LazyList(files.length, (index) => index)
      .filter((index) => stamps.has(index))
      .map((index) => {
        const file = files.at(index);
        // In code that runs for each file, a spread goes last: V8 gives every `{ ...file, stamp }` a new hidden class.
        return { index, stamp: stamps.get(index, file.path), ...file };
      });
  }

  stampPaths(paths: readonly string[]): LazyList<IndexedFile> {
    return this.stamp(LazyList.from(paths).map((path) => ({ path })));
  }

  /** The files that open, each with its plan. */
  async *plan<File extends StampedFile, Plan extends FilePlan>(
    files: Iterable<File>,
    planFile: (file: File) => Promise<Plan | Unopened> | Plan,
    ahead = 1,
  ): AsyncGenerator<File & PlannedFile<Plan>> {
    const attempt = async (file: File): Promise<Plan | Unopened> => {
      try {
        return await planFile(file);
      } catch (error) {
        return { damage: [failureOf(error)] };
      }
    };
    for await (const [file, plan] of inOrder(files, ahead, attempt)) {
      await this.pause();
      this.advance(plan.ranges ? 0 : file.stamp.size);
      if (plan.ranges) yield { plan, ...file };
      else this.problems.push(...new DamageLog(plan.damage).problems(file.path));
    }
  }

  /** Reads up to `ahead` ranges at a time, and yields their results in order, with no gap or overlap between them. */
  async *read<File extends PlannedFile, Value>(
    files: Iterable<File> | AsyncIterable<File>,
    readRange: (file: File, range: FileRange) => Promise<RangeResult<Value>> | RangeResult<Value>,
    ahead = 1,
  ): AsyncGenerator<RangeStep<File, Value>> {
    const attempt = async (file: File, range: FileRange): Promise<RangeResult<Value>> => {
      try {
        return await readRange(file, range);
      } catch (error) {
        return { edges: edgesAt(null, null), damage: [failureOf(error)] };
      }
    };
    async function* tasks(): AsyncGenerator<{ file: File; index: number; state: FileState }> {
      for await (const file of files) {
        const state: FileState = { damage: new DamageLog(file.plan.damage), next: null, bytesDone: 0, hasEnded: false };
        for (let index = 0; index < file.plan.ranges.length && !state.hasEnded; index++) yield { file, index, state };
      }
    }
    const results = inOrder(tasks(), ahead, ({ file, index }) => attempt(file, file.plan.ranges[index]));
    for await (const [{ file, index, state }, firstResult] of results) {
      if (state.hasEnded) continue;
      await this.pause();
      const { ranges } = file.plan;
      const range = alignedRange(ranges[index], firstResult.edges, state.next);
      const result = range === ranges[index] ? firstResult : await attempt(file, range);
      result.damage.forEach(state.damage.add);
      const isLast = index === ranges.length - 1 || (result.endsFile ?? false);
      if (isLast && !isUnchanged(file.stamp)) state.damage.add(FILE_CHANGED);

      yield { file, range, value: result.value, damage: state.damage, isLast };

      const bytesDone = isLast ? file.stamp.size : Math.floor((file.stamp.size * (index + 1)) / ranges.length);
      this.advance(bytesDone - state.bytesDone);
      Object.assign(state, { next: result.edges.next, bytesDone, hasEnded: isLast });
      if (isLast) this.problems.push(...state.damage.problems(file.path));
    }
  }
}

interface FileState {
  damage: DamageLog;
  /** Where the last range said that the next record begins. */
  next: RangeEdges["next"];
  bytesDone: number;
  hasEnded: boolean;
}

/** A range finds its first record by searching. If the range before it ended elsewhere, that one is right. */
function alignedRange(planned: FileRange, { first }: RangeEdges, next: RangeEdges["next"]): FileRange {
  if (planned.exact || next === null || (first?.offset === next.offset && first.skip === next.skip)) return planned;
  return { ...planned, from: next.offset, skip: next.skip, exact: true };
}
