import { normalize } from "node:path";
import { sha256OfFile } from "../formats/minknow/sha256.ts";
import { reasonOf, throwIfMachineLimit } from "../model/errors.ts";
import { sumBy } from "../model/numbers.ts";
import { indexInSorted } from "../model/order.ts";
import { Driver, FILE_CHANGED, type WorkOptions } from "./driver.ts";
import { isUnchanged, stampOf, statsOf } from "./file-stamp.ts";
import { inOrder } from "./in-order.ts";
import { threadCount, Workers } from "./workers.ts";

/** Less than this is hashed before threads would have started. */
const POOL_BYTES = 1 << 26;

const SHA256_BYTES = 32;

/** A file's SHA-256 in hex, or why it cannot be read. */
export type FileDigest = { digest: string; failure?: undefined } | { digest?: undefined; failure: string };

export async function hashFile(path: string): Promise<FileDigest> {
  try {
    const stamp = stampOf(path);
    const digest = await sha256OfFile(path);
    return isUnchanged(stamp) ? { digest } : { failure: FILE_CHANGED.message };
  } catch (error) {
    throwIfMachineLimit(error);
    return { failure: reasonOf(error) };
  }
}

/** One spelling of a path: mostly the very string that was given, so that no second one is kept. */
function keyOf(path: string): string {
  const normal = normalize(path);
  return normal === path ? path : normal;
}

/** The SHA-256 of files, each taken once. A job that reads a wanted file anyway takes its digest on the way. */
export class FileDigests {
  /** Sorted. They may be a million, so their digests are held by column. */
  readonly #wanted: string[];
  readonly #digests: Buffer;
  readonly #hasDigest: Uint8Array;
  /** Failures, and the digests of further files. */
  readonly #others = new Map<string, FileDigest>();

  constructor(wanted: readonly string[] = []) {
    this.#wanted = wanted.map(keyOf).sort();
    this.#digests = Buffer.alloc(SHA256_BYTES * wanted.length);
    this.#hasDigest = new Uint8Array(wanted.length);
  }

  #rowOf(path: string): number {
    return this.#wanted.length === 0 ? -1 : indexInSorted(this.#wanted, keyOf(path));
  }

  wants(path: string): boolean {
    const row = this.#rowOf(path);
    return row >= 0 && !this.#hasDigest[row] && !this.#others.has(this.#wanted[row]);
  }

  get(path: string): FileDigest | undefined {
    const row = this.#rowOf(path);
    if (!this.#hasDigest[row]) return this.#others.get(keyOf(path));
    return { digest: this.#digests.toString("hex", SHA256_BYTES * row, SHA256_BYTES * (row + 1)) };
  }

  set(path: string, found: FileDigest): void {
    const row = this.#rowOf(path);
    if (row >= 0 && found.digest) {
      this.#digests.write(found.digest, SHA256_BYTES * row, "hex");
      this.#hasDigest[row] = 1;
    } else this.#others.set(keyOf(path), found);
  }

  /** Hashes those of the files that have no digest yet, one file a thread. */
  async take(paths: readonly string[], options: WorkOptions): Promise<void> {
    const queue = [...new Set(paths.filter((path) => !this.get(path)))].map((path) => ({
      path,
      bytes: statsOf(path)?.size ?? 0,
    }));
    // The largest go first, so that no thread is left with one of them at the end.
    queue.sort((a, b) => b.bytes - a.bytes);
    const driver = new Driver(options);
    driver.bytesTotal = sumBy(queue, ({ bytes }) => bytes);
    const threads = driver.bytesTotal < POOL_BYTES ? 1 : Math.min(threadCount(options), queue.length);
    const workers = new Workers({ worker: "hash", run: hashFile }, threads, options);
    try {
      const hashed = inOrder(queue, workers.tasksAhead, ({ path }) =>
        workers.run(path).catch((error: unknown) => {
          throwIfMachineLimit(error);
          return { failure: reasonOf(error) };
        }),
      );
      for await (const [{ path, bytes }, result] of hashed) {
        driver.advance(bytes);
        this.set(path, result);
      }
    } finally {
      await workers.close();
    }
  }
}
