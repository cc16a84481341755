import { fingerprintIds } from "../../../native-free-vbz/index.ts";
import { sumBy } from "../../model/numbers.ts";
import { READ_ID_BYTES } from "../../model/read-id.ts";
import { allocateNew } from "../../model/scratch.ts";

export const SHARDS = 256;
const MAX_LOAD = 0.85;
const GROWTH = 1.4;
/** Below `MAX_LOAD`, so that a shard which gets more than its share need not grow. */
const EXPECTED_LOAD = 0.75;
/** A guess can be far too high, as when a run was copied several times. */
const MAX_EXPECTED_READS = 16e6;
/** Slots that are fetched together. */
const LOOK_AHEAD = 128;

/**
 * 72 bits for each read id, in reading order. Two of 10 million distinct ids share a fingerprint once in 100 million
 * runs, while the whole ids would take nearly twice the memory.
 */
export interface Fingerprints {
  /** Two for each read. */
  words: Uint32Array;
  shards: Uint8Array;
  /** See `fieldCodesOf`. Only there if the reads may be compared with a sequencing summary. */
  codes?: Uint32Array;
}

function idsOfRows(ids: Uint8Array, rows: Uint32Array): Uint8Array {
  const picked = new Uint8Array(READ_ID_BYTES * rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let byte = 0; byte < READ_ID_BYTES; byte++)
      picked[READ_ID_BYTES * i + byte] = ids[READ_ID_BYTES * rows[i] + byte];
  }
  return picked;
}

/** Of the ids of the given rows, or of as many as are asked for from the first on. */
export function fingerprintsOf(ids: Uint8Array, rows: Uint32Array | number, allocate = allocateNew): Fingerprints {
  const count = typeof rows === "number" ? rows : rows.length;
  const fingerprints = { words: allocate(Uint32Array, 2 * count), shards: allocate(Uint8Array, count) };
  fingerprintIds(typeof rows === "number" ? ids : idsOfRows(ids, rows), fingerprints.words, fingerprints.shards);
  return fingerprints;
}

function emptyFingerprints(length: number, hasCodes: boolean): Fingerprints {
  const codes = hasCodes ? { codes: new Uint32Array(length) } : {};
  return { words: new Uint32Array(2 * length), shards: new Uint8Array(length), ...codes };
}

export function joinFingerprints(parts: Fingerprints[]): Fingerprints {
  const length = sumBy(parts, (part) => part.shards.length);
  const joined = emptyFingerprints(
    length,
    parts.some(({ codes }) => codes),
  );
  let at = 0;
  for (const { words, shards, codes } of parts) {
    if (codes) joined.codes?.set(codes, at);
    joined.words.set(words, 2 * at);
    joined.shards.set(shards, at);
    at += shards.length;
  }
  return joined;
}

/** Where the search for a pair begins. Slots rise with `first`, so a table is copied to a larger one in order. */
function homeOf(table: Int32Array, first: number): number {
  return 2 * (((first & 0x7fffffff) * table.length * 2 ** -32) | 0);
}

/** Where the pair is in the table, or the free slot where it belongs. */
function slotOf(table: Int32Array, first: number, second: number): number {
  let at = homeOf(table, first);
  while (table[at] !== 0 && (table[at] !== first || table[at + 1] !== second))
    at = at + 2 === table.length ? 0 : at + 2;
  return at;
}

/** The reads of a run that have been seen. Its shards grow one by one, so memory never doubles. */
export class FingerprintSet {
  size = 0;
  readonly #tables: Int32Array[] = new Array(SHARDS).fill(new Int32Array(0));
  /** By shard and slot, once any read has come with a code. */
  #codes: Uint32Array[] | undefined;
  readonly #sizes = new Int32Array(SHARDS);
  readonly #leastSlots: number;
  /** Takes what is loaded ahead, or the compiler would drop the loads. */
  readonly #fetched = new Int32Array(1);

  /** A good guess of the reads to come spares most of the growing. */
  constructor(expectedReads = 0) {
    this.#leastSlots = Math.min(expectedReads, MAX_EXPECTED_READS) / SHARDS / EXPECTED_LOAD;
  }

