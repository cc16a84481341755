import { openRawFile } from "../formats/raw-file.ts";
import type { Damage, FileRange, RangeEdges, RawFile, RunLengths } from "../formats/raw-types.ts";
import { toProblem } from "../model/errors.ts";
import type { ReadBatch } from "../model/read-batch.ts";
import { allRows } from "../model/rows.ts";
import { type TextFormat, textRows } from "../output/reads/text-rows.ts";
import type { FileStamp } from "../scan/task-types.ts";
import { chooseColumns, needs, type ReadColumnName } from "./columns.ts";
import { measureRows } from "./signal-figures.ts";

const KEPT_FAULTS = 3;

/** One range of a file to read for the read table. */
export interface ReadsTask {
  path: string;
  stamp: FileStamp;
  range: FileRange;
  signalBatchRows: RunLengths | null;
  columns: ReadColumnName[];
  /** Give every read as a line of text in place of batches. */
  text: TextFormat | null;
}

export interface ReadsResult {
  /** `rows` is set if the task has already filtered them. */
  batches: { batch: ReadBatch; rows?: Uint32Array }[];
  text: Uint8Array[];
  /** The lines in `text`. */
  lines: number;
  edges: RangeEdges;
  damage: Damage[];
  furtherDamage: number;
}

let lastOpened: { key: string; file: RawFile } | undefined;

export function closeTaskFile(): void {
  lastOpened?.file.close();
  lastOpened = undefined;
}

/** Keeps the file open for the tasks that follow. */
export function openTaskFile({ realPath, size, modified }: FileStamp): RawFile {
  const key = JSON.stringify([realPath, size, modified]);
  if (lastOpened?.key !== key) {
    closeTaskFile();
    lastOpened = { key, file: openRawFile(realPath) };
  }
  return lastOpened.file;
}

/** A task that gave nothing but this fault. */
export function emptyResult(...damage: Damage[]): ReadsResult {
  return { batches: [], text: [], lines: 0, edges: { first: null, next: null }, damage, furtherDamage: 0 };
}

/**
 * Does one task; whatever is wrong with the file comes back as damage. With `select`, which only POD5 files allow, no
 * signal is decoded but that of the rows that it picks.
 */
export function runReadsTask(task: ReadsTask, select?: (batch: ReadBatch) => Uint32Array): ReadsResult {
  const { path, range, signalBatchRows, text } = task;
  const columns = chooseColumns(task);
  const result = emptyResult();
  const onDamage = (fault: Damage): void => {
    if (result.damage.length < KEPT_FAULTS) result.damage.push(fault);
    else result.furtherDamage++;
  };
  try {
    const wantsSignal = needs(columns, "signal");
    const measure = wantsSignal && !select ? "all" : "none";
    const extras = needs(columns, "extras");
    const batches = openTaskFile(task.stamp).read({ range, signalBatchRows, measure, extras, onDamage });
    let step = batches.next();
    for (; !step.done; step = batches.next()) {
      const rows = select?.(step.value);
      if (rows?.length === 0) continue;
      if (rows && wantsSignal) measureRows(step.value, rows, onDamage);
      // A function cannot cross to another thread.
      const { signalChunks: _, ...batch } = step.value;
      if (!text) result.batches.push({ batch, rows });
      else {
        result.text.push(...textRows(text, columns, { batch, rows: allRows(batch.length), path }));
        result.lines += batch.length;
      }
    }
    result.edges = step.value;
  } catch (error) {
    closeTaskFile();
    const { code, message } = toProblem(path, error);
    result.damage.push({ code, message });
  }
  return result;
}
