// The tasks of a scan, which run on any thread.
import type { Damage } from "../../formats/damage.ts";
import { RunTally, type TallyData } from "../../metrics/run-tally.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import { failureOf } from "../damage-log.ts";
import type { Unopened } from "../driver.ts";
import type { FileStamp } from "../file-stamp.ts";
import { planRawFile, planScan, type RawPlan } from "../raw/plan.ts";
import { prefetchRaw } from "../raw/prefetch.ts";
import { openKeptFile } from "../raw/task.ts";
import { findRepeats } from "../read-ids/sharded-ids.ts";
import { tallySpan } from "./tally-span.ts";

export interface PlanTask {
  stamp: FileStamp;
  mode: SignalMode;
  taskBytes?: number;
  /** Leave verifying to a task of its own. */
  verifiesLater?: boolean;
}

async function planFile({ stamp, mode, taskBytes, verifiesLater }: PlanTask): Promise<RawPlan | Unopened> {
  const release = await prefetchRaw(stamp, mode);
  try {
    return (verifiesLater ? planRawFile : planScan)(openKeptFile(stamp), mode, taskBytes);
  } catch (error) {
    // An error would lose its code on the way to the main thread.
    return { damage: [failureOf(error)] };
  } finally {
    release();
  }
}

async function planFiles(tasks: PlanTask[]): Promise<(RawPlan | Unopened)[]> {
  const plans: (RawPlan | Unopened)[] = [];
  for (const task of tasks) plans.push(await planFile(task));
  return plans;
}

async function verifyFile(stamp: FileStamp): Promise<Damage[]> {
  const release = await prefetchRaw(stamp, "all");
  try {
    return openKeptFile(stamp).verify?.() ?? [];
  } catch (error) {
    return [failureOf(error)];
  } finally {
    release();
  }
}

function mergeTallies(tallies: TallyData[]): TallyData {
  const merged = new RunTally();
  for (const tally of tallies) merged.merge(tally);
  return merged.toData();
}

const SCAN_STEPS = { plan: planFiles, verify: verifyFile, span: tallySpan, search: findRepeats, merge: mergeTallies };

export type ScanStep = keyof typeof SCAN_STEPS;
export type StepInput<Step extends ScanStep> = Parameters<(typeof SCAN_STEPS)[Step]>[0];
export type StepResult<Step extends ScanStep> = Awaited<ReturnType<(typeof SCAN_STEPS)[Step]>>;

export interface ScanTask<Step extends ScanStep = ScanStep> {
  step: Step;
  input: StepInput<Step>;
}

export async function runScanTask({ step, input }: ScanTask, pause?: () => Promise<void>): Promise<unknown> {
  return SCAN_STEPS[step](input as never, pause);
}
