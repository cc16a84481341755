import type { SideFile } from "../formats/minknow/side-files.ts";
import type { Problem } from "../model/errors.ts";
import type { Progress } from "../system/progress.ts";
import { crossCheck } from "./checks/cross-check.ts";
import type { Evidence } from "./evidence.ts";
import { findFaults } from "./findings/findings.ts";
import type { Finding, JoinedRun, RunResult, Verdict } from "./result.ts";
import { gatherFiles } from "./run-files/gather.ts";
import { verifyHashes } from "./run-files/verify-hashes.ts";
import type { Thresholds } from "./thresholds.ts";

export interface JudgeContext {
  problems: Problem[];
  /** Every `final_summary_*` and `output_hash_*` file found among the inputs. */
  sideFiles: SideFile[];
  /** Every raw file found; one that could not be opened has no ids. */
  rawFiles: { path: string; acquisitionIds: string[] }[];
  /** Whether to verify the digests in `output_hash` files. */
  hashes: boolean;
  /** Whether a side file that belongs to none of the runs is a problem, as it is before deleting a folder. */
  strict?: boolean;
  limits: Thresholds;
  threads: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

function verdictOf(findings: Finding[]): Verdict {
  return (["fail", "warn"] as const).find((grade) => findings.some(({ severity }) => severity === grade)) ?? "pass";
}

/** Cross-checks each run and gives it findings and a verdict. `problems` holds the new ones only. */
export async function judge(
  runs: JoinedRun[],
  context: JudgeContext,
): Promise<{ runs: RunResult[]; problems: Problem[] }> {
  const { limits } = context;
  const { files, problems } = gatherFiles(runs, context);
  const lists = new Set([...files].flatMap(([run, { outputHash }]) => (run.raw && outputHash) ?? []));
  const verified = context.hashes ? await verifyHashes(lists, context) : null;
  const judged = Array.from(files, ([run, own]): RunResult => {
    const hashFaults = verified && ((own.outputHash && verified.get(own.outputHash)) ?? new Map());
    const evidence: Evidence = { report: run.report, raw: run.raw, files: own, hashFaults, limits };
    const checked = crossCheck(evidence);
    const findings = findFaults(evidence, checked.checks);
    return { ...run, crossCheck: checked, verdict: verdictOf(findings), findings };
  });
  return { runs: judged, problems };
}
