// Figures that several findings share, each from the best source that the run has.

import { type Chemistry, chemistryOf } from "../model/chemistry.ts";
import { type FlowCellType, flowCellType } from "../model/flow-cell.ts";
import type { Occupancy } from "../model/raw-metrics.ts";
import type { RunReport } from "../model/run-report.ts";
import type { ReadMetrics } from "../model/summary-metrics.ts";
import type { JoinedRun } from "./result.ts";

export type RunFigures = Pick<JoinedRun, "report" | "raw" | "sequencingSummary">;

/** The raw files' reads, or the sequencing summary's where it lists more. */
export function readMetricsOf({ raw, sequencingSummary }: RunFigures): ReadMetrics | null {
  return sequencingSummary && sequencingSummary.reads > (raw?.reads ?? 0) ? sequencingSummary : raw;
}

/** What stands in for the channels and the timeline of a run whose reads were all stored without signal. */
export function soleOccupancyOf(run: RunFigures): Occupancy | undefined {
  return readMetricsOf(run)?.reads ? undefined : run.raw?.occupancyWithoutSignal;
}

export function flowCellTypeOf(run: RunFigures): FlowCellType | null {
  const { report } = run;
  return readMetricsOf(run)?.flowCellType ?? flowCellType({ ...report, highestChannel: report?.channelCount ?? 0 });
}

export function chemistryOfRun({ report, raw }: RunFigures): Chemistry {
  return chemistryOf({
    productCode: report?.productCode ?? raw?.productCode,
    sequencingKit: report?.settings?.kit ?? raw?.sequencingKit,
    sampleRate: report?.sampleRate ?? raw?.sampleRate,
  });
}

/** How long the acquisition took data. */
export function sequencedSeconds({ dataStartTime, dataEndTime, channelStates }: RunReport): number | null {
  const seconds = (Date.parse(dataEndTime ?? "") - Date.parse(dataStartTime ?? "")) / 1000;
  return seconds >= 0 ? seconds : (channelStates?.endSeconds.at(-1) ?? null);
}
