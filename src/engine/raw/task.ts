// The steps of a task on a raw file, which run on whichever thread has the task.

import { openFileSource } from "../../formats/byte-source.ts";
import { impossibleValues } from "../../formats/impossible-values.ts";
import { PrefetchingSource } from "../../formats/prefetching-source.ts";
import { edgesAt, type FileRange } from "../../formats/ranges.ts";
import type { RawBatch, RawFile, ReadOptions } from "../../formats/raw-types.ts";
import { openRawFile } from "../../formats/registry.ts";
import { DamageLog, failureOf } from "../damage-log.ts";
import type { RangeResult } from "../driver.ts";
import type { FileStamp } from "../file-stamp.ts";

export interface RawTask {
  stamp: FileStamp;
  range: FileRange;
}

export type BatchOptions = Omit<ReadOptions, "range" | "onDamage">;

/** A thread's tasks mostly follow each other through one file, whose footers need then be parsed only once. */
let kept: { key: string; file: RawFile; source: PrefetchingSource } | undefined;

export function closeKeptFile(): void {
  kept?.file.close();
  kept = undefined;
}

/** The file stays open until another is asked for, so after an `await` its reads may fail. */
export function openKept({ realPath, size, modified }: FileStamp): { file: RawFile; source: PrefetchingSource } {
  const key = `${size} ${modified} ${realPath}`;
  if (kept?.key !== key) {
    closeKeptFile();
    let source: PrefetchingSource | undefined;
    const file = openRawFile(realPath, (path) => {
      source = new PrefetchingSource(openFileSource(path));
      return source;
    });
    kept = { key, file, source: source as PrefetchingSource };
  }
  return kept;
}

/** The file must not be held across an `await`. */
export const openKeptFile = (stamp: FileStamp): RawFile => openKept(stamp).file;

/** Gives each batch of a range to `visit`. Whatever is wrong with the file comes back as damage, never as an error. */
export function readRawRange(
  open: () => RawFile,
  options: BatchOptions & { range: FileRange },
  visit: (batch: RawBatch, damage: DamageLog) => void,
): RangeResult<never> {
  const damage = new DamageLog();
  try {
    const file = open();
    const batches = file.read({ onDamage: damage.add, ...options });
    let step = batches.next();
    for (; !step.done; step = batches.next()) {
      const impossible = impossibleValues(step.value, file.layout);
      if (impossible) damage.add(impossible);
      visit(step.value, damage);
    }
    return { edges: step.value, damage: damage.list() };
  } catch (error) {
    closeKeptFile();
    damage.add(failureOf(error));
    return { edges: edgesAt(null, null), damage: damage.list() };
  }
}
