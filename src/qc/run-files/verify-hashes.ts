import { stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { HashResult } from "../../../workers/hash.ts";
import type { ListedFile, OutputHash } from "../../formats/minknow/output-hash.ts";
import { reasonOf } from "../../model/errors.ts";
import { createPool } from "../../system/pool.ts";
import type { HashFaults } from "../evidence.ts";
import type { JudgeContext } from "../judge.ts";
import { mapInLanes } from "./lanes.ts";

/** Less than this is hashed before threads would have started. */
const POOL_BYTES = 1 << 26;
const STATS_AT_ONCE = 16;

interface Job {
  listed: ListedFile;
  path: string;
  bytes: number;
  faults: Map<string, string>;
}

async function measure(job: Job): Promise<boolean> {
  try {
    const stats = await stat(job.path);
    job.bytes = stats.size;
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) job.faults.set(job.listed.path, "not a file");
    return stats.isFile();
  } catch (error) {
    job.faults.set(job.listed.path, (error as NodeJS.ErrnoException).code === "ENOENT" ? "missing" : reasonOf(error));
    return false;
  }
}

/** Looks for every listed file, and hashes those that have a digest, one file a thread. */
export async function verifyHashes(
  lists: ReadonlySet<OutputHash>,
  { threads, signal, onProgress }: JudgeContext,
): Promise<Map<OutputHash, HashFaults>> {
  const results = new Map([...lists].map((list) => [list, new Map<string, string>()]));
  const jobs = [...results].flatMap(([list, faults]) =>
    list.files.map((listed): Job => ({ listed, path: join(dirname(list.path), listed.path), bytes: 0, faults })),
  );
  const isPresent = await mapInLanes(jobs, STATS_AT_ONCE, signal, measure);
  // The largest go first, so that no thread is left with one of them at the end.
  const queue = jobs.filter((job, i) => isPresent[i] && job.listed.digest !== null).sort((a, b) => b.bytes - a.bytes);
  const lanes = Math.max(1, Math.min(threads, queue.length));
  let bytesDone = 0;
  const bytesTotal = queue.reduce((sum, job) => sum + job.bytes, 0);
  const pool = createPool<string, HashResult>("hash", bytesTotal < POOL_BYTES ? 0 : lanes);
  const stop = (): Promise<void> => pool.close();
  signal?.addEventListener("abort", stop);
  try {
    await mapInLanes(queue, lanes, signal, async ({ listed, path, bytes, faults }) => {
      const result = await pool.run(path).catch((error: unknown): HashResult => ({ error: reasonOf(error) }));
      if ("error" in result) faults.set(listed.path, result.error);
      else if (result.digest !== listed.digest) faults.set(listed.path, "changed");
      bytesDone += bytes;
      onProgress?.({ bytesDone, bytesTotal });
    });
    signal?.throwIfAborted();
  } finally {
    signal?.removeEventListener("abort", stop);
    await pool.close();
  }
  return results;
}
