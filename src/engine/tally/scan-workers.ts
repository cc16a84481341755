import type { TallyData } from "../../metrics/run-tally.ts";
import type { Problem } from "../../model/errors.ts";
import type { LazyList } from "../../model/lazy-list.ts";
import { sumBy } from "../../model/numbers.ts";
import type { TaskCache } from "../cache.ts";
import { DamageLog, failureOf } from "../damage-log.ts";
import type { StampedFile, Unopened } from "../driver.ts";
import type { FileHasher } from "../raw/file-hasher.ts";
import { type PlannedRawFile, type RawPlan, vouchesForFile } from "../raw/plan.ts";
import type { RepeatSearch } from "../read-ids/sharded-ids.ts";
import { batchSizeFor, inBatches } from "../task-batches.ts";
import { type WorkerJob, Workers } from "../workers.ts";
import type { CollectorTasks } from "./collector.ts";
import { type ReadSpan, type SpanPart, usefulThreads } from "./spans.ts";
import type { Duplicates, SpanResult, SpanTask } from "./tally-span.ts";
import { type PlanTask, runScanTask, type ScanStep, type ScanTask, type StepInput, type StepResult } from "./task.ts";

const SCAN_JOB: WorkerJob<ScanTask, unknown> = { worker: "tally", run: runScanTask, tasksPerThread: 2 };
/** A scan within both takes seconds. A longer one keeps off the main thread, so that no file can cost it the others. */
const SHORT_SCAN = { bytes: 4e9, files: 100 };

interface ScanSetup extends Pick<SpanTask, "mode" | "withFieldCodes"> {
  threads: number;
  taskBytes?: number;
  signal?: AbortSignal;
  cache?: TaskCache;
  hasher: FileHasher;
}

/** Gives the tasks of one scan to its threads, or answers them from its cache. */
export class ScanWorkers implements CollectorTasks {
  readonly threads: number;
  readonly tasksAhead: number;
  readonly plansAhead: number;
  /** What went wrong only when a span was read again. */
  readonly problems: Problem[] = [];
  readonly #setup: ScanSetup;
  /** Damage decides the order of a run's files. A lone file has no order, and is verified while its reading begins. */
  readonly #verifiesLater: boolean;
  readonly #workers: Workers<ScanTask, unknown>;
  readonly #plan: (task: PlanTask) => Promise<RawPlan | Unopened>;

  constructor(files: LazyList<StampedFile>, setup: ScanSetup) {
    this.#setup = setup;
    this.#verifiesLater = files.length === 1 && setup.threads > 1 && !setup.cache;
    const isShort = files.length <= SHORT_SCAN.files && sumBy(files, ({ stamp }) => stamp.size) <= SHORT_SCAN.bytes;
    const job = setup.hasher.jobFor({ ...SCAN_JOB, sharesMainThread: isShort }, files);
    const isHashed = (path: string): boolean => setup.hasher.taskBytes(path) !== undefined;
    this.threads = Math.min(setup.threads, usefulThreads(files, setup.mode, isHashed));
    this.#workers = new Workers(job, this.threads, setup);
    this.tasksAhead = this.#workers.tasksAhead;
    const batchSize = batchSizeFor(files);
    this.#plan = inBatches(batchSize, (tasks) => this.#run("plan", tasks));
    this.plansAhead = batchSize * this.tasksAhead;
  }

  #run<Step extends ScanStep>(step: Step, input: StepInput<Step>, isUrgent = false): Promise<StepResult<Step>> {
    return this.#workers.run({ step, input }, { isUrgent }) as Promise<StepResult<Step>>;
  }

  readonly plan = ({ path, stamp }: StampedFile): Promise<RawPlan | Unopened> => {
    const { mode, hasher, cache } = this.#setup;
    const task = { stamp, mode, taskBytes: hasher.taskBytes(path) ?? this.#setup.taskBytes };
    const run = (): Promise<RawPlan | Unopened> => this.#plan({ verifiesLater: this.#verifiesLater, ...task });
    return cache ? cache.resultOf(task, run) : run();
  };

  /** Adds to the plans the damage that planning left to be found later. */
  async finishPlans(files: Iterable<PlannedRawFile>): Promise<void> {
    for (const { plan, stamp } of this.#verifiesLater ? files : []) {
      if (!vouchesForFile(plan, this.#setup.mode)) continue;
      plan.damage.push(...(await this.#run("verify", stamp).catch((error: unknown) => [failureOf(error)])));
    }
  }

  /** Only a span of one range is cached: any other depends on more than its file. */
  readonly read = (parts: SpanPart[], duplicates?: Duplicates[]): Promise<SpanResult> => {
    const { mode, withFieldCodes, hasher, cache } = this.#setup;
    const taskParts = parts.map(({ file, range }) => ({ range, ...hasher.taskFor(file) }));
    const task = { parts: taskParts, mode, withFieldCodes, duplicates };
    const run = (): Promise<SpanResult> => this.#run("span", task, duplicates !== undefined);
    if (!cache || parts.length > 1) return run();
    return cache.resultOf({ ...task, stamp: parts[0].file.stamp }, async () => {
      const result = await run();
      return { ...result, damage: result.parts[0].damage };
    });
  };

  readonly search = (task: RepeatSearch): Promise<number[][]> => this.#run("search", task, true);

  readonly merge = (tallies: TallyData[]): Promise<TallyData> => this.#run("merge", tallies, true);

  async recount({ parts, result }: ReadSpan, duplicates: Duplicates[]): Promise<SpanResult["runs"]> {
    const again = await this.read(parts, duplicates).catch((error: unknown) => {
      this.#setup.signal?.throwIfAborted();
      return { runs: [], parts: parts.map(() => ({ damage: [failureOf(error)] })) };
    });
    for (const [i, { file }] of parts.entries()) {
      const known = new DamageLog(result.parts[i].damage);
      const added = again.parts[i].damage.filter(({ code }) => !known.has(code));
      this.problems.push(...new DamageLog(added).problems(file.path));
    }
    return again.runs;
  }

  close(): Promise<void> {
    return this.#workers.close();
  }
}
