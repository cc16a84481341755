import type { WholeRun } from "../../engine/partial/merge-partials.ts";
import { readTally } from "../../engine/partial/partial-file.ts";
import type { RawMetrics } from "../../model/raw-metrics.ts";
import type { RunReport } from "../../model/run-report.ts";
import type { SummarisedRun } from "../../qc/join.ts";
import { summariseRaw } from "../../qc/join.ts";
import { type MetricsParcel, toParcel } from "../../qc/packed-detail.ts";

export interface StoredRunTask {
  run: WholeRun;
  report: RunReport | null;
}

type StoredRunResult = Omit<SummarisedRun, "metrics"> & { metrics: MetricsParcel<RawMetrics> };

export function summariseStored({ run, report }: StoredRunTask): StoredRunResult {
  const summarised = summariseRaw({ ...run, tally: readTally(run.place) }, report);
  return { ...summarised, metrics: toParcel(summarised.metrics) };
}
