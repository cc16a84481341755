import { FLOW_CELLS, type FlowCellType } from "../../model/flow-cell.ts";
import { type ScannedWells, wellsOfDigit } from "../../model/report-detail.ts";
import type { RunResult } from "../../qc/result.ts";
import { flowCellTypeOf, readMetricsOf, soleOccupancyOf } from "../../qc/run-facts.ts";
import { MAP_METRICS, type MapMetric } from "./map-metrics.ts";
import { forTooltip } from "./points.ts";

export interface MapSeries {
  type: FlowCellType;
  /** A column for each of `MAP_METRICS`, with a value for each channel; `null` if no channel has one. */
  metrics: ((number | null)[] | null)[];
  scannedWells: ScannedWells | null;
  deadPatch: number[];
}

function metricColumn(run: RunResult, metric: MapMetric, channels: number): (number | null)[] | null {
  if (metric.from === "report") {
    const digits = run.report?.scannedWells?.[metric.scan];
    return digits ? Array.from({ length: channels }, (_, at) => wellsOfDigit(digits, at + 1).length) : null;
  }
  const column = new Array<number | null>(channels).fill(null);
  for (const channel of (metric.from === "raw" ? run.raw : readMetricsOf(run))?.channels ?? []) {
    const value = metric.value(channel);
    if (value != null && channel.channel <= channels) column[channel.channel - 1] = forTooltip(value);
  }
  for (const { channel, reads } of (metric === MAP_METRICS[0] && soleOccupancyOf(run)?.channels) || []) {
    if (channel <= channels) column[channel - 1] = reads;
  }
  return column.some((value) => value !== null) ? column : null;
}

export function mapSeries(run: RunResult): MapSeries | null {
  const type = soleOccupancyOf(run)?.flowCellType ?? flowCellTypeOf(run);
  if (!type) return null;
  const metrics = MAP_METRICS.map((metric) => metricColumn(run, metric, FLOW_CELLS[type].channels));
  if (metrics.every((column) => column === null)) return null;
  return { type, metrics, scannedWells: run.report?.scannedWells ?? null, deadPatch: run.deadPatch?.channels ?? [] };
}
