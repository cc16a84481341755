import { edgesAt, type FileRange } from "../../formats/ranges.ts";
import type { RawBatch, RawFile } from "../../formats/raw-types.ts";
import { openRawFile } from "../../formats/registry.ts";
import { type DamageLog, failureOf } from "../damage-log.ts";
import { type Driver, FILE_CHANGED, type RangeResult } from "../driver.ts";
import { isUnchanged } from "../file-stamp.ts";
import type { PlannedRawFile } from "./plan.ts";
import type { BatchOptions } from "./task.ts";

export interface StreamedBatch {
  batch: RawBatch;
  /** The file's damage so far. */
  damage: DamageLog;
}

/** Reads one file on this thread, a batch at a time, for a command that needs the signal or sets its own pace. */
export async function* streamBatches(
  driver: Driver,
  planned: PlannedRawFile,
  options: BatchOptions = {},
): AsyncGenerator<StreamedBatch> {
  let file: RawFile | undefined;
  // Nothing is read until the range's turn comes, and its edges are filled in then.
  const deferred = (_: PlannedRawFile, range: FileRange): RangeResult<(damage: DamageLog) => Generator<RawBatch>> => {
    const edges = edgesAt(null, null);
    function* batches(damage: DamageLog): Generator<RawBatch> {
      try {
        file ??= openRawFile(planned.stamp.realPath);
        const reading = file.read({ range, onDamage: damage.add, ...options });
        let step = reading.next();
        // Only now, since a format may take its runs from the plan and not search the file for them again.
        const hasNewRuns = file.runs.length > planned.plan.runs.length;
        for (; !step.done && !hasNewRuns; step = reading.next()) yield step.value;
        if (hasNewRuns) damage.add(FILE_CHANGED);
        else Object.assign(edges, step.value);
      } catch (error) {
        damage.add(failureOf(error));
      }
    }
    return { value: batches, edges, damage: [] };
  };
  try {
    for await (const { value: batches, damage, isLast } of driver.read([planned], deferred)) {
      for (const batch of batches?.(damage) ?? []) {
        yield { batch, damage };
        await driver.pause();
      }
      if (isLast && !isUnchanged(planned.stamp)) damage.add(FILE_CHANGED);
    }
  } finally {
    file?.close();
  }
}
