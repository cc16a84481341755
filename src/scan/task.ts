import { openRawFile } from "../formats/raw-file.ts";
import type { Damage, RawFile } from "../formats/raw-types.ts";
import { type Fingerprints, fingerprintsOf, joinFingerprints } from "../metrics/fingerprints.ts";
import { identityOf, runIdOf } from "../metrics/identity.ts";
import { RunTally } from "../metrics/run-tally.ts";
import { prepareBatch, select } from "../metrics/selection.ts";
import { FormatError, InputError, toProblem } from "../model/errors.ts";
import type { ReadBatch } from "../model/read-batch.ts";
import { allRows } from "../model/rows.ts";
import { type Allocate, Scratch } from "../model/scratch.ts";
import { isUnchanged } from "./file-stamp.ts";
import {
  type FileStamp,
  failedResult,
  type PlanResult,
  type PlanTask,
  type ScanTask,
  type TallyResult,
  type TallyTask,
} from "./task-types.ts";

const KEPT_FAULTS = 3;
const CHANGED: Damage = {
  code: "truncated",
  message: "the file changed or vanished while it was being read: scan it again once nothing writes to it",
};

/** A thread's tasks mostly follow each other through one file, whose footers need then be parsed only once. */
let lastOpened: { key: string; file: RawFile } | undefined;

export function closeLastFile(): void {
  lastOpened?.file.close();
  lastOpened = undefined;
}

function open(stamp: FileStamp): RawFile {
  const key = `${stamp.size} ${stamp.modified} ${stamp.realPath}`;
  if (lastOpened?.key === key) return lastOpened.file;
  closeLastFile();
  lastOpened = { key, file: openRawFile(stamp.realPath) };
  return lastOpened.file;
}

function planFile(task: PlanTask): PlanResult {
  const file = open(task.file);
  const plan = file.plan(task.mode, task.taskBytes);
  const runs = file.runs.map((info) => ({ id: runIdOf(info), identity: identityOf(info) }));
  return { ...plan, format: file.format, runs, damage: [...file.damage, ...plan.damage] };
}

/** The rows of each run in a batch, rising. */
function rowsByRun({ length, run }: ReadBatch, runIds: string[], allocate: Allocate): Map<string, Uint32Array> {
  const all = allRows(length, allocate);
  let isOneRun = true;
  for (let row = 1; isOneRun && row < length; row++) isOneRun = run[row] === run[0];
  if (isOneRun) return new Map([[runIds[run[0]], all]]);
  const rows = new Map<string, number[]>();
  for (const row of all) {
    const id = runIds[run[row]];
    if (!rows.get(id)?.push(row)) rows.set(id, [row]);
  }
  return new Map(Array.from(rows, ([id, list]) => [id, Uint32Array.from(list)]));
}

function tallyRange(task: TallyTask): TallyResult {
  const file = open(task.file);
  const runIds = file.runs.map(runIdOf);
  const skips = new Map(task.skip?.map(([id, positions]) => [id, new Set(positions)]));
  const runs = new Map<string, { tally: RunTally; fingerprints: Fingerprints[]; seen: number }>();
  const damage: Damage[] = [];
  let furtherDamage = 0;
  const onDamage = (fault: Damage): void => {
    if (damage.length < KEPT_FAULTS) damage.push(fault);
    else furtherDamage++;
  };

  const { range, signalBatchRows, mode: measure } = task;
  const batches = file.read({ range, signalBatchRows, measure, lendBatches: true, onDamage });
  const scratch = new Scratch();
  let step = batches.next();
  for (; !step.done; step = batches.next()) {
    const batch = step.value;
    scratch.release();
    const prepared = prepareBatch(batch, scratch.allocate);
    for (const [id, rows] of rowsByRun(batch, runIds, scratch.allocate)) {
      const run = runs.get(id) ?? { tally: new RunTally(), fingerprints: [], seen: 0 };
      runs.set(id, run);
      const skip = skips.get(id);
      run.tally.add(select(prepared, skip ? rows.filter((_, i) => !skip.has(run.seen + i)) : rows));
      run.fingerprints.push(fingerprintsOf(batch.ids, rows));
      run.seen += rows.length;
    }
  }
  return {
    runs: Array.from(runs, ([id, run]) => ({
      id,
      tally: run.tally.toData(),
      fingerprints: joinFingerprints(run.fingerprints),
    })),
    edges: step.value,
    damage,
    furtherDamage,
  };
}

/** Does one task. Whatever is wrong with the file comes back as damage, never as an error. */
export function runScanTask(task: ScanTask): PlanResult | TallyResult {
  try {
    const result = task.kind === "plan" ? planFile(task) : tallyRange(task);
    if (!isUnchanged(task.file)) result.damage.push(CHANGED);
    return result;
  } catch (error) {
    closeLastFile();
    const { code, message } = toProblem(task.file.realPath, error);
    // An error that no parser raised, such as a lack of memory, says nothing against the file.
    const isTagged = error instanceof FormatError || error instanceof InputError;
    return failedResult(task, { code: isTagged ? code : "unreadable", message });
  }
}
