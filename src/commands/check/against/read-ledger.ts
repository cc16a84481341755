import type { ListedReads } from "../../../engine/content/task.ts";
import { BucketIndex } from "../../../engine/read-ids/bucket-index.ts";
import { IdBuckets } from "../../../engine/read-ids/buckets.ts";
import { ID_RECORD_WORDS } from "../../../engine/read-ids/id-record.ts";
import { appendTo } from "../../../model/groups.ts";
import { formatUuid } from "../../../model/read-id.ts";

const EXAMPLES = 3;
/** Ids that are no UUIDs are kept to name reads by, as far as this many. */
const MOST_ID_TEXTS = 200_000;
const NO_TEXTS: ReadonlyMap<number, string> = new Map();

export interface DifferingReads {
  count: number;
  /** A few of their ids. */
  examples: string[];
  /** The original's files for reads that are missing, and else the copy's. */
  paths: Set<string>;
}

export type ReadDifferences = Record<"missing" | "extra" | "changed", DifferingReads>;

/** The reads of a copy and its original, kept on disk, to tell which of them differ. */
export class ReadLedger {
  readonly #buckets: IdBuckets;
  readonly #paths: string[] = [];
  /** The original's files come first. */
  #originalFiles = 0;
  readonly #idTexts = new Map<string, string>();

  constructor(scratch: string) {
    this.#buckets = new IdBuckets(scratch, { hasDetail: true });
  }

  add(path: string, isCopy: boolean, { idWords, checks, idTexts }: ListedReads): void {
    if (this.#paths.at(-1) !== path) this.#paths.push(path);
    if (!isCopy) this.#originalFiles = this.#paths.length;
    for (let row = 0; row < checks.length; row++)
      this.#buckets.add(idWords, 4 * row, this.#paths.length - 1, checks[row]);
    for (const [row, text] of this.#idTexts.size < MOST_ID_TEXTS ? idTexts : NO_TEXTS) {
      this.#idTexts.set(formatUuid(new Uint8Array(idWords.buffer), 16 * row), text);
    }
  }

  #compareBucket(words: Uint32Array, differences: ReadDifferences): void {
    const { recordWords } = this.#buckets;
    const index = new BucketIndex(words, recordWords);
    // By where the first record of an id is: where all of them are.
    const records = new Map<number, number[]>();
    for (let at = 0; at < words.length; at += recordWords) {
      const first = index.add(at);
      appendTo(records, first < 0 ? at : first, at);
    }
    const fileOf = (at: number): number => words[at + ID_RECORD_WORDS - 1];
    const isCopy = (at: number): boolean => fileOf(at) >= this.#originalFiles;
    const checkOf = (at: number): number => words[at + ID_RECORD_WORDS];
    for (const sameId of records.values()) {
      const [copies, originals] = [true, false].map((side) => sameId.filter((at) => isCopy(at) === side));
      const unmatched = (these: number[], others: number[]): number | undefined =>
        these.find((record) => !others.some((other) => checkOf(other) === checkOf(record)));
      const [lost, added] = [unmatched(originals, copies), unmatched(copies, originals)];
      const record = added ?? lost;
      if (record === undefined) continue;
      const found = differences[added === undefined ? "missing" : originals.length === 0 ? "extra" : "changed"];
      found.count++;
      found.paths.add(this.#paths[fileOf(record)]);
      if (found.examples.length >= EXAMPLES) continue;
      const id = formatUuid(new Uint8Array(words.buffer), 4 * record);
      found.examples.push(this.#idTexts.get(id) ?? id);
    }
  }

  differences(): ReadDifferences {
    const none = (): DifferingReads => ({ count: 0, examples: [], paths: new Set() });
    const differences = { missing: none(), extra: none(), changed: none() };
    for (const words of this.#buckets) this.#compareBucket(words, differences);
    return differences;
  }
}
