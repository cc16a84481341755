import type { Problem } from "../model/errors.ts";
import type { JoinedRun, RunResult } from "./result.ts";

export interface JudgeContext {
  problems: Problem[];
  /** Every `final_summary_*` and `output_hash_*` file found among the inputs. */
  sideFiles: string[];
  /** Every raw file found; one that could not be opened has no ids. */
  rawFiles: { path: string; acquisitionIds: string[] }[];
  /** Whether to verify the digests in `output_hash` files. */
  hashes: boolean;
  thresholdsFile?: string;
  threads: number;
  signal?: AbortSignal;
}

/** Cross-checks each run and gives it findings and a verdict. `problems` holds the new ones only. */
export async function judge(
  runs: JoinedRun[],
  _context: JudgeContext,
): Promise<{ runs: RunResult[]; problems: Problem[] }> {
  const judged = runs.map(
    (run): RunResult => ({ ...run, crossCheck: { status: "not-assessed", checks: [] }, verdict: "warn", findings: [] }),
  );
  return { runs: judged, problems: [] };
}
