// The parts of a split read can lie anywhere in a summary, so they are joined only once the whole file has been read.

import type { CountedReads } from "../../metrics/read-counter.ts";
import type { RunTally } from "../../metrics/run-tally.ts";
import { sumBy } from "../../model/numbers.ts";
import { READ_ID_BYTES } from "../../model/read-id.ts";
import { allRows } from "../../model/rows.ts";
import { fingerprintsOf } from "../read-ids/fingerprints.ts";
import { IdTable } from "../read-ids/id-table.ts";
import type { RunReadIds } from "../read-ids/run-read-ids.ts";
import { duplicateFilter, shardIds } from "../read-ids/sharded-ids.ts";

/** Some parts of split reads, as plain data. */
export interface ReadParts {
  parentIds: Uint8Array;
  /** `PART_COLUMNS` for each part. */
  values: Float64Array;
  endReasonLabels: readonly string[] | null;
}

const PART_COLUMNS = ["channel", "well", "start", "samples", "events", "sampleRate", "endReason"] as const;

export function partsOf(reads: CountedReads, parentIds: Uint8Array, rows: Uint32Array): ReadParts {
  const parts = {
    parentIds: new Uint8Array(rows.length * READ_ID_BYTES),
    values: new Float64Array(rows.length * PART_COLUMNS.length),
    endReasonLabels: reads.endReasonLabels,
  };
  const columns = PART_COLUMNS.map((name) => reads[name]);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    parts.parentIds.set(parentIds.subarray(row * READ_ID_BYTES, (row + 1) * READ_ID_BYTES), i * READ_ID_BYTES);
    for (let column = 0; column < columns.length; column++)
      parts.values[i * columns.length + column] = columns[column][row];
  }
  return parts;
}

/**
 * Tallies each parent once, and gives their number. A parent has the samples of its parts, without the gaps between
 * them. MinKNOW repeats its events in every part, and dorado gives none. One that is in `seen` has been counted whole.
 */
export function tallySplitReads(tally: RunTally, chunks: readonly ReadParts[], seen: RunReadIds): number {
  const length = sumBy(chunks, ({ parentIds }) => parentIds.length / READ_ID_BYTES);
  if (length === 0) return 0;
  const labels = [...new Set(chunks.flatMap(({ endReasonLabels }) => endReasonLabels ?? []))];
  const reads: CountedReads = {
    length,
    channel: new Uint32Array(length),
    well: new Uint8Array(length),
    start: new Float64Array(length).fill(Number.POSITIVE_INFINITY),
    samples: new Float64Array(length),
    events: new Float64Array(length),
    sampleRate: new Float64Array(length),
    endReason: new Uint16Array(length),
    endReasonLabels: labels.length > 0 ? labels : null,
  };
  const ids = new Uint8Array(length * READ_ID_BYTES);
  const lastStarts = new Float64Array(length).fill(-1);
  const parents = new IdTable();
  for (const { parentIds, values, endReasonLabels } of chunks) {
    const chunkIds = { ids: parentIds, idTexts: new Map() };
    for (let part = 0; part * READ_ID_BYTES < parentIds.length; part++) {
      const row = parents.addRow(chunkIds, part);
      const [channel, well, start, samples, events, sampleRate, reason] = values.subarray(
        part * PART_COLUMNS.length,
        (part + 1) * PART_COLUMNS.length,
      );
      ids.set(parentIds.subarray(part * READ_ID_BYTES, (part + 1) * READ_ID_BYTES), row * READ_ID_BYTES);
      reads.start[row] = Math.min(reads.start[row], start);
      reads.samples[row] += samples;
      reads.events[row] = Math.max(reads.events[row], events || 0);
      if (start < lastStarts[row]) continue;
      lastStarts[row] = start;
      reads.channel[row] = channel;
      reads.well[row] = well;
      reads.sampleRate[row] = sampleRate;
      reads.endReason[row] = endReasonLabels ? labels.indexOf(endReasonLabels[reason]) : 0;
    }
  }
  const rows = allRows(parents.size);
  const fingerprints = fingerprintsOf(ids, rows.length);
  const sharded = shardIds([fingerprints]);
  const uncounted = duplicateFilter({ starts: sharded.starts, indices: seen.repeatsIn(sharded) })(
    rows,
    fingerprints.shards,
  );
  tally.add(reads, uncounted);
  return uncounted.length;
}
