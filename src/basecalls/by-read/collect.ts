import { createReadStream, existsSync, rmSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { openRawFile } from "../../formats/raw-file.ts";
import type { Damage, RawBatch } from "../../formats/raw-types.ts";
import { type Problem, toProblem } from "../../model/errors.ts";
import { formatUuid, packReadId, READ_ID_BYTES } from "../../model/read-id.ts";
import type { Sweep } from "../sweep.ts";
import { IdBuckets } from "./buckets.ts";
import { ID_RECORD_WORDS, IS_RAW } from "./id-record.ts";

/** A copy, since the bytes need not be aligned. */
const toWords = (bytes: Uint8Array): Uint32Array => new Uint32Array(new Uint8Array(bytes).buffer);

/** Bad bytes become problems here, so that an error in the caller's loop, such as a full disk, is not taken for one. */
function* rawBatches(path: string, problems: Problem[]): Generator<RawBatch> {
  const onDamage = (damage: Damage): number => problems.push({ path, ...damage });
  try {
    const file = openRawFile(path);
    try {
      file.damage.forEach(onDamage);
      yield* file.read({ onDamage });
    } finally {
      file.close();
    }
  } catch (error) {
    problems.push(toProblem(path, error));
  }
}

/** The read ids of both sides. Raw files must be added first. */
export class IdCollection {
  readonly buckets: IdBuckets;
  /** With repeats. */
  rawReads = 0;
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

  async addRaw(path: string, fileIndex: number, problems: Problem[]): Promise<void> {
    for (const batch of rawBatches(path, problems)) {
      const words = toWords(batch.ids.subarray(0, batch.length * READ_ID_BYTES));
      for (let at = 0; at < words.length; at += 4) this.buckets.add(words, at, IS_RAW | fileIndex);
      this.#keepText(batch.idTexts.values());
      this.rawReads += batch.length;
      // Lets Ctrl-C through.
      await setImmediate();
    }
  }

  /** The reads before a fault count: they need not be basecalled again. */
  addBasecalls(sweep: Sweep, path: string, fileIndex: number): Promise<Problem | null> {
    return sweep.read(path, { kind: "ids" }, async ({ oddIds = [] }, spool) => {
      this.#keepText(oddIds);
      if (!existsSync(spool)) return;
      for await (const bytes of createReadStream(spool, { highWaterMark: 4 * ID_RECORD_WORDS * 16_384 })) {
        const words = toWords(bytes);
        for (let at = 0; at < words.length; at += ID_RECORD_WORDS)
          this.buckets.add(words, at, words[at + 4] | fileIndex);
      }
      rmSync(spool);
    });
  }
}
