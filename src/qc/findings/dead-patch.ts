import { channelPosition, FLOW_CELLS, type FlowCellType } from "../../model/flow-cell.ts";
import { median } from "../../model/numbers.ts";
import { hours, percent, whole } from "../../model/words.ts";
import type { Evidence } from "../evidence.ts";
import { readMetricsOf } from "../run-facts.ts";
import type { Thresholds } from "../thresholds.ts";
import { holdsAllReads, medianChannelReads } from "./coverage.ts";
import { cannotTell, type Detection, OBSTACLES, type Obstacle } from "./detection.ts";

/** With fewer reads in the median channel, silence says little. */
const FEWEST_READS = 5;
/** A patch must be this unlikely among channels that die at random. */
const CHANCE = 1e-7;
/** Where more channels than this are dead anyway, any map has holes. */
const MOST_SCATTERED = 0.6;

/** A channel has stopped once it has been silent this long, and for as long as the median channel needs for so many reads. */
const LEAST_PAUSE_SECONDS = 1200;
const READS_IN_PAUSE = 10;

/** A map with a margin of one cell all round. Channels count from 0. */
interface Grid {
  /** By cell; -1 where there is none. */
  channels: Int32Array;
  /** By channel. */
  cells: Int32Array;
  /** From a cell to each cell of the 3 × 3 block around it. */
  steps: number[];
}

const grids = new Map<FlowCellType, Grid>();

function gridOf(type: FlowCellType): Grid {
  let grid = grids.get(type);
  if (grid) return grid;
  const { channels, columns, rows } = FLOW_CELLS[type];
  const height = rows + 2;
  grid = {
    channels: new Int32Array((columns + 2) * height).fill(-1),
    cells: new Int32Array(channels),
    steps: [-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => dx * height + dy)),
  };
  for (let index = 0; index < channels; index++) {
    const { x, y } = channelPosition(type, index + 1);
    grid.cells[index] = (x + 1) * height + y + 1;
    grid.channels[grid.cells[index]] = index;
  }
  grids.set(type, grid);
  return grid;
}

/** The channels of the 3 × 3 block around one. */
function blockAround(index: number, { channels, cells, steps }: Grid): number[] {
  return steps.map((step) => channels[cells[index] + step]).filter((other) => other >= 0);
}

function isBlockDead(index: number, isDead: boolean[], { channels, cells, steps }: Grid): boolean {
  for (let i = 0; i < steps.length; i++) {
    const other = channels[cells[index] + steps[i]];
    if (other >= 0 && !isDead[other]) return false;
  }
  return true;
}

/** The largest area made of touching blocks that are wholly dead. Scattered dead channels form no block. */
function largestPatch(isDead: boolean[], grid: Grid): number[] {
  const centres = new Set<number>();
  for (let index = 0; index < grid.cells.length; index++) {
    if (isDead[index] && isBlockDead(index, isDead, grid)) centres.add(index);
  }
  let largest = new Set<number>();
  for (const first of centres) {
    const patch = new Set<number>();
    const queue = [first];
    centres.delete(first);
    for (const centre of queue) {
      for (const other of blockAround(centre, grid)) {
        patch.add(other);
        if (centres.delete(other)) queue.push(other);
      }
    }
    if (patch.size > largest.size) largest = patch;
  }
  return [...largest];
}

/** The dead share of the neighbours of living channels, which a solid patch hardly moves. */
function scatteredShare(isDead: boolean[], grid: Grid): number {
  let neighbours = 0;
  let dead = 0;
  for (let index = 0; index < grid.cells.length; index++) {
    if (isDead[index]) continue;
    const block = blockAround(index, grid);
    neighbours += block.length - 1;
    dead += block.filter((other) => isDead[other]).length;
  }
  return dead / neighbours;
}

/** The largest patch, if it is too large and too solid for chance. */
function unlikelyPatch(isDead: boolean[], type: FlowCellType, limits: Thresholds): number[] | Obstacle | null {
  const patch = largestPatch(isDead, gridOf(type));
  if (100 * patch.length <= limits.maxDeadPatchPercent * isDead.length) return null;
  const scattered = scatteredShare(isDead, gridOf(type));
  if (scattered > MOST_SCATTERED) return cannotTell("too many channels are dead all over the flow cell");
  return scattered ** patch.length > CHANCE ? null : patch;
}

