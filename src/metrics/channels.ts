import { channelPosition, type FlowCellType } from "../model/flow-cell.ts";
import type { ChannelMetrics } from "../model/raw-metrics.ts";
import { endReasonCounts } from "./end-reasons.ts";
import type { Estimator } from "./estimate.ts";
import { KeyedTable } from "./keyed-table.ts";
import { meanOpenPorePa } from "./open-pore.ts";
import { PORES } from "./pores.ts";
import { finiteOrNull, rounded } from "./rounding.ts";
import type { RunTally } from "./run-tally.ts";
import { signalFigures } from "./signal.ts";

/** The wells that gave reads, by channel. */
export function wellsByChannel(pores: KeyedTable): Map<number, number[]> {
  const wells = new Map<number, number[]>();
  pores.forEach((channel, well) => {
    if (!wells.has(channel)) wells.set(channel, []);
    if (well !== 0) wells.get(channel)?.push(well);
  });
  return new Map([...wells].sort(([a], [b]) => a - b));
}

export interface ChannelContext {
  wells: Map<number, number[]>;
  type: FlowCellType | null;
  estimator: Estimator | null;
  /** From the acquisition's start to the end of its last read. */
  runSamples: number | null;
}

export function summariseChannels(
  tally: RunTally,
  { wells, type, estimator, runSamples }: ChannelContext,
): ChannelMetrics[] {
  const { keys, values } = tally.tables.pores.toData();
  const byChannel = new KeyedTable(PORES);
  byChannel.merge({ keys: keys.map((key, i) => (i % 2 === 0 ? key : 0)), values });
  const endReasonsAt = endReasonCounts(tally.endReasons, "byChannel");
  return Array.from(wells, ([channel, usedWells]) => {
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
      wells: usedWells.toSorted((a, b) => a - b),
      firstReadSeconds: finiteOrNull(row[PORES.firstSeconds], 4),
      lastReadSeconds: finiteOrNull(row[PORES.lastSeconds], 4),
      endReasons: endReasonsAt(channel),
      openPorePa: meanOpenPorePa(row[PORES.openPoreReads], row[PORES.openPoreSum]),
      signal: signalFigures(tally.tables.signalByChannel.find(channel)),
    };
  });
}
