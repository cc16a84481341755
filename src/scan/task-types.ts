import type { Damage, FilePlan, FileRange, RangeEdges, RawFormat, RunLengths } from "../formats/raw-types.ts";
import type { Fingerprints } from "../metrics/fingerprints.ts";
import type { RunIdentity } from "../metrics/identity.ts";
import type { TallyData } from "../metrics/run-tally.ts";
import type { SignalMode } from "../model/raw-metrics.ts";

/** One state of one file. */
export interface FileStamp {
  /** With links resolved. */
  realPath: string;
  size: number;
  modified: number;
}

export interface PlanTask {
  kind: "plan";
  file: FileStamp;
  mode: SignalMode;
  taskBytes?: number;
}

export interface PlanResult extends FilePlan {
  /** `null` if the file could not be opened. */
  format: RawFormat | null;
  runs: { id: string; identity: RunIdentity }[];
}

export interface TallyTask {
  kind: "tally";
  file: FileStamp;
  mode: SignalMode;
  range: FileRange;
  signalBatchRows: RunLengths | null;
  /** By run: the duplicates to leave out, as rising positions among the range's reads of that run. */
  skip?: [string, number[]][];
}

export interface TallyResult {
  /** The fingerprints cover skipped reads too. */
  runs: { id: string; tally: TallyData; fingerprints: Fingerprints }[];
  edges: RangeEdges;
  /** The first few faults. */
  damage: Damage[];
  furtherDamage: number;
}

export type ScanTask = PlanTask | TallyTask;
export type ResultOf<Task extends ScanTask> = Task extends PlanTask ? PlanResult : TallyResult;

/** What a task gives when it fails as a whole. */
export function failedResult<Task extends ScanTask>(task: Task, damage: Damage): ResultOf<Task> {
  const plan: PlanResult = { format: null, runs: [], ranges: [], signalBatchRows: null, damage: [damage] };
  const tally: TallyResult = { runs: [], edges: { first: null, next: null }, damage: [damage], furtherDamage: 0 };
  return (task.kind === "plan" ? plan : tally) as ResultOf<Task>;
}
