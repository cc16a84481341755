import type { DamageLog } from "../../engine/damage-log.ts";
import type { RangeResult } from "../../engine/driver.ts";
import { openKeptFile, type RawTask, readRawRange } from "../../engine/raw/task.ts";
import type { RawBatch } from "../../formats/raw-types.ts";
import { measureRows } from "../../metrics/read-signal.ts";
import type { ReadBatch } from "../../model/read-batch.ts";
import { allRows } from "../../model/rows.ts";
import { chooseColumns, columnsNeed, type ReadColumnName, readerOptionsFor } from "./columns.ts";
import { type TextFormat, textRows } from "./text-rows.ts";

/** One range of a file to read for the read table. */
export interface ReadsTask extends RawTask {
  path: string;
  columns: ReadColumnName[];
  /** Give every read as a line of text in place of batches. */
  text: TextFormat | null;
}

export interface RangeRows {
  /** `rows` is set if the task has already filtered them. */
  batches: { batch: ReadBatch; rows?: Uint32Array }[];
  text: Uint8Array[];
  /** The lines in `text`. */
  lines: number;
}

/** With `select`, which needs a format that keeps signal apart, only the signal of the rows that it picks is decoded. */
export function runReadsTask(task: ReadsTask, select?: (batch: ReadBatch) => Uint32Array): RangeResult<RangeRows> {
  const { path, stamp, range, text } = task;
  const columns = chooseColumns(task);
  const wantsSignal = columnsNeed(columns, "signal");
  const value: RangeRows = { batches: [], text: [], lines: 0 };
  const takeBatch = (source: RawBatch, damage: DamageLog): void => {
    const rows = select?.(source);
    if (rows?.length === 0) return;
    if (rows && wantsSignal) measureRows(source, rows, damage.add);
    // A function cannot cross to another thread.
    const { signalChunks: _, ...batch } = source;
    if (!text) value.batches.push({ batch, rows });
    else {
      value.text.push(...textRows(text, columns, { batch, rows: allRows(batch.length), path }));
      value.lines += batch.length;
    }
  };
  const measure = wantsSignal && !select ? "all" : "none";
  const options = { range, measure, ...readerOptionsFor(columns) } as const;
  return { value, ...readRawRange(() => openKeptFile(stamp), options, takeBatch) };
}

export const runReadsTasks = (tasks: ReadsTask[]): RangeResult<RangeRows>[] => tasks.map((task) => runReadsTask(task));
