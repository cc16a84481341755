import { flowCellType } from "../model/flow-cell.ts";
import { largest, sumBy } from "../model/numbers.ts";
import type { RawMetrics, SignalMode } from "../model/raw-metrics.ts";
import type { RunIdentity } from "../model/run-identity.ts";
import type { RunReport } from "../model/run-report.ts";
import { joinWells, summariseChannels, wellsByChannel } from "./channels.ts";
import { chooseEstimator } from "./estimate.ts";
import { summariseOccupancy } from "./occupancy.ts";
import { OPEN_PORE, summariseOpenPore } from "./open-pore.ts";
import { summarisePores } from "./pore-survival.ts";
import { PORES } from "./pores.ts";
import { finiteOrNull } from "./rounding.ts";
import type { RunTally, TallyData } from "./run-tally.ts";
import { SIGNAL, summariseSignal } from "./signal.ts";
import { tableFrom } from "./table-from.ts";
import { summariseTimeline, TIMELINE, timelineRows } from "./timeline.ts";
import { TOTALS } from "./totals.ts";
import { WITHOUT_SIGNAL } from "./without-signal.ts";
import { summariseYield } from "./yield.ts";

/** What MinKNOW sets aside in every report seen. */
const USUAL_TRIMMED_SHARE = 0.01;

/** All that is known of one run's raw files. */
export interface TalliedRun {
  acquisitionId: string;
  identity: RunIdentity;
  paths: string[];
  duplicateReads: number;
  overcountedReads?: number;
  signalMode: SignalMode;
  tally: RunTally;
}

/** A run whose tally is complete, and is only read. A stored one is summarised as it lies, without being indexed. */
export type ClosedRun = Omit<TalliedRun, "tally"> & { tally: TallyData };

export const closeRun = (run: TalliedRun): ClosedRun => ({ ...run, tally: run.tally.toData() });

export function summariseRun(run: TalliedRun, report: RunReport | null): RawMetrics {
  return summariseClosed(closeRun(run), report);
}

/** A run's metrics. The report only lends the ratio, the trimmed share, the pore scans, the product. */
export function summariseClosed(run: ClosedRun, report: RunReport | null): RawMetrics {
  const { identity, tally } = run;
  const totals = tableFrom(TOTALS, tally.tables.totals).total();
  const [samples, events, copiedEvents] = [totals[TOTALS.samples], totals[TOTALS.events], totals[TOTALS.copiedEvents]];
  const withoutSignal = tableFrom(WITHOUT_SIGNAL, tally.tables.withoutSignal);
  const readsWithoutSignal = withoutSignal.total()[WITHOUT_SIGNAL.reads];
  const occupancyWithoutSignal = summariseOccupancy(withoutSignal, identity);
  const sampleRate = totals[TOTALS.lowestRate] === totals[TOTALS.highestRate] ? totals[TOTALS.lowestRate] : null;
  const estimator = chooseEstimator({
    identity,
    sampleRate,
    reportedRatio: report?.eventsToBaseRatio ?? null,
    shareWithEvents: totals[TOTALS.samplesWithEvents] / samples,
  });
  const lengths = summariseYield(tally.endReasons, {
    estimator,
    trimmedShare: report?.n50TrimmedShare ?? USUAL_TRIMMED_SHARE,
  });

  const wells = wellsByChannel(tally.tables.pores);
  const type = flowCellType({
    productCode: identity.productCode ?? report?.productCode,
    flowCellId: identity.flowCellId,
    deviceType: identity.deviceType,
    highestChannel: largest([...wells.keys()]),
  });
  const byChannel = joinWells(tally.tables.pores);
  const span = byChannel.total();
  const lastReadSeconds = finiteOrNull(span[PORES.lastSeconds], 4);
  const runSamples = sampleRate && lastReadSeconds && sampleRate * lastReadSeconds;
  const activePores = sumBy([...wells.values()], (used) => used.length) || null;
  const bins = timelineRows(tally.tables.timeline);
  const timeline = summariseTimeline(bins, tally, estimator, activePores !== null);
  const levelsByBin = bins.map((row) => ({
    reads: row[TIMELINE.openPoreReads],
    sum: row[TIMELINE.openPoreSum],
  }));
  const signalByChannel = tableFrom(SIGNAL, tally.tables.signalByChannel);
  const signal = signalByChannel.total();
  const channelContext = { wells, byChannel, signalByChannel, type, estimator, runSamples };

  return {
    files: run.paths.length,
    reads: totals[TOTALS.reads],
    duplicateReads: run.duplicateReads,
    overcountedReads: run.overcountedReads ?? 0,
    ...(readsWithoutSignal > 0 && { readsWithoutSignal }),
    ...(occupancyWithoutSignal && { occupancyWithoutSignal }),
    samples,
    events: events || null,
    copiedEvents: copiedEvents || null,
    estimatedBases: estimator?.total(events + copiedEvents, samples) ?? null,
    estimateMethod: estimator?.method ?? null,
    estimateFactor: estimator?.factor ?? null,
    n50: lengths.n50,
    trimmedN50: lengths.trimmedN50,
    activeChannels: wells.size || null,
    activePores,
    flowCellType: type,
    productCode: identity.productCode,
    sequencingKit: identity.sequencingKit,
    sequencerId: identity.sequencerId,
    position: identity.position,
    minknowVersion: identity.minknowVersion,
    software: identity.software,
    flowCellId: identity.flowCellId,
    protocolRunId: identity.protocolRunId,
    protocolStartTime: identity.protocolStartTime,
    startTime: identity.startTime,
    sampleRate,
    firstReadSeconds: finiteOrNull(span[PORES.firstSeconds], 4),
    lastReadSeconds,
    untimedReads: totals[TOTALS.untimedReads],
    badCalibrationReads: totals[TOTALS.badCalibrationReads],
    signalMode: run.signalMode,
    signalShare: samples > 0 ? signal[SIGNAL.samples] / samples : 0,
    undecodableReads: signal[SIGNAL.undecodableReads],
    signal: summariseSignal(signal),
    openPore: summariseOpenPore(tableFrom(OPEN_PORE, tally.tables.openPore), levelsByBin),
    endReasons: lengths.endReasons,
    lengths: lengths.lengths,
    adaptiveSampling: lengths.adaptiveSampling,
    pores: timeline && summarisePores(tally.tables, timeline, report?.poreScans ?? []),
    timeline,
    channels: wells.size > 0 ? summariseChannels(tally.endReasons, channelContext) : null,
    paths: run.paths,
  };
}
