import type { LazyList } from "../../model/lazy-list.ts";
import type { StampedFile } from "../driver.ts";
import type { FileDigests } from "../file-digests.ts";
import { type FileStamp, isUnchanged } from "../file-stamp.ts";
import type { WorkerJob } from "../workers.ts";
import type { HashedResult } from "./hashed-task.ts";
import type { PlannedRawFile } from "./plan.ts";

/** A file of this size takes a noticeable time to read in one task. */
const LONG_TASK_BYTES = 1 << 27;

/** Has a job's tasks hash the files that `digests` wants. SHA-256 cannot be split, so each such file is one task. */
export class FileHasher {
  readonly #digests: FileDigests | undefined;

  constructor(digests: FileDigests | undefined) {
    this.#digests = digests;
  }

  jobFor<Task, Result>(job: WorkerJob<Task, Result>, files: LazyList<StampedFile>): WorkerJob<Task, Result> {
    const hasLongTasks = files.some(({ path, stamp }) => stamp.size > LONG_TASK_BYTES && this.#digests?.wants(path));
    return hasLongTasks ? { ...job, hasLongTasks, tasksPerThread: 1 } : job;
  }

  /** What to plan the file with, if it is to be hashed. */
  taskBytes(path: string): number | undefined {
    return this.#digests?.wants(path) ? Number.MAX_SAFE_INTEGER : undefined;
  }

  /** What a task that calls `readAndHash` needs to know of its file. */
  taskFor({ path, stamp, plan }: PlannedRawFile): { stamp: FileStamp; isHashed?: boolean } {
    const isHashed = this.#digests?.wants(path) && plan.ranges.length === 1;
    return isHashed ? { stamp, isHashed } : { stamp };
  }

  /** Runs a task that calls `readAndHash`, and keeps the digest that it gives. */
  async read<Value>(
    file: PlannedRawFile,
    run: (task: { stamp: FileStamp; isHashed?: boolean }) => Promise<HashedResult<Value>>,
  ): Promise<HashedResult<Value>> {
    const result = await run(this.taskFor(file));
    if (result.sha256 && isUnchanged(file.stamp)) this.#digests?.set(file.path, { digest: result.sha256 });
    return result;
  }
}
