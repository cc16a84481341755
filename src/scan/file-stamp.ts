import { realpathSync, statSync } from "node:fs";
import type { FileStamp } from "./task-types.ts";

export function stampOf(path: string): FileStamp {
  const { size, mtimeMs } = statSync(path);
  return { realPath: realpathSync.native(path), size, modified: mtimeMs };
}

/** Whether the file is still there, as it was. */
export function isUnchanged({ realPath, size, modified }: FileStamp): boolean {
  try {
    const stats = statSync(realPath);
    return stats.size === size && stats.mtimeMs === modified;
  } catch {
    return false;
  }
}
