import { edgesAt, type FileRange } from "../../formats/ranges.ts";
import type { SummaryRows } from "../../formats/sequencing-summary/block.ts";
import type { SummaryLayout } from "../../formats/sequencing-summary/file.ts";
import { readSummaryRange } from "../../formats/sequencing-summary/read-range.ts";
import { type InferredRate, inferSampleRate } from "../../formats/sequencing-summary/sample-rate.ts";
import { type CountedReads, endBinsOf } from "../../metrics/read-counter.ts";
import { allRows, groupRows } from "../../model/rows.ts";
import { type Allocate, Scratch, slabAllocator } from "../../model/scratch.ts";
import { DamageLog, failureOf } from "../damage-log.ts";
import type { RangeResult } from "../driver.ts";
import type { FileStamp } from "../file-stamp.ts";
import { type Fingerprints, fingerprintsOf } from "../read-ids/fingerprints.ts";
import { duplicateFilter, type RepeatedIds, type ShardedIds, shardIds } from "../read-ids/sharded-ids.ts";
import { listingOf, type SummaryListing } from "./listed-reads.ts";
import { type SummaryRangeData, SummaryRangeTally } from "./range-tally.ts";

export type SummaryJob =
  /** `duplicates` are the rows to leave out. */
  { kind: "tally"; duplicates?: RepeatedIds } | { kind: "list"; runId: string };

export interface SummaryTask {
  stamp: FileStamp;
  layout: SummaryLayout;
  range: FileRange;
  job: SummaryJob;
}

export interface SummaryRangeValue {
  runs?: SummaryRangeData[];
  /** Of every row's own id, the duplicates too. */
  readIds?: ShardedIds;
  listed?: SummaryListing[];
}

/** A block of rows, with their times in samples, and each run's share of them. */
interface Block {
  table: SummaryRows;
  reads: CountedReads;
  runs: { run: SummaryRows["runs"][number]; rate: InferredRate; rows: Uint32Array }[];
  allocate: Allocate;
}

interface BlockCollector {
  add(block: Block): void;
  finish(): SummaryRangeValue;
}

function blockOf(
  table: SummaryRows,
  rateOf: (id: string, rows: Uint32Array) => InferredRate,
  allocate: Allocate,
): Block {
  const { length, channel, well, events, endReason, endReasons } = table;
  const [start, samples, sampleRate] = [0, 1, 2].map(() => allocate(Float64Array, length));
  const runs = groupRows(allRows(length, allocate), table.run, table.runs.length, allocate).map(([index, rows]) => {
    const run = table.runs[index];
    const rate = rateOf(run.id, rows);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      start[row] = Math.floor(table.start[row] * rate.rate + 0.5);
      samples[row] = Math.floor(table.duration[row] * rate.rate + 0.5);
      sampleRate[row] = rate.rate;
    }
    return { run, rate, rows };
  });
  const endReasonLabels = endReasons.length > 1 ? endReasons : null;
  const reads = { length, channel, well, start, samples, events, sampleRate, endReason, endReasonLabels };
  return { table, reads, runs, allocate };
}

/** Those of `rows` that are among `kept`. */
function rowsAmong(rows: Uint32Array, kept: Uint32Array): Uint32Array {
  const isKept = new Set(kept);
  return rows.filter((row) => isKept.has(row));
}

function tallyCollector(duplicates: RepeatedIds | undefined): BlockCollector {
  const withoutDuplicates = duplicates && duplicateFilter(duplicates);
  const tallies = new Map<string, SummaryRangeTally>();
  const fingerprints: Fingerprints[] = [];
  const allocateKept = slabAllocator();
  return {
    add({ table, reads, runs, allocate }) {
      const all = allRows(table.length, allocate);
      const ofBlock = fingerprintsOf(table.ids, table.length, allocateKept);
      fingerprints.push(ofBlock);
      const newRows = withoutDuplicates?.(all, ofBlock.shards) ?? all;
      const endBins = endBinsOf(reads, allocate);
      for (const { run, rate, rows } of runs) {
        const tally = tallies.get(run.id) ?? new SummaryRangeTally(run, rate);
        tallies.set(run.id, tally);
        const kept = newRows.length < all.length ? rowsAmong(rows, newRows) : rows;
        tally.sums.duplicateReads += rows.length - kept.length;
        tally.add(table, reads, endBins, kept, allocate);
      }
    },
    finish: () => ({ runs: Array.from(tallies.values(), (tally) => tally.toData()), readIds: shardIds(fingerprints) }),
  };
}

function listCollector(runId: string): BlockCollector {
  const listed: SummaryListing[] = [];
  return {
    add({ table, reads, runs }) {
      for (const { run, rate, rows } of runs) {
        if (run.id === runId) listed.push(listingOf(table, reads, rows, rate.isAssumed ? rate.rate : null));
      }
    },
    finish: () => ({ listed }),
  };
}

/** Only used within one block, so every task of a thread can share it. */
const scratch = new Scratch();

/** Reads one range of a sequencing summary. The rows before a fault still count. */
export async function runSummaryTask(
  { stamp, layout, range, job }: SummaryTask,
  pause?: () => Promise<void>,
): Promise<RangeResult<SummaryRangeValue>> {
  const collector = job.kind === "tally" ? tallyCollector(job.duplicates) : listCollector(job.runId);
  const damage = new DamageLog();
  const rates = new Map<string, InferredRate>();
  const onRows = (table: SummaryRows): void => {
    const rateOf = (id: string, rows: Uint32Array): InferredRate => {
      if (!rates.has(id))
        rates.set(
          id,
          inferSampleRate(
            Array.from(rows, (row) => table.duration[row]),
            layout.sampleRate,
          ),
        );
      return rates.get(id) as InferredRate;
    };
    scratch.release();
    collector.add(blockOf(table, rateOf, scratch.allocate));
  };
  let endsFile = false;
  try {
    await readSummaryRange(
      { path: stamp.realPath, layout, range, withFiles: job.kind === "list" },
      { onRows, onDamage: damage.add, pause },
    );
  } catch (error) {
    damage.add(failureOf(error));
    endsFile = true;
  }
  return { value: collector.finish(), edges: edgesAt(null, null), damage: damage.list(), endsFile };
}
