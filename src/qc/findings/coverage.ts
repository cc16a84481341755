// How much of a run its raw files hold, so that a subset is not taken for a fault.
import type { RawMetrics } from "../../model/raw-metrics.ts";
import type { Evidence } from "../evidence.ts";

/** The middle value; 0 for none. */
export function middle(values: readonly number[]): number {
  return new Float64Array(values).sort()[values.length >> 1] ?? 0;
}

export function medianChannelReads(raw: RawMetrics): number {
  return middle((raw.channels ?? []).map(({ reads }) => reads));
}

export function coversStart({ firstReadSeconds }: RawMetrics): boolean {
  return firstReadSeconds !== null && firstReadSeconds < 1200;
}

/** Whether the raw files hold all of the run's reads; `null` if no report tells. */
export function holdsAllReads({ report, raw }: Evidence): boolean | null {
  return report?.reads == null ? null : (raw?.reads ?? 0) >= report.reads;
}
