import type { FlowCellType } from "./flow-cell.ts";

/** How much signal to decode: none, about 1 % of each file, or all of it. */
export type SignalMode = "none" | "sample" | "all";

/** Figures over the signal that was decoded. */
export interface SignalFigures {
  reads: number;
  samples: number;
  meanPa: number | null;
  sdPa: number | null;
  minPa: number | null;
  maxPa: number | null;
  /** Mean absolute step between neighbouring samples. */
  noisePa: number | null;
  /** Share of samples at the ADC's limits, from 0 to 1. */
  clippedShare: number | null;
  /** Share of samples in flat stretches, from 0 to 1. */
  flatShare: number | null;
}

export interface RunSignal extends SignalFigures {
  adcSum: number;
  adcMin: number | null;
  adcMax: number | null;
}

export interface LengthBin {
  /** Estimated bases; `to` is left out. Edges are the same for every run: ten to a power of ten. */
  from: number;
  to: number;
  reads: number;
  bases: number;
}

/** Read lengths, in estimated bases. */
export interface Lengths {
  reads: number;
  bases: number;
  n50: number | null;
  mean: number;
  median: number;
  longest: number;
  /** Reads at least this long. */
  over10kb: { reads: number; bases: number };
  over100kb: { reads: number; bases: number };
  over1Mb: { reads: number; bases: number };
  /** From the first to the last bin that has reads. */
  histogram: LengthBin[];
}

export interface EndReasonMetrics {
  reads: number;
  samples: number;
  estimatedBases: number | null;
  n50: number | null;
  medianLength: number | null;
}

export interface ChannelMetrics {
  channel: number;
  /** Place on the flow cell; `null` when its type is unknown. */
  x: number | null;
  y: number | null;
  reads: number;
  samples: number;
  estimatedBases: number | null;
  /** Share of the run spent inside reads, from 0 to 1. */
  busyShare: number | null;
  /** The wells that gave a read. */
  wells: number[];
  /** When the first read began and the last one ended. */
  firstReadSeconds: number | null;
  lastReadSeconds: number | null;
  /** Reads by label. */
  endReasons: Record<string, number> | null;
  openPorePa: number | null;
  signal: SignalFigures | null;
}

/** Ten minutes of a run. */
export interface TimelineBin {
  startSeconds: number;
  /** Reads that ended in the bin. */
  reads: number;
  /** Samples taken in the bin, whenever their read ended. */
  samples: number;
  /** All the samples, and the estimated bases, of the reads that ended in the bin: how MinKNOW counts yield. */
  endedSamples: number;
  estimatedBases: number | null;
  activeChannels: number;
  activePores: number | null;
  /** Reads that ended in the bin, by label. */
  endReasons: Record<string, number> | null;
  openPorePa: number | null;
  signal: SignalFigures | null;
}

/** Pores that gave reads: a lower bound on a pore scan's count, as waiting wells give none. */
export interface PoreMetrics {
  /** Pores that gave a read in the first scan interval. */
  firstInterval: number;
  /** For each timeline bin up to the last count of pores, how many of the first count losses had left. */
  survival: { startSeconds: number; pores: number }[];
  /** The run's one half-life: by the report's pore scans, else by the reads. `null` if not reached or not known. */
  halfLifeSeconds: number | null;
  /** Sudden lasting rises in active pores, as after a wash. */
  jumps: { startSeconds: number; poresBefore: number; poresAfter: number }[];
}

export interface OpenPoreMetrics {
  /** Reads that record a level. */
  reads: number;
  meanPa: number;
  sdPa: number;
  /** Least-squares slope over the timeline; `null` with under an hour of data. */
  driftPaPerHour: number | null;
}

/** What the raw files say of one run. A value that the data cannot give is `null`. */
export interface RawMetrics {
  files: number;
  /** The files that hold the run, sorted. */
  paths: string[];
  reads: number;
  duplicateReads: number;
  /** Reads that every figure but `reads` counts twice, as `merge` could not remove them. Otherwise 0. */
  overcountedReads: number;
  /** Reads that old FAST5 files store as events alone, which count nowhere else in `raw`. Absent if there is none. */
  readsWithoutSignal?: number;
  /** Where and when those reads came. Absent if none has a channel. */
  occupancyWithoutSignal?: Occupancy;
  samples: number;
  /** MinKNOW events, as POD5 records them. */
  events: number | null;
  /** The events of reads in SLOW5 or BLOW5, where a converter copied them. Estimates use both counts. */
  copiedEvents: number | null;
  estimatedBases: number | null;
  estimateMethod: "events" | "duration" | null;
  /** Bases an event for `events`, bases a second for `duration`. */
  estimateFactor: number | null;
  /** Over all reads. */
  n50: number | null;
  /** MinKNOW's N50, which sets the longest reads aside. */
  trimmedN50: number | null;
  lengths: Lengths | null;
  /** Present when software ejected reads, as adaptive sampling does. */
  adaptiveSampling: { kept: Lengths | null; rejected: Lengths } | null;
  flowCellType: FlowCellType | null;
  productCode: string | null;
  sequencingKit: string | null;
  sequencerId: string | null;
  position: string | null;
  minknowVersion: string | null;
  /** The acquisition software or converter that the run info names. */
  software: string | null;
  /** The identity that the raw files give, whatever a report says. */
  flowCellId: string | null;
  protocolRunId: string | null;
  protocolStartTime: string | null;
  startTime: string | null;
  /** `null` if the reads disagree. */
  sampleRate: number | null;
  /** When the first read began and the last one ended; `null` without a timeline. */
  firstReadSeconds: number | null;
  lastReadSeconds: number | null;
  /** Reads that the timeline leaves out, as they lack a channel or a believable start time. */
  untimedReads: number;
  /** Reads whose calibration scale is missing, not positive, or 1 pA a step or more. */
  badCalibrationReads: number;
  activeChannels: number | null;
  activePores: number | null;
  endReasons: Record<string, EndReasonMetrics> | null;
  /** The channels that gave a read, in order. */
  channels: ChannelMetrics[] | null;
  timeline: TimelineBin[] | null;
  pores: PoreMetrics | null;
  openPore: OpenPoreMetrics | null;
  signalMode: SignalMode;
  /** Share of the run's samples that were decoded, from 0 to 1. */
  signalShare: number;
  /** Reads that count, but whose signal would not decode. */
  undecodableReads: number;
  /** `null` when no signal was decoded. */
  signal: RunSignal | null;
}

/** A run's events in files of any format. */
export function allEvents({ events, copiedEvents }: RawMetrics): number | null {
  return (events ?? 0) + (copiedEvents ?? 0) || null;
}

/** Reads by channel and by time. */
export interface Occupancy {
  flowCellType: FlowCellType | null;
  channels: { channel: number; reads: number }[];
  /** The reads that ended in each bin, and the channels that gave them. */
  timeline: { startSeconds: number; reads: number; activeChannels: number }[];
}
