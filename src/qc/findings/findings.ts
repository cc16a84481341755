import type { Evidence } from "../evidence.ts";
import type { Check, Finding } from "../result.ts";
import { deadPatch } from "./dead-patch.ts";
import { deviceErrors, manyUnblocks, shiftedEndReasons } from "./end-reasons.ts";
import * as integrity from "./integrity.ts";
import { fastPoreLoss, fewPores } from "./pores.ts";
import { badCalibration, clippedChannels, noisyChannels, openPoreDrift, stalledChannels } from "./signal.ts";
import { timeGap } from "./time-gap.ts";

/** Gives the message, or `null` if the run does not have the fault or cannot be judged for it. */
type Detect = (evidence: Evidence, checks: readonly Check[]) => string | null;

/** The gravest first. */
export const FINDINGS: [code: string, severity: Finding["severity"], detect: Detect][] = [
  ["cross-check-failed", "fail", integrity.crossCheckFailed],
  ["damaged-files", "fail", integrity.damagedFiles],
  ["overcounted-reads", "fail", integrity.overcountedReads],
  ["run-error", "fail", integrity.runError],
  ["bad-calibration", "fail", badCalibration],
  ["cross-check-differs", "warn", integrity.crossCheckDiffers],
  ["unread-files", "warn", integrity.unreadFiles],
  ["write-failure", "warn", integrity.writeFailure],
  ["run-unfinished", "warn", integrity.runUnfinished],
  ["duplicate-reads", "warn", integrity.duplicateReads],
  ["few-pores", "warn", fewPores],
  ["fast-pore-loss", "warn", fastPoreLoss],
  ["dead-patch", "warn", deadPatch],
  ["many-unblocks", "warn", manyUnblocks],
  ["time-gap", "warn", timeGap],
  ["noisy-channels", "warn", noisyChannels],
  ["clipped-channels", "warn", clippedChannels],
  ["stalled-channels", "warn", stalledChannels],
  ["open-pore-drift", "warn", openPoreDrift],
  ["device-errors", "warn", deviceErrors],
  ["shifted-end-reasons", "warn", shiftedEndReasons],
];

export function findFaults(evidence: Evidence, checks: readonly Check[]): Finding[] {
  return FINDINGS.flatMap(([code, severity, detect]) => {
    const message = detect(evidence, checks);
    return message === null ? [] : { code, severity, message };
  });
}
