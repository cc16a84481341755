import { FLOW_CELLS, type FlowCellType, flowCellType } from "../../model/flow-cell.ts";
import type { RawMetrics } from "../../model/raw-metrics.ts";
import { hours, whole } from "../../model/words.ts";
import type { Evidence } from "../evidence.ts";
import { coversStart, medianChannelReads } from "./coverage.ts";

const PORE_LIMITS = { flongle: "minPoresFlongle", minion: "minPoresMinion", promethion: "minPoresPromethion" } as const;
const BINS_AN_HOUR = 6;
/** At four reads for each active channel in ten minutes, few working channels go unseen. */
const SATURATING_READS = 4;
/** With fewer pores or channels than this, halving may be chance. */
const FEWEST_TO_HALVE = 30;

/** Whether every working pore has had its turn to give reads: what a subset by reads, time or channels has not. */
function showsAllPores(raw: RawMetrics, type: FlowCellType): boolean {
  const channels = raw.channels ?? [];
  if (!coversStart(raw) || (raw.lastReadSeconds ?? 0) < 6 * 3600 || medianChannelReads(raw) < 20) return false;
  const range = channels[channels.length - 1].channel - channels[0].channel + 1;
  const isChannelRange = range < FLOW_CELLS[type].channels / 2;
  // Where pores are few, few channels have a second one; chosen channels of a good flow cell do.
  return !isChannelRange && (raw.activePores ?? 0) < 1.6 * channels.length;
}

export function fewPores({ report, raw, limits }: Evidence): string | null {
  const type = raw?.flowCellType ?? flowCellType({ ...report, highestChannel: report?.channelCount ?? 0 });
  if (!type) return null;
  const { name, warrantyPores, wellsPerChannel } = FLOW_CELLS[type];
  const limit = limits[PORE_LIMITS[type]];
  const advice =
    `Compare with the flow cell check: under ${whole(warrantyPores)} pores there is a warranty case; ` +
    "a fall since then points to air or a contaminant at loading, or to a used flow cell.";
  const firstScan = report?.poreScans[0];
  if (firstScan) {
    if (firstScan.activePores >= limit) return null;
    return `The first pore scan found ${whole(firstScan.activePores)} pores; a ${name} flow cell should have ${whole(limit)} or more. ${advice}`;
  }
  // Wells that wait give no reads, so raw data may show only half of the pores.
  const rawLimit = wellsPerChannel > 1 ? limit / 2 : limit;
  if (!raw?.activePores || raw.activePores >= rawLimit || !showsAllPores(raw, type)) return null;
  return `Only ${whole(raw.activePores)} pores gave reads in the whole run; a ${name} flow cell should have ${whole(limit)} or more. ${advice}`;
}

interface Level {
  seconds: number;
  count: number;
}

/** The most channels that were active at once in each hour, for as long as the reads are dense enough to tell. */
function hourlyChannels(raw: RawMetrics): Level[] {
  const levels: Level[] = [];
  const timeline = coversStart(raw) ? (raw.timeline ?? []) : [];
  for (let first = 0; first + BINS_AN_HOUR <= timeline.length; first += BINS_AN_HOUR) {
    const bins = timeline.slice(first, first + BINS_AN_HOUR);
    if (bins.some((bin) => bin.reads === 0)) continue;
    const busiest = bins.reduce((a, b) => (b.activeChannels > a.activeChannels ? b : a));
    if (busiest.reads < SATURATING_READS * busiest.activeChannels) break;
    levels.push({ seconds: busiest.startSeconds, count: busiest.activeChannels });
  }
  return levels;
}

export function fastPoreLoss({ report, raw, limits }: Evidence): string | null {
  const scans = (report?.poreScans ?? []).flatMap(({ seconds, activePores: count }) =>
    seconds === null ? [] : { seconds, count },
  );
  const levels = scans.length > 0 ? scans : raw ? hourlyChannels(raw) : [];
  const [first] = levels;
  const index = levels.findIndex(({ count }) => count < first.count / 2);
  if (index < 0 || first.count < FEWEST_TO_HALVE) return null;
  const [before, after] = [levels[index - 1], levels[index]];
  const share = (before.count - first.count / 2) / (before.count - after.count);
  const halfLife = before.seconds + share * (after.seconds - before.seconds) - first.seconds;
  if (halfLife >= limits.minPoreHalfLifeHours * 3600) return null;
  return (
    `Half of the ${scans.length > 0 ? "pores" : "active channels"} were lost in ${hours(halfLife)} hours: ` +
    `${whole(first.count)} at first, ${whole(after.count)} at hour ${hours(after.seconds)}. ` +
    "A wash frees blocked pores; if it does not help, clean the library of contaminants."
  );
}
