import { drainSpool } from "../../../engine/basecalls/id-spool.ts";
import { readBasecalls } from "../../../engine/basecalls/read-basecalls.ts";
import { Driver, type WorkOptions } from "../../../engine/driver.ts";
import { planRawFile } from "../../../engine/raw/plan.ts";
import { streamBatches } from "../../../engine/raw/stream-batches.ts";
import { closeKeptFile, openKeptFile } from "../../../engine/raw/task.ts";
import { IdBuckets } from "../../../engine/read-ids/buckets.ts";
import { IS_RAW } from "../../../engine/read-ids/id-record.ts";
import type { Problem } from "../../../model/errors.ts";
import { formatUuid, packReadId, READ_ID_BYTES } from "../../../model/read-id.ts";

/** A copy, since the bytes need not be aligned. */
const toWords = (bytes: Uint8Array): Uint32Array => new Uint32Array(new Uint8Array(bytes).buffer);

/** The read ids of both sides. Raw files must be added first. */
export class IdCollection {
  readonly buckets: IdBuckets;
  /** With repeats. */
  rawReads = 0;
  /** The numbers of the basecall files that are FASTQ, and of those in which a read names its parent. */
  readonly fastqFiles = new Set<number>();
  readonly filesWithParentIds = new Set<number>();
  /** The text of ids that are not UUIDs, as in simulated data, by their 16 bytes as a UUID. */
  readonly #oddIds = new Map<string, string>();

  constructor(scratch: string) {
    this.buckets = new IdBuckets(scratch);
  }

  #keepText(ids: Iterable<string>): void {
    const packed = new Uint8Array(READ_ID_BYTES);
    for (const id of ids) {
      const text = Buffer.from(id);
      packReadId(text, 0, text.length, packed, 0);
      this.#oddIds.set(formatUuid(packed, 0), id);
    }
  }

  /** The id of the record at word `at` of a bucket. */
  idAt(bucket: Uint8Array, at: number): string {
    const uuid = formatUuid(bucket, 4 * at);
    return this.#oddIds.get(uuid) ?? uuid;
  }

  async addRaw(paths: readonly string[], options: WorkOptions): Promise<Problem[]> {
    const driver = new Driver({ signal: options.signal });
    const stamped = driver.stampPaths(paths);
    try {
      for await (const file of driver.plan(stamped, ({ stamp }) => planRawFile(openKeptFile(stamp), "none"))) {
        for await (const { batch } of streamBatches(driver, file)) {
          const words = toWords(batch.ids.subarray(0, batch.length * READ_ID_BYTES));
          for (let at = 0; at < words.length; at += 4) this.buckets.add(words, at, IS_RAW | file.index);
          this.#keepText(batch.idTexts.values());
          this.rawReads += batch.length;
        }
      }
    } finally {
      closeKeptFile();
    }
    return driver.problems;
  }

  /** The reads before a fault count: they need not be basecalled again. */
  addBasecalls(paths: readonly string[], options: WorkOptions & { scratch: string }): Promise<Problem[]> {
    const inputs = paths.map((path, index) => ({ path, index, job: { kind: "ids", withParts: true } as const }));
    return readBasecalls(
      inputs,
      { ...options, readsPipes: true },
      {
        onRange: ({ index }, { oddIds = [], spool, isFastq, hasParentIds }) => {
          this.#keepText(oddIds);
          if (isFastq) this.fastqFiles.add(index);
          if (hasParentIds) this.filesWithParentIds.add(index);
          drainSpool(spool, this.buckets, index);
        },
      },
    );
  }
}
