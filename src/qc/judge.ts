import { channelTime } from "./channel-time.ts";
import { crossCheck } from "./checks/cross-check.ts";
import type { Evidence } from "./evidence.ts";
import { findDeadPatch } from "./findings/dead-patch.ts";
import { findFaults } from "./findings/findings.ts";
import { poreHalfLife } from "./pore-half-life.ts";
import type { Finding, JoinedRun, RunResult, Verdict } from "./result.ts";
import { runState } from "./run-state.ts";

export function verdictOf(findings: Finding[]): Verdict {
  return (["fail", "warn"] as const).find((grade) => findings.some(({ severity }) => severity === grade)) ?? "pass";
}

/** What is known of a run besides its sources. */
export type JudgeContext = Omit<Evidence, keyof JoinedRun>;
export type Judgement = Omit<RunResult, keyof JoinedRun>;

/** Cross-checks a run, and gives it findings and a verdict. */
export function judge(run: JoinedRun, context: JudgeContext): RunResult {
  return { ...run, ...judgementOf(run, context) };
}

export function judgementOf(run: JoinedRun, context: JudgeContext): Judgement {
  const { report, raw, sequencingSummary, basecalls } = run;
  const evidence: Evidence = { ...context, report, raw, sequencingSummary, basecalls };
  const checked = crossCheck(evidence);
  const { findings, notAssessed } = findFaults(evidence, checked.checks);
  const patch = findings.some(({ code }) => code === "dead-patch") ? findDeadPatch(evidence) : null;
  return {
    state: runState(evidence),
    crossCheck: checked,
    verdict: verdictOf(findings),
    findings,
    notAssessed,
    poreHalfLife: poreHalfLife(run),
    channelTime: channelTime(run),
    deadPatch:
      patch && "channels" in patch ? { channels: patch.channels, silentFromSeconds: patch.silentFromSeconds } : null,
  };
}