/** A patch that stopped while the median channel went on. Half of its channels must have stopped within one `pause`. */
function suddenPatch(
  lastReads: Float64Array,
  usualEnd: number,
  pause: number,
  type: FlowCellType,
  limits: Thresholds,
): number[] | null {
  const patch = unlikelyPatch(
    Array.from(lastReads, (seconds) => seconds < usualEnd - pause),
    type,
    limits,
  );
  if (!Array.isArray(patch)) return null;
  // Channels with no read say nothing of when, and may just lie outside a subset.
  const stops = patch.map((index) => lastReads[index]).filter((seconds) => seconds > 0);
  const usualStop = median(stops);
  const together = stops.filter((seconds) => Math.abs(seconds - usualStop) <= pause / 2);
  return 2 * together.length >= patch.length ? patch : null;
}

/** A solid area of the map that gave next to no reads, or stopped early. */
export interface DeadPatch {
  /** In rising order. */
  channels: number[];
  /** `null` if it never gave reads to speak of. */
  silentFromSeconds: number | null;
}

export function findDeadPatch(evidence: Evidence): (DeadPatch & { type: FlowCellType }) | Obstacle | null {
  const { limits } = evidence;
  const source = readMetricsOf(evidence);
  if (!source) return OBSTACLES.noReads;
  const type = source.flowCellType;
  if (!type || !source.channels) return cannotTell("the reads have no places on a flow cell");
  const usualReads = medianChannelReads(source);
  if (usualReads < FEWEST_READS) return OBSTACLES.fewReads;
  const { channels } = FLOW_CELLS[type];
  const start = source.firstReadSeconds ?? 0;
  const usualLife = median(source.channels.map(({ lastReadSeconds }) => (lastReadSeconds ?? start) - start));

  // A subset may be a range of channels, so those outside it count as dead only if the report says that none is missing.
  const [lowest, highest] = [source.channels[0].channel, source.channels[source.channels.length - 1].channel];
  const isWhole = holdsAllReads(evidence) === true;
  const isDead = new Array<boolean>(channels).fill(isWhole).fill(true, lowest - 1, highest);
  const lastReads = new Float64Array(channels);
  for (const { channel, reads, lastReadSeconds } of source.channels) {
    lastReads[channel - 1] = lastReadSeconds ?? 0;
    isDead[channel - 1] = reads <= usualReads / 10 || (lastReadSeconds ?? start) - start < usualLife / 2;
  }

  const early = unlikelyPatch(isDead, type, limits);
  // A patch that came later has lived too long to count as dead, but its channels all stopped at once.
  const pause = Math.max(LEAST_PAUSE_SECONDS, (READS_IN_PAUSE * usualLife) / usualReads);
  const patch = Array.isArray(early)
    ? early
    : (suddenPatch(lastReads, start + usualLife, pause, type, limits) ?? early);
  if (!Array.isArray(patch)) return patch;
  const silentFrom = median(patch.map((index) => lastReads[index]));
  return {
    type,
    channels: patch.map((index) => index + 1).sort((a, b) => a - b),
    silentFromSeconds: silentFrom > start ? Math.round(silentFrom) : null,
  };
}

export function deadPatch(evidence: Evidence): Detection {
  const patch = findDeadPatch(evidence);
  if (!patch || "reason" in patch) return patch;
  const { type, channels, silentFromSeconds } = patch;
  const places = channels.map((channel) => channelPosition(type, channel));
  const span = (values: number[]): string => `${Math.min(...values)}-${Math.max(...values)}`;
  return (
    `A patch of ${whole(channels.length)} channels (${percent(channels.length / FLOW_CELLS[type].channels)} of the flow cell), ` +
    `at x ${span(places.map(({ x }) => x))} and y ${span(places.map(({ y }) => y))} of the map, ` +
    `${silentFromSeconds === null ? "gave next to no reads" : `fell silent at about hour ${hours(silentFromSeconds)}`}. ` +
    "An air bubble is the usual cause: draw the air out of the port before priming, loading and washing."
  );
}
