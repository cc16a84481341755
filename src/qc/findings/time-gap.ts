import { missingNumbers } from "../../formats/minknow/file-names.ts";
import { sumBy } from "../../model/numbers.ts";
import { BIN_SECONDS } from "../../model/times.ts";
import { hours, some } from "../../model/words.ts";
import type { Evidence } from "../evidence.ts";
import { readMetricsOf } from "../run-facts.ts";
import { type ReadPeriod, WASH_RISE } from "../wash.ts";
import { holdsAllReads } from "./coverage.ts";
import { type Detection, OBSTACLES } from "./detection.ts";

/** A gap counts if the rate on either side of it would have given this many reads, from this many channels. */
const FEWEST_READS = 100;
const FEWEST_CHANNELS = 10;

interface Span extends ReadPeriod {
  channels: number;
  isPaused: boolean;
}

/** Reads over time: from the reads themselves, or from the report when those are not all here. */
function spansOf(evidence: Evidence): Span[] {
  const { report } = evidence;
  const timeline = readMetricsOf(evidence)?.timeline;
  if (timeline && holdsAllReads(evidence) !== false) {
    return timeline.map((bin) => ({
      from: bin.startSeconds,
      to: bin.startSeconds + BIN_SECONDS,
      reads: bin.reads,
      channels: bin.activeChannels,
      isPaused: Boolean(bin.endReasons?.paused),
    }));
  }
  return (report?.yieldOverTime ?? []).map(({ seconds, reads }, i, all) => ({
    from: all[i - 1]?.seconds ?? 0,
    to: seconds,
    reads: reads - (all[i - 1]?.reads ?? 0),
    channels: Number.POSITIVE_INFINITY,
    isPaused: false,
  }));
}

/** The activity beside a gap, from spans in order of their distance. The nearest may be partly idle, so it is passed over. */
function beside([nearest, ...rest]: Span[]): { rate: number; channels: number } {
  const spans =
    rest.length > 0 ? rest.filter((span, i) => i === 0 || Math.abs(span.from - nearest.from) <= 3600) : [nearest];
  const seconds = spans.reduce((sum, { from, to }) => sum + to - from, 0);
  const reads = spans.reduce((sum, span) => sum + span.reads, 0);
  return { rate: reads / seconds, channels: Math.max(...spans.map((span) => span.channels)) };
}

function poresRose({ report }: Evidence, from: number, to: number): boolean {
  const scans = (report?.poreScans ?? []).filter(({ seconds }) => seconds !== null);
  const before = scans.findLast(({ seconds }) => Number(seconds) <= from);
  const after = scans.find(({ seconds }) => Number(seconds) >= to);
  return before !== undefined && after !== undefined && after.activePores > WASH_RISE.pores * before.activePores;
}

/** Stretches without reads that no pause or wash explains. */
export function timeGap(evidence: Evidence): Detection {
  const busy = spansOf(evidence).filter(({ reads }) => reads > 0);
  if (busy.length < 2 || sumBy(busy, ({ reads }) => reads) < FEWEST_READS) return OBSTACLES.fewReads;
  const gaps = busy.slice(1).flatMap(({ from: to }, i) => {
    const { to: from, isPaused } = busy[i];
    if (to === from || to - from < 60 * evidence.limits.maxGapMinutes) return [];
    const before = beside(busy.slice(Math.max(0, i - 6), i + 1).reverse());
    const after = beside(busy.slice(i + 1, i + 8));
    const isChance =
      Math.min(before.rate, after.rate) * Math.min(to - from, 3600) < FEWEST_READS ||
      Math.min(before.channels, after.channels) < FEWEST_CHANNELS;
    const isMeant = isPaused || after.rate > WASH_RISE.rate * before.rate || poresRose(evidence, from, to);
    return isChance || isMeant ? [] : [`${hours(from)}-${hours(to)}`];
  });
  if (gaps.length === 0) return null;
  const advice = evidence.report
    ? "If nobody paused the run, look in MinKNOW's log for a full disk or a lost connection."
    : `${missingNumbers(evidence.files.raw, null) ?? "The run stood still, or files are missing."} Add the run's report to tell.`;
  return `There are no reads in hours ${some(gaps)}, and no sign of a pause or wash. ${advice}`;
}
