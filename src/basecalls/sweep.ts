import { stat } from "node:fs/promises";
import { join } from "node:path";
import { type BasecallFile, identifyBasecalls } from "../formats/basecalls/identify.ts";
import type { Range, RangeResult, RecordStart } from "../formats/basecalls/read-range.ts";
import { type Problem, toProblem } from "../model/errors.ts";
import { createPool, defaultThreads, type Pool } from "../system/pool.ts";
import type { Progress } from "../system/progress.ts";
import type { Job, Task, TaskResult } from "./task.ts";

const MIB = 1 << 20;
/** Below this, starting threads takes longer than reading. */
const POOL_BYTES = 16 * MIB;

export interface SweepOptions {
  /** Default: the cores that the process may use. */
  threads?: number;
  /** Called as files are read, with their bytes on disk. */
  onProgress?(progress: Progress): void;
}

/** Takes the results of a file's ranges, in order. `spool` exists only if the task had something to write. */
export type Take = (result: TaskResult, spool: string) => void | Promise<void>;

/** The split depends on the file alone. Ordinary gzip can only be read from its start. */
function planRanges(file: BasecallFile): Range[] {
  const step = file.container === "gzip" ? file.size : Math.min(64 * MIB, Math.max(4 * MIB, Math.ceil(file.size / 64)));
  const count = Math.ceil(file.size / step);
  return Array.from({ length: count }, (_, i) => ({ file, start: i * step, end: (i + 1) * step }));
}

function describe(
  file: BasecallFile,
  fault: NonNullable<RangeResult["fault"]>,
  records: number,
  lines: number,
): Problem {
  const line = file.format === "fastq" ? ` (line ${lines + 1})` : "";
  const message = fault.inRecord
    ? `record ${records + 1}${line}: ${fault.message}`
    : `after record ${records}: ${fault.message}`;
  return { path: file.path, code: fault.code, message };
}

/** Reads FASTQ and BAM files on a pool: several files at once, and several ranges of each. */
export class Sweep {
  readonly #pool: Pool<Task, TaskResult>;
  readonly #scratch: string;
  readonly #threads: number;
  readonly #advance: (bytes: number) => void;
  readonly #waiting: (() => void)[] = [];
  #openFiles = 0;
  #tasks = 0;

  private constructor(totalBytes: number, scratch: string, { threads = defaultThreads(), onProgress }: SweepOptions) {
    this.#threads = totalBytes < POOL_BYTES ? 1 : Math.min(threads, Math.ceil(totalBytes / (4 * MIB)));
    this.#pool = createPool("basecalls", this.#threads > 1 ? this.#threads : 0);
    this.#scratch = scratch;
    let doneBytes = 0;
    this.#advance = (bytes) => {
      doneBytes += bytes;
      onProgress?.({ bytesDone: Math.min(doneBytes, totalBytes), bytesTotal: totalBytes });
    };
  }

  /** Runs `use` with a pool that suits the files' size. */
  static async over<T>(
    paths: readonly string[],
    scratch: string,
    options: SweepOptions,
    use: (sweep: Sweep) => Promise<T>,
  ): Promise<T> {
    let totalBytes = 0;
    for (const path of paths) totalBytes += (await stat(path).catch(() => null))?.size ?? 0;
    const sweep = new Sweep(totalBytes, scratch, options);
    try {
      return await use(sweep);
    } finally {
      await sweep.#pool.close();
    }
  }

  /** Resolves with what kept the file from being read whole, if anything did. */
  async read(path: string, job: Job, take: Take): Promise<Problem | null> {
    if (this.#openFiles++ >= this.#lookahead) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const file = await identifyBasecalls(path).catch((error) => toProblem(path, error));
    const problem = "code" in file ? file : await this.#readRanges(file, job, take);
    this.#openFiles--;
    this.#waiting.shift()?.();
    return problem;
  }

  get #lookahead(): number {
    return this.#threads === 1 ? 1 : 2 * this.#threads;
  }

  #start(range: Range, job: Job): Promise<{ result: TaskResult; spool: string }> {
    const spool = join(this.#scratch, `task-${this.#tasks++}`);
    const done = this.#pool.run({ range, job, spool }).then((result) => ({ result, spool }));
    // Ranges after a fault are never awaited.
    done.catch(() => {});
    return done;
  }

  async #readRanges(file: BasecallFile, job: Job, take: Take): Promise<Problem | null> {
    const ranges = planRanges(file);
    const running: Promise<{ result: TaskResult; spool: string }>[] = [];
    let first: RecordStart | undefined;
    let records = 0;
    let lines = 0;
    for (const [index, range] of ranges.entries()) {
      if (running.length === 0) running.push(this.#start({ ...range, first }, job));
      const share = Math.ceil(this.#lookahead / Math.min(this.#openFiles, this.#lookahead));
      for (const ahead of ranges.slice(index + running.length, index + share)) running.push(this.#start(ahead, job));
      let { result, spool } = await running.splice(0, 1)[0];
      if (first && (result.first?.offset !== first.offset || result.first.skip !== first.skip)) {
        ({ result, spool } = await this.#start({ ...range, first }, job));
      }
      await take(result, spool);
      records += result.records;
      lines += result.lines;
      this.#advance((result.next ? range.end : file.size) - range.start);
      if (result.fault) return describe(file, result.fault, records, lines);
      if (!result.next) break;
      first = result.next;
    }
    return null;
  }
}
