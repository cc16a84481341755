import type { ChannelMetrics } from "../model/raw-metrics.ts";
import type { RunResult } from "../qc/result.ts";
import { type TsvCell, tsvLine } from "./tsv.ts";

const round = (value: number | null | undefined, decimals: number): number | null =>
  value == null ? null : Math.round(value * 10 ** decimals) / 10 ** decimals;

/** The end reasons with a column of their own, so that the header is the same for every input. */
const END_REASONS = [
  "signal_positive",
  "signal_negative",
  "mux_change",
  "unblock_mux_change",
  "data_service_unblock_mux_change",
];

function otherEndReasons({ endReasons, reads }: ChannelMetrics): number | null {
  return endReasons && END_REASONS.reduce((rest, label) => rest - (endReasons[label] ?? 0), reads);
}

const COLUMNS: Record<string, (channel: ChannelMetrics) => TsvCell> = {
  channel: ({ channel }) => channel,
  x: ({ x }) => x,
  y: ({ y }) => y,
  reads: ({ reads }) => reads,
  samples: ({ samples }) => samples,
  estimated_bases: ({ estimatedBases }) => round(estimatedBases, 0),
  busy_share: ({ busyShare }) => round(busyShare, 6),
  wells_used: ({ wells }) => wells.length || null,
  first_read_seconds: ({ firstReadSeconds }) => round(firstReadSeconds, 3),
  last_read_seconds: ({ lastReadSeconds }) => round(lastReadSeconds, 3),
  ...Object.fromEntries(
    END_REASONS.map((label) => [label, ({ endReasons }: ChannelMetrics) => endReasons && (endReasons[label] ?? 0)]),
  ),
  other_end_reasons: otherEndReasons,
  open_pore_pa: ({ openPorePa }) => round(openPorePa, 3),
  decoded_samples: ({ signal }) => signal?.samples ?? 0,
  mean_pa: ({ signal }) => round(signal?.meanPa, 3),
  sd_pa: ({ signal }) => round(signal?.sdPa, 3),
  min_pa: ({ signal }) => round(signal?.minPa, 3),
  max_pa: ({ signal }) => round(signal?.maxPa, 3),
  noise_pa: ({ signal }) => round(signal?.noisePa, 3),
  clipped_share: ({ signal }) => round(signal?.clippedShare, 6),
  flat_share: ({ signal }) => round(signal?.flatShare, 6),
};

/** The text of `channels.tsv`, a run at a time: a large cohort's would not fit in one string. */
export function* channelsTsv(runs: readonly RunResult[]): Generator<string> {
  yield tsvLine(["acquisition_id", "flow_cell_id", "sample_name", ...Object.keys(COLUMNS)]);
  const values = Object.values(COLUMNS);
  for (const { acquisitionId, flowCellId, sampleName, raw } of runs) {
    const identity = `${tsvLine([acquisitionId, flowCellId, sampleName]).slice(0, -1)}\t`;
    yield (raw?.channels ?? []).map((channel) => identity + tsvLine(values.map((value) => value(channel)))).join("");
  }
}
