import { mapInOrder } from "../../engine/in-order.ts";
import { threadCount, Workers } from "../../engine/workers.ts";
import type { RawMetrics } from "../../model/raw-metrics.ts";
import type { SequencingSummaryMetrics } from "../../model/summary-metrics.ts";
import { type JudgeContext, type Judgement, judge, judgementOf } from "../../qc/judge.ts";
import { fromParcel, type MetricsParcel, packedTable, toParcel } from "../../qc/packed-detail.ts";
import type { JoinedRun, RunResult } from "../../qc/result.ts";

/** Fewer packed runs than this are judged before threads would have started. */
const POOL_RUNS = 100;

export type RunToJudge = [run: JoinedRun, context: JudgeContext];

interface JudgeTask extends Omit<JoinedRun, "raw" | "sequencingSummary"> {
  raw: MetricsParcel<RawMetrics> | null;
  sequencingSummary: MetricsParcel<SequencingSummaryMetrics> | null;
  context: JudgeContext;
}

export function runJudgeTask({ raw, sequencingSummary: summary, context, ...run }: JudgeTask): Judgement {
  return judgementOf(
    { ...run, raw: raw && fromParcel(raw), sequencingSummary: summary && fromParcel(summary) },
    context,
  );
}

const hasPackedTables = ({ raw, sequencingSummary }: JoinedRun): boolean =>
  [raw, sequencingSummary].some((metrics) => metrics && packedTable(metrics, "channels"));

/** Judges each run. Those of a large cohort must be unpacked for that, which other threads do. */
export async function judgeRuns(
  runs: readonly RunToJudge[],
  options: { threads?: number; signal?: AbortSignal },
): Promise<RunResult[]> {
  const isPooled = runs.filter(([run]) => hasPackedTables(run)).length >= POOL_RUNS;
  const workers = new Workers({ worker: "judge", run: runJudgeTask, tasksPerThread: 2 }, threadCount(options), options);
  try {
    return await mapInOrder(runs, workers.tasksAhead, async ([run, context]) => {
      if (!isPooled || !hasPackedTables(run)) return judge(run, context);
      const { raw, sequencingSummary: summary } = run;
      const task = { ...run, raw: raw && toParcel(raw), sequencingSummary: summary && toParcel(summary), context };
      return { ...run, ...(await workers.run(task)) };
    });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await workers.close();
  }
}
