import { FLOW_CELLS } from "../model/flow-cell.ts";
import { median, sumBy } from "../model/numbers.ts";
import type { PoreMetrics, TimelineBin } from "../model/raw-metrics.ts";
import type { PoreScan } from "../model/run-report.ts";
import { BIN_SECONDS } from "../model/times.ts";
import { type PoreLevel, type Survival, scanSurvival, survivalOf, survivingAt } from "./half-life.ts";
import type { TableData } from "./keyed-table.ts";
import { PORES } from "./pores.ts";

/** MinKNOW's usual time between pore scans. */
const SCAN_INTERVAL_SECONDS = 5400;
/** With fewer reads a pore in a window than this, the data is a subset, and working pores go unseen. */
const leastReadsPerPore = (wells: number): number => Math.max(5, 2 * wells);
/** Reads must begin this soon for the first window to show the flow cell as it was loaded. */
const LATEST_START_BIN = 2;
const SCAN_BINS = SCAN_INTERVAL_SECONDS / BIN_SECONDS;
const LEAST_JUMP_SHARE = 0.2;

/** Compares whole scan intervals, so that neither a pore scan's spike nor a pause counts as a rise. */
function findJumps(timeline: TimelineBin[]): PoreMetrics["jumps"] {
  const bins = timeline.filter((bin) => bin.activePores);
  const pores = bins.map((bin) => bin.activePores ?? 0);
  const usualFrom = pores.map((_, index) => Math.round(median(pores.slice(index, index + SCAN_BINS))));
  const jumps: (PoreMetrics["jumps"][number] & { index: number; sharpness: number })[] = [];
  for (let index = SCAN_BINS; index + SCAN_BINS <= pores.length; index++) {
    const [poresBefore, poresAfter] = [usualFrom[index - SCAN_BINS], usualFrom[index]];
    const rise = poresAfter - poresBefore;
    if (rise < Math.max(LEAST_JUMP_SHARE * poresBefore, 3 * Math.sqrt(poresBefore), 5)) continue;
    const sharpness = median(pores.slice(index, index + 3)) - median(pores.slice(index - 3, index));
    const step = (pores[index] - pores[index - 1]) / 2;
    const jump = {
      startSeconds: bins[index].startSeconds,
      poresBefore,
      poresAfter,
      index,
      sharpness: sharpness + step,
    };
    const previous = jumps.at(-1);
    if (!previous || index - previous.index > SCAN_BINS) jumps.push(jump);
    else if (jump.sharpness > previous.sharpness) jumps[jumps.length - 1] = jump;
  }
  return jumps.map(({ startSeconds, poresBefore, poresAfter }) => ({ startSeconds, poresBefore, poresAfter }));
}

/** Marks the scan intervals that hold one of the bins whose bits are set. */
function markIntervals(isActive: Uint8Array, firstBin: number, bits: number): void {
  for (let rest = bits; rest !== 0; ) {
    const interval = Math.floor((firstBin + 31 - Math.clz32(rest)) / SCAN_BINS);
    isActive[interval] = 1;
    rest &= ~(-1 << Math.max(0, interval * SCAN_BINS - firstBin));
  }
}

/** How many pores gave a read in each window of some scan intervals, by the interval that it starts with. */
function poresByWindow({ keys, values }: TableData, intervals: number, window: number): number[] {
  const seen = new Map<number, Uint8Array>();
  for (let row = 0; row < values.length; row++) {
    const key = keys[2 * row + 1];
    if ((key & 0xff) === 0) continue;
    const pore = 256 * keys[2 * row] + (key & 0xff);
    if (!seen.has(pore)) seen.set(pore, new Uint8Array(intervals));
    markIntervals(seen.get(pore) as Uint8Array, 32 * (key >> 8), values[row] | 0);
  }
  const pores = new Array<number>(Math.max(0, intervals - window + 1)).fill(0);
  for (const isActive of seen.values()) {
    let lastActive = Number.NEGATIVE_INFINITY;
    for (let end = 0; end < intervals; end++) {
      if (isActive[end]) lastActive = end;
      if (end >= window - 1 && lastActive > end - window) pores[end - window + 1]++;
    }
  }
  return pores;
}

/**
 * Stands in for pore scans. A channel uses one of its wells at a time, so pores are counted over a window in which each
 * has had its turn. Only whole windows count, since the end of the data is no pore's death, and only those without a
 * pause or wash.
 */
function readSurvival(activity: TableData, timeline: TimelineBin[], wells: number, washes: number[]): Survival | null {
  if (!timeline.slice(0, LATEST_START_BIN).some(({ reads }) => reads > 0)) return null;
  const pores = poresByWindow(activity, Math.floor(timeline.length / SCAN_BINS), wells);
  const levels: PoreLevel[] = [];
  let followsWash = false;
  for (const [interval, count] of pores.entries()) {
    const bins = timeline.slice(interval * SCAN_BINS, (interval + wells) * SCAN_BINS);
    const { startSeconds } = bins[0];
    const isPause = (bin: TimelineBin): boolean => bin.activeChannels === 0 && bin.startSeconds > 0;
    const hasWash = washes.some((seconds) => seconds > startSeconds && seconds <= bins[bins.length - 1].startSeconds);
    followsWash ||= washes.includes(startSeconds);
    if (hasWash || bins.some(isPause)) {
      followsWash = true;
      continue;
    }
    if (sumBy(bins, ({ reads }) => reads) < leastReadsPerPore(wells) * count) break;
    levels.push({ seconds: startSeconds, pores: count, followsWash });
    followsWash = false;
  }
  return levels[0]?.seconds === 0 ? survivalOf(levels, "reads") : null;
}

/** Survival is that of the report's pore scans where there are any, so that a run has one half-life. */
export function summarisePores(
  tables: { pores: TableData; activity: TableData },
  timeline: TimelineBin[],
  scans: readonly PoreScan[],
): PoreMetrics | null {
  const { keys, values } = tables.pores;
  const firstIntervalSeconds = scans[1]?.seconds ?? SCAN_INTERVAL_SECONDS;
  let firstInterval = 0;
  let wells = 0;
  for (let row = 0; 2 * row < keys.length; row++) {
    const well = keys[2 * row + 1];
    const at = row * PORES.cells.length;
    if (well === 0 || !Number.isFinite(values[at + PORES.lastSeconds])) continue;
    wells = Math.max(wells, Math.min(well, FLOW_CELLS.promethion.wellsPerChannel));
    if (values[at + PORES.firstSeconds] < firstIntervalSeconds) firstInterval++;
  }
  if (wells === 0) return null;
  const jumps = findJumps(timeline);
  const washes = jumps.map(({ startSeconds }) => startSeconds);
  const found = scanSurvival(scans) ?? readSurvival(tables.activity, timeline, wells, washes);
  const lastSeconds = found?.curve.at(-1)?.seconds ?? -1;
  const survival = timeline
    .filter(({ startSeconds }) => startSeconds <= lastSeconds)
    .map(({ startSeconds }) => ({ startSeconds, pores: found ? Math.round(survivingAt(found, startSeconds)) : 0 }));
  return { firstInterval, survival, halfLifeSeconds: found?.halfLifeSeconds ?? null, jumps };
}
