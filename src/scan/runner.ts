import { setImmediate } from "node:timers/promises";
import { reasonOf } from "../model/errors.ts";
import { createPool, type Pool } from "../system/pool.ts";
import type { TaskCache } from "./cache.ts";
import { failedResult, type PlanResult, type ResultOf, type ScanTask, type TallyResult } from "./task-types.ts";

/** Runs scan tasks: from the cache, on this thread, or in a pool that starts when it is first needed. */
export class TaskRunner {
  readonly #threads: number;
  readonly #cache: TaskCache | null;
  readonly #signal: AbortSignal | undefined;
  #pool: Pool<ScanTask, PlanResult | TallyResult> | undefined;
  #retryPool: Pool<ScanTask, PlanResult | TallyResult> | undefined;
  #local: Promise<typeof import("./task.ts")> | undefined;
  #isClosed = false;

  /** With `threads` at 0 there is no pool. */
  constructor(threads: number, cache: TaskCache | null, signal?: AbortSignal) {
    this.#threads = threads;
    this.#cache = cache;
    this.#signal = signal;
  }

  /** How many tasks to have under way, so that no thread waits while a slow task holds up the ones after it. */
  get window(): number {
    return Math.max(1, 4 * this.#threads);
  }

  async #execute(task: ScanTask): Promise<PlanResult | TallyResult> {
    if (this.#isClosed) throw new Error("the scan has ended");
    if (this.#threads > 0) {
      this.#pool ??= createPool("scan", this.#threads, 2);
      return this.#pool.run(task).catch((error: unknown) => {
        if (this.#isClosed) throw error;
        // A worker dies with two tasks in hand. Tried again one at a time, only the one to blame fails.
        this.#retryPool ??= createPool("scan", 1);
        return this.#retryPool.run(task);
      });
    }
    this.#local ??= import("./task.ts");
    const { runScanTask } = await this.#local;
    // Lets Ctrl-C and the progress bar through.
    await setImmediate();
    return runScanTask(task);
  }

  /** Only an abort makes this fail: a worker that dies costs its own task. */
  async run<Task extends ScanTask>(task: Task): Promise<ResultOf<Task>> {
    this.#signal?.throwIfAborted();
    const cached = this.#cache?.load(task);
    if (cached) return cached;
    try {
      const result = (await this.#execute(task)) as ResultOf<Task>;
      // Damage may pass, as with a network fault or a file still being copied.
      if (result.damage.length === 0) this.#cache?.store(task, result);
      return result;
    } catch (error) {
      return failedResult(task, { code: "unreadable", message: `a worker died while reading it: ${reasonOf(error)}` });
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#pool?.close();
    await this.#retryPool?.close();
    (await this.#local)?.closeLastFile();
  }
}
