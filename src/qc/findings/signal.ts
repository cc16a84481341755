import { median } from "../../model/numbers.ts";
import type { SignalFigures } from "../../model/raw-metrics.ts";
import { counted, hours, percent, some, whole } from "../../model/words.ts";
import type { Evidence } from "../evidence.ts";
import type { Thresholds } from "../thresholds.ts";
import { cannotTell, type Detection, OBSTACLES } from "./detection.ts";

/** A channel is judged on at least this much decoded signal, and a run on this many such channels. */
const FEWEST = { reads: 3, samples: 300, channels: 20, badChannels: 3, openPoreReads: 500 };

interface ChannelTrait {
  figure(signal: SignalFigures): number | null;
  limit(typical: number, limits: Thresholds): number;
  describe(limit: number, typical: number): string;
  advice: string;
}

/** The channels above a limit, of those that could be judged. */
interface Outliers {
  judged: number;
  typical: number;
  limit: number;
  channels: number[];
}

/** A share's limit lies above the run's median, but not so far that a fault in most channels would hide itself. */
function aboveMedian(typical: number, allowedPercent: number): number {
  return allowedPercent / 100 + Math.min(typical, allowedPercent / 100);
}

const NOISY: ChannelTrait = {
  figure: ({ noisePa }) => noisePa,
  limit: (typical, limits) => typical * limits.maxNoiseRatio,
  describe: (limit, typical) => `have noise over ${limit.toFixed(1)} pA, against a median of ${typical.toFixed(1)}`,
  advice: "Their reads will basecall poorly. If the same channels are noisy in other runs, have the position serviced.",
};

const CLIPPED: ChannelTrait = {
  figure: ({ clippedShare }) => clippedShare,
  limit: (typical, limits) => aboveMedian(typical, limits.maxClippedPercent),
  describe: (limit) => `have over ${percent(limit)} of their samples at the ADC's limits`,
  advice: "Clipped signal cannot be basecalled. Run a hardware check on the position.",
};

const STALLED: ChannelTrait = {
  figure: ({ flatShare }) => flatShare,
  limit: (typical, limits) => aboveMedian(typical, limits.maxFlatPercent),
  describe: (limit) => `have over ${percent(limit)} of their signal in flat stretches`,
  advice:
    "Strands are stalling, which inflates yield and basecalls as repeats. Filter those reads, and clean the library.",
};

function outliers(trait: ChannelTrait, { raw, limits }: Evidence): Outliers {
  const channels: number[] = [];
  const values: number[] = [];
  for (const { channel, signal } of raw?.channels ?? []) {
    const value =
      signal && signal.reads >= FEWEST.reads && signal.samples >= FEWEST.samples ? trait.figure(signal) : null;
    if (value === null) continue;
    channels.push(channel);
    values.push(value);
  }
  const typical = median(values);
  const limit = trait.limit(typical, limits);
  return { judged: values.length, typical, limit, channels: channels.filter((_, i) => values[i] > limit) };
}

function describe(
  trait: ChannelTrait,
  { judged, typical, limit, channels }: Outliers,
  { raw, limits }: Evidence,
): Detection {
  if (!raw) return OBSTACLES.noRawFiles;
  if (judged < FEWEST.channels) return cannotTell("too little signal was decoded");
  const share = channels.length / judged;
  if (channels.length < FEWEST.badChannels) return null;
  if (100 * share <= limits.maxBadChannelPercent) return null;
  const what = `${counted(channels.length, "channel")} (${percent(share)}) ${trait.describe(limit, typical)}`;
  return `${what}: ${some(channels)}. ${trait.advice}`;
}

export function clippedChannels(evidence: Evidence): Detection {
  return describe(CLIPPED, outliers(CLIPPED, evidence), evidence);
}

export function stalledChannels(evidence: Evidence): Detection {
  return describe(STALLED, outliers(STALLED, evidence), evidence);
}

/** Leaps to the ADC's limit would count as noise too, so clipped channels are set aside. */
export function noisyChannels(evidence: Evidence): Detection {
  const noisy = outliers(NOISY, evidence);
  if (noisy.channels.length < FEWEST.badChannels) return describe(NOISY, noisy, evidence);
  const clipped = new Set(outliers(CLIPPED, evidence).channels);
  const channels = noisy.channels.filter((channel) => !clipped.has(channel));
  return describe(NOISY, { ...noisy, channels }, evidence);
}

export function openPoreDrift({ raw, limits }: Evidence): Detection {
  if (!raw) return OBSTACLES.noRawFiles;
  if (!raw.openPore) return cannotTell("no open-pore currents are recorded");
  if (raw.openPore.reads < FEWEST.openPoreReads) return OBSTACLES.fewReads;
  const slope = raw.openPore.driftPaPerHour;
  if (slope === null) return OBSTACLES.shortRun;
  // The last few reads of a spent flow cell may come days after the rest; the slope says nothing of those days.
  const timeline = raw.timeline ?? [];
  let reads = 0;
  const end = timeline.find((bin) => {
    reads += bin.reads;
    return reads >= 0.99 * (raw.reads - raw.untimedReads);
  });
  const seconds = (end?.startSeconds ?? 0) - (raw.firstReadSeconds ?? 0);
  const drift = (slope * seconds) / 3600;
  if (seconds <= 0 || Math.abs(drift) <= limits.maxOpenPoreDriftPa) return null;
  return (
    `The open-pore current ${drift > 0 ? "rose" : "fell"} by ${whole(Math.abs(drift))} pA in ${hours(seconds)} hours, ` +
    `around a mean of ${whole(raw.openPore.meanPa)} pA. Late reads may basecall worse: compare Q scores over time, ` +
    "and look at the run's temperature and starting voltage."
  );
}

export function badCalibration({ raw }: Evidence): Detection {
  if (!raw) return OBSTACLES.noRawFiles;
  if (!raw.badCalibrationReads) return null;
  return (
    `The calibration is missing, or its scale is impossible (not positive, or 1 pA a step or more), in ${whole(raw.badCalibrationReads)} ` +
    `of ${counted(raw.reads, "read")}, as some recovered files have it. Basecallers will drop those reads: ` +
    "divide a scale that is too large by the digitisation first."
  );
}
