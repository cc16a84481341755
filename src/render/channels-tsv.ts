import { inOrder } from "../engine/in-order.ts";
import { threadCount, Workers } from "../engine/workers.ts";
import { tsvLine } from "../formats/tables/tsv.ts";
import { MOST_BYTES, putDecimal, putInteger, putWords, toWords, withRoom } from "../model/digits.ts";
import { POWERS_OF_TEN } from "../model/numbers.ts";
import type { ChannelMetrics } from "../model/raw-metrics.ts";
import { packedTable } from "../qc/packed-detail.ts";
import { type PackedRows, unpackRows } from "../qc/packed-rows.ts";
import type { RunResult } from "../qc/result.ts";

type Maybe = number | null | undefined;

const [TAB, MINUS] = [0x09, 0x2d];
const NOT_AVAILABLE = toWords("NA");

/** A large cohort has a hundred million of these, and `toFixed` would take most of a minute over them. */
function putCell(view: DataView, at: number, value: Maybe, places: number): number {
  view.setUint8(at, TAB);
  if (value == null || !Number.isFinite(value)) return putWords(view, at + 1, NOT_AVAILABLE);
  if (places === 0) return putInteger(view, at + 1, Number.isInteger(value) ? value : Math.round(value));
  const units = Math.round(Math.abs(value) * POWERS_OF_TEN[places]);
  view.setUint8(at + 1, MINUS);
  return putDecimal(view, value < 0 && units > 0 ? at + 2 : at + 1, units, places);
}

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

type Column = [header: string, places: 0 | 3 | 6, value: (channel: ChannelMetrics) => Maybe];

const COLUMNS: Column[] = [
  ["channel", 0, ({ channel }) => channel],
  ["x", 0, ({ x }) => x],
  ["y", 0, ({ y }) => y],
  ["reads", 0, ({ reads }) => reads],
  ["samples", 0, ({ samples }) => samples],
  ["estimated_bases", 0, ({ estimatedBases }) => estimatedBases],
  ["busy_share", 6, ({ busyShare }) => busyShare],
  ["wells_used", 0, ({ wells }) => wells.length || null],
  ["first_read_seconds", 3, ({ firstReadSeconds }) => firstReadSeconds],
  ["last_read_seconds", 3, ({ lastReadSeconds }) => lastReadSeconds],
  ...END_REASONS.map((label): Column => [label, 0, ({ endReasons }) => endReasons && (endReasons[label] ?? 0)]),
  ["other_end_reasons", 0, otherEndReasons],
  ["open_pore_pa", 3, ({ openPorePa }) => openPorePa],
  ["decoded_samples", 0, ({ signal }) => signal?.samples ?? 0],
  ["mean_pa", 3, ({ signal }) => signal?.meanPa],
  ["sd_pa", 3, ({ signal }) => signal?.sdPa],
  ["min_pa", 3, ({ signal }) => signal?.minPa],
  ["max_pa", 3, ({ signal }) => signal?.maxPa],
  ["noise_pa", 3, ({ signal }) => signal?.noisePa],
  ["clipped_share", 6, ({ signal }) => signal?.clippedShare],
  ["flat_share", 6, ({ signal }) => signal?.flatShare],
];

/** One run's lines. `channels` may be a packed table. */
export interface ChannelLinesTask {
  start: string;
  end: string;
  lacksSamples: boolean;
  channels: ChannelMetrics[] | PackedRows;
}

/** The lines are made here and then copied out. */
let lines: DataView = new DataView(new ArrayBuffer(0));

export function channelLines({ start, end, lacksSamples, channels }: ChannelLinesTask): Uint8Array {
  const [first, last] = [toWords(start), toWords(end)];
  let at = 0;
  for (const given of Array.isArray(channels) ? channels : (unpackRows(channels) as ChannelMetrics[])) {
    const channel = lacksSamples ? { ...given, samples: Number.NaN } : given;
    lines = withRoom(lines, at, first.length + last.length + COLUMNS.length * MOST_BYTES);
    at = putWords(lines, at, first);
    for (let i = 0; i < COLUMNS.length; i++) at = putCell(lines, at, COLUMNS[i][2](channel), COLUMNS[i][1]);
    at = putWords(lines, at, last);
  }
  return new Uint8Array(lines.buffer.slice(0, at));
}

function taskFor({ acquisitionId, flowCellId, sampleName, raw, sequencingSummary }: RunResult): ChannelLinesTask {
  const metrics = raw ?? sequencingSummary;
  return {
    start: tsvLine([acquisitionId, flowCellId, sampleName]).slice(0, -1),
    end: raw ? "\traw\n" : "\tsummary\n",
    lacksSamples: !raw && (sequencingSummary?.isSampleRateAssumed ?? false),
    channels: (metrics && (packedTable(metrics, "channels") ?? metrics.channels)) ?? [],
  };
}

/** The text of `channels.tsv`, a run at a time: a large cohort's would not fit in one string. */
export async function* channelsTsv(
  runs: readonly RunResult[],
  options: { threads?: number } = {},
): AsyncGenerator<string | Uint8Array> {
  yield tsvLine(["acquisition_id", "flow_cell_id", "sample_name", ...COLUMNS.map(([header]) => header), "source"]);
  const workers = new Workers({ worker: "channel-lines", run: channelLines, tasksPerThread: 2 }, threadCount(options));
  // Only a packed table is cheaper to hand to another thread than to write here.
  const linesOf = async (task: ChannelLinesTask): Promise<Uint8Array> =>
    Array.isArray(task.channels) ? channelLines(task) : workers.run(task);
  try {
    for await (const [, lines] of inOrder(runs.map(taskFor), workers.tasksAhead, linesOf)) yield lines;
  } finally {
    await workers.close();
  }
}
