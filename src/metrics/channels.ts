import { channelPosition, type FlowCellType } from "../model/flow-cell.ts";
import type { ChannelMetrics } from "../model/raw-metrics.ts";
import { endReasonCounts } from "./end-reason-counts.ts";
import type { Estimator } from "./estimate.ts";
import type { KeyedTable, TableData } from "./keyed-table.ts";
import { meanOpenPorePa } from "./open-pore.ts";
import { PORES } from "./pores.ts";
import { finiteOrNull, rounded } from "./rounding.ts";
import type { TallyData } from "./run-tally.ts";
import { signalFigures } from "./signal.ts";
import { tableFrom } from "./table-from.ts";

/** The wells that gave reads, in rising order, by channel. */
export function wellsByChannel({ keys }: TableData): Map<number, number[]> {
  const wellsOf = new Map<number, number[]>();
  for (let i = 0; i < keys.length; i += 2) {
    const wells = wellsOf.get(keys[i]) ?? [];
    if (wells.length === 0) wellsOf.set(keys[i], wells);
    const well = keys[i + 1];
    if (well === 0) continue;
    let at = wells.length;
    for (; at > 0 && wells[at - 1] > well; at--) wells[at] = wells[at - 1];
    wells[at] = well;
  }
  return wellsOf;
}

/** The rows of each channel's wells as one, under well 0. */
export function joinWells(pores: TableData): KeyedTable {
  const keys = pores.keys.slice();
  for (let i = 1; i < keys.length; i += 2) keys[i] = 0;
  return tableFrom(PORES, { ...pores, keys });
}

export interface ChannelContext {
  wells: Map<number, number[]>;
  /** What `joinWells` gives. */
  byChannel: KeyedTable;
  signalByChannel: KeyedTable;
  type: FlowCellType | null;
  estimator: Estimator | null;
  /** From the acquisition's start to the end of its last read. */
  runSamples: number | null;
}

export function summariseChannels(
  endReasons: TallyData["endReasons"],
  { wells, byChannel, signalByChannel, type, estimator, runSamples }: ChannelContext,
): ChannelMetrics[] {
  const endReasonsAt = endReasonCounts(endReasons, "byChannel");
  return Array.from(Uint32Array.from(wells.keys()).sort(), (channel) => {
    const row = byChannel.find(channel) as Float64Array;
    const place = type && channelPosition(type, channel);
    return {
      channel,
      x: place?.x ?? null,
      y: place?.y ?? null,
      reads: row[PORES.reads],
      samples: row[PORES.samples],
      estimatedBases: estimator?.total(row[PORES.events], row[PORES.samples]) ?? null,
      busyShare: runSamples ? rounded(row[PORES.samples] / runSamples, 7) : null,
      wells: wells.get(channel) as number[],
      firstReadSeconds: finiteOrNull(row[PORES.firstSeconds], 4),
      lastReadSeconds: finiteOrNull(row[PORES.lastSeconds], 4),
      endReasons: endReasonsAt(channel),
      openPorePa: meanOpenPorePa(row[PORES.openPoreReads], row[PORES.openPoreSum]),
      signal: signalFigures(signalByChannel.find(channel)),
    };
  });
}
