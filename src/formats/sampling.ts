import type { SignalMode } from "../model/raw-metrics.ts";

const MIB = 1 << 20;
const SAMPLE_SHARE = 0.01;
const LEAST_SAMPLE_BYTES = 16 * MIB;

/** How many of a file's signal bytes a mode decodes. */
export function bytesToDecode(mode: SignalMode, signalBytes: number): number {
  if (mode === "none") return 0;
  if (mode === "all") return signalBytes;
  return Math.min(signalBytes, Math.max(LEAST_SAMPLE_BYTES, signalBytes * SAMPLE_SHARE));
}

export const choosesAll = (): boolean => true;

/**
 * Tells whether the read stored in `[from, to)` is decoded: it is if it touches one of the evenly spaced stretches of
 * the signal, which lies in `[start, end)`. The choice depends on the file alone.
 */
export function signalChooser(mode: SignalMode, start: number, end: number): (from: number, to: number) => boolean {
  const wanted = bytesToDecode(mode, end - start);
  if (mode === "none") return () => false;
  if (wanted >= end - start) return choosesAll;
  // Enough stretches to cover a run's hours, each long enough for a cluster file system.
  const count = Math.ceil(wanted / Math.min(Math.max(wanted / 256, MIB), 8 * MIB));
  const period = (end - start) / count;
  const length = wanted / count;
  const first = start + (period - length) / 2;
  return (from, to) => first + Math.ceil((from - first - length) / period) * period < to;
}

/** Into how many tasks `work` bytes are split: enough for many cores, yet each worth its overhead. */
export function taskCount(work: number, taskBytes?: number): number {
  return Math.max(1, Math.ceil(work / (taskBytes ?? Math.min(Math.max(work / 128, 12 * MIB), 128 * MIB))));
}
