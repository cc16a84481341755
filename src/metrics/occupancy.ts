import { type FlowCellClues, flowCellType } from "../model/flow-cell.ts";
import { largest } from "../model/numbers.ts";
import type { Occupancy } from "../model/raw-metrics.ts";
import { BIN_SECONDS } from "../model/times.ts";
import type { KeyedTable } from "./keyed-table.ts";
import { WITHOUT_SIGNAL } from "./without-signal.ts";

/** Where and when the reads without signal came; `null` if none has a channel. */
export function summariseOccupancy(withoutSignal: KeyedTable, clues: FlowCellClues): Occupancy | null {
  const readsByChannel = new Map<number, number>();
  const timeline: Occupancy["timeline"] = [];
  withoutSignal.forEach((channel, binNumber, at) => {
    if (channel === 0) return;
    const reads = withoutSignal.values[at + WITHOUT_SIGNAL.reads];
    readsByChannel.set(channel, (readsByChannel.get(channel) ?? 0) + reads);
    if (binNumber === 0) return;
    while (timeline.length < binNumber) {
      timeline.push({ startSeconds: timeline.length * BIN_SECONDS, reads: 0, activeChannels: 0 });
    }
    timeline[binNumber - 1].reads += reads;
    timeline[binNumber - 1].activeChannels++;
  });
  if (readsByChannel.size === 0) return null;
  const channels = Array.from(readsByChannel, ([channel, reads]) => ({ channel, reads }));
  // These files name no device, as there was only the MinION.
  const deviceType = clues.deviceType ?? "minion";
  return {
    flowCellType: flowCellType({ ...clues, deviceType, highestChannel: largest([...readsByChannel.keys()]) }),
    channels: channels.sort((a, b) => a.channel - b.channel),
    timeline,
  };
}
