import { openFileSource } from "../../formats/byte-source.ts";
import { HashingSource } from "../../formats/hashing-source.ts";
import { PrefetchingSource } from "../../formats/prefetching-source.ts";
import type { RawFile } from "../../formats/raw-types.ts";
import { openRawFile } from "../../formats/registry.ts";
import type { RangeResult } from "../driver.ts";
import { openKeptFile, type RawTask } from "./task.ts";

export interface HashedTask extends RawTask {
  /** Also take the file's SHA-256, in the same pass. The range should be the whole file. */
  isHashed?: boolean;
}

export interface HashedResult<Value> extends RangeResult<Value> {
  sha256?: string;
}

/** Runs a task's `read`, which takes its file from `open`. A damaged file is left to be hashed by itself. */
export function readAndHash<Value>(
  { stamp, isHashed }: HashedTask,
  read: (open: () => RawFile) => RangeResult<Value>,
): HashedResult<Value> {
  if (!isHashed) return read(() => openKeptFile(stamp));
  let source: HashingSource | undefined;
  let file: RawFile | undefined;
  const openSource = (path: string): HashingSource => {
    source = new HashingSource(new PrefetchingSource(openFileSource(path)));
    return source;
  };
  try {
    const result = read(() => {
      file ??= openRawFile(stamp.realPath, openSource);
      return file;
    });
    return result.damage.length === 0 ? { sha256: source?.digest(), ...result } : result;
  } finally {
    file?.close();
  }
}