  #reserve(shard: number, count: number): void {
    const old = this.#tables[shard];
    if (2 * count < MAX_LOAD * old.length) return;
    const slots = Math.max(count / MAX_LOAD + 1, (GROWTH * old.length) / 2, this.#leastSlots);
    // A new page that is read before it is written costs two page faults.
    const table = new Int32Array(2 * Math.ceil(slots)).fill(0);
    const oldCodes = this.#codes?.[shard];
    const codes = oldCodes && new Uint32Array(table.length / 2);
    for (let i = 0; i < old.length; i += 2) {
      if (old[i] === 0) continue;
      const at = slotOf(table, old[i], old[i + 1]);
      table[at] = old[i];
      table[at + 1] = old[i + 1];
      if (codes) codes[at >> 1] = oldCodes[i >> 1];
    }
    if (this.#codes && codes) this.#codes[shard] = codes;
    this.#tables[shard] = table;
  }

  /** Nearly every slot misses the processor's caches. In a loop without branches, those waits overlap. */
  #fetch(words: Int32Array, shards: Uint8Array, from: number, to: number): void {
    let fetched = 0;
    for (let i = from; i < to; i++) {
      const table = this.#tables[shards[i]];
      fetched |= table[homeOf(table, words[2 * i])];
    }
    this.#fetched[0] = fetched;
  }

  #insert(words: Int32Array, { shards, codes }: Fingerprints, from: number, to: number, seen: number[]): void {
    for (let i = from; i < to; i++) {
      const table = this.#tables[shards[i]];
      const at = slotOf(table, words[2 * i], words[2 * i + 1]);
      if (table[at] !== 0) {
        seen.push(i);
        continue;
      }
      table[at] = words[2 * i];
      table[at + 1] = words[2 * i + 1];
      if (codes && this.#codes) this.#codes[shards[i]][at >> 1] = codes[i];
      this.#sizes[shards[i]]++;
    }
  }

  /** Adds the reads, and returns the positions of those that had been seen before. */
  addAll(reads: Fingerprints): number[] {
    const { words, shards, codes } = reads;
    if (codes) this.#codes ??= this.#tables.map((table) => new Uint32Array(table.length / 2));
    const wanted = this.#sizes.slice();
    for (let i = 0; i < shards.length; i++) wanted[shards[i]]++;
    for (let shard = 0; shard < SHARDS; shard++)
      if (wanted[shard] > this.#sizes[shard]) this.#reserve(shard, wanted[shard]);
    const signedWords = new Int32Array(words.buffer, words.byteOffset, words.length);
    const seen: number[] = [];
    for (let from = 0; from < shards.length; from += LOOK_AHEAD) {
      const to = Math.min(from + LOOK_AHEAD, shards.length);
      this.#fetch(signedWords, shards, from, to);
      this.#insert(signedWords, reads, from, to, seen);
    }
    this.size += shards.length - seen.length;
    return seen;
  }

  /** Each read's code, which is 0 if it came without one, or -1 for a read that is not in the set. */
  lookUp({ words, shards }: Fingerprints): Float64Array {
    const codes = new Float64Array(shards.length).fill(-1);
    for (let i = 0; i < shards.length; i++) {
      const table = this.#tables[shards[i]];
      if (table.length === 0) continue;
      const at = slotOf(table, words[2 * i] | 0, words[2 * i + 1] | 0);
      if (table[at] !== 0) codes[i] = this.#codes?.[shards[i]][at >> 1] ?? 0;
    }
    return codes;
  }

  toData(): Fingerprints {
    const data = emptyFingerprints(this.size, this.#codes !== undefined);
    let count = 0;
    for (const [shard, table] of this.#tables.entries()) {
      for (let i = 0; i < table.length; i += 2) {
        if (table[i] === 0) continue;
        data.words[2 * count] = table[i];
        data.words[2 * count + 1] = table[i + 1];
        if (data.codes && this.#codes) data.codes[count] = this.#codes[shard][i >> 1];
        data.shards[count++] = shard;
      }
    }
    return data;
  }
}
