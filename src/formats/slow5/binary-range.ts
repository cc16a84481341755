import { inflateZlib, inflateZlibPair, inflateZstd, MAX_BLOCK_BYTES } from "../../../native-free-vbz/index.ts";
import { FormatError } from "../../model/errors.ts";
import { asBuffer, type ByteSource, checkLimit, readBytes, startsWith, uint32At, uint64At } from "../byte-source.ts";
import { toDamage } from "../damage.ts";
import { edgesAt, type FileRange, type RangeEdges } from "../ranges.ts";
import type { RawBatch, ReadOptions } from "../raw-types.ts";
import { ReadAhead } from "../read-ahead.ts";
import { signalChooser } from "../sampling.ts";
import { BatchBuilder } from "./batch-builder.ts";
import { BinaryRecord, FIXED_FIELD_BYTES } from "./binary-record.ts";
import type { Slow5Header } from "./header.ts";
import { verifyRecord } from "./verify.ts";

const LENGTH_BYTES = 8;
const SEARCH_BYTES = 128 << 10;
/** Enough of a record's start to judge it by: an id of any real length, and the read group. */
const PEEK_BYTES = 1024;
const ZSTD_MAGIC = 0xfd2fb528;
/** One file's end mark, and the next one's signature. */
const JOIN = Buffer.from("5WOLBBLOW5\x01");

const joinedMessage = (position: number): string =>
  `several BLOW5 files were joined at byte ${position}, as by \`cat\`, so later reads are lost or counted under the ` +
  "first one's header. Merge the originals with `porescope subset` instead";

const ZERO_WORD = new Uint8Array(4);

/** The first place from `from` on that could hold a record's length, whose upper half is zero. Negative if none does. */
const nextLength = (bytes: Uint8Array, from: number): number => asBuffer(bytes).indexOf(ZERO_WORD, from + 4) - 4;

/** A BLOW5 file whose records lie in `[header.dataStart, dataEnd)`. */
export interface Blow5Data {
  source: ByteSource;
  header: Slow5Header;
  dataEnd: number;
  /** The end mark is missing, so the last record may be cut. */
  isCut: boolean;
}

/** Reads the records that begin in one range of a BLOW5 file. */
class RangeReader {
  readonly #data: Blow5Data;
  readonly #options: ReadOptions;
  readonly #record: BinaryRecord;
  readonly #chooses: (from: number, to: number) => boolean;
  readonly #to: number;

  constructor(data: Blow5Data, to: number, options: ReadOptions) {
    this.#data = data;
    this.#options = options;
    this.#to = to;
    this.#record = new BinaryRecord(data.header, options.extras ?? false, options.measure === "all");
    this.#chooses = signalChooser(options.measure ?? "none", data.header.dataStart, data.dataEnd);
  }

  #inflate(stored: Uint8Array): Uint8Array {
    const method = this.#data.header.recordCompression;
    return method === "zlib" ? inflateZlib(stored) : method === "zstd" ? inflateZstd(stored) : stored;
  }

  #lengthAt(reader: ReadAhead, position: number): number {
    const room = this.#data.dataEnd - position - LENGTH_BYTES;
    const length = room < 0 ? 0 : uint64At(reader.view(position, LENGTH_BYTES), 0);
    if (length > room)
      throw new FormatError(this.#data.isCut ? "truncated" : "corrupt", "it runs past the end of the file");
    checkLimit(length, MAX_BLOCK_BYTES, "it");
    return length;
  }

  #looksLikeRecord(bytes: Uint8Array, at: number, length: number): boolean {
    const { recordCompression, runs } = this.#data.header;
    if (recordCompression === "zstd") return uint32At(bytes, at) === ZSTD_MAGIC;
    if (recordCompression === "zlib") return (bytes[at] & 0x8f) === 8 && (bytes[at] * 256 + bytes[at + 1]) % 31 === 0;
    const idEnd = at + 2 + (bytes[at] | (bytes[at + 1] << 8));
    if (idEnd === at + 2 || idEnd + 4 > at + PEEK_BYTES || idEnd - at + FIXED_FIELD_BYTES > length) return false;
    return bytes.subarray(at + 2, idEnd).every((byte) => byte >= 0x20) && uint32At(bytes, idEnd) < runs.length;
  }

  #parses(position: number, length: number): boolean {
    try {
      this.#record.parse(this.#inflate(new ReadAhead(this.#data.source).view(position + LENGTH_BYTES, length, 0)));
      return true;
    } catch (error) {
      // Bad bytes only mean that no record begins here; a failing disk is thrown on.
      toDamage(error, "");
      return false;
    }
  }

  /** Records carry no mark, so the first one from `from` on is the first place where a whole one parses. */
  findRecord(from: number): number | null {
    const { source, dataEnd } = this.#data;
    for (let start = from; start < this.#to; start += SEARCH_BYTES) {
      const bytes = readBytes(source, start, Math.min(SEARCH_BYTES + LENGTH_BYTES + PEEK_BYTES, dataEnd - start));
      const count = Math.min(SEARCH_BYTES, this.#to - start, bytes.length - LENGTH_BYTES);
      for (let i = nextLength(bytes, 0); i >= 0 && i < count; i = nextLength(bytes, i + 1)) {
        const length = uint32At(bytes, i);
        if (length === 0 || length > Math.min(MAX_BLOCK_BYTES, dataEnd - start - i - LENGTH_BYTES)) continue;
        if (this.#looksLikeRecord(bytes, i + LENGTH_BYTES, length) && this.#parses(start + i, length)) return start + i;
      }
    }
    return null;
  }

  /** Inflates the record at `position` with the next one, which is faster, if both are at hand and sound. */
  #inflatePair(reader: ReadAhead, stored: Uint8Array, next: number): { records: Uint8Array[]; end: number } | null {
    if (this.#data.header.recordCompression !== "zlib" || next >= this.#to || !reader.holds(next, LENGTH_BYTES))
      return null;
    const length = uint64At(reader.view(next, LENGTH_BYTES), 0);
    const end = next + LENGTH_BYTES + length;
    if (end > this.#data.dataEnd || !reader.holds(next + LENGTH_BYTES, length)) return null;
    try {
      return { records: inflateZlibPair(stored, reader.view(next + LENGTH_BYTES, length)), end };
    } catch {
      // Inflating them singly tells which of the two is damaged.
      return null;
    }
  }

  #add(builder: BatchBuilder, inflated: Uint8Array, from: number, to: number): void {
    const { measure, onDamage } = this.#options;
    const record = this.#record.parse(inflated);
    builder.add(record, this.#chooses(from, to));
    if (measure === "all") for (const damage of verifyRecord(record, this.#data.header, from)) onDamage(damage);
  }

  #isJoinAt(position: number): boolean {
    const { source } = this.#data;
    return startsWith(readBytes(source, position, Math.min(JOIN.length, source.size - position)), JOIN);
  }

  /** Fills a batch from the record at `from` on. Returns where the next record begins, or `null` if damage hides it. */
  fill(builder: BatchBuilder, from: number): number | null {
    const reader = new ReadAhead(this.#data.source);
    let position = from;
    try {
      while (position < this.#to && !builder.isFull) {
        const length = this.#lengthAt(reader, position);
        const stored = reader.view(position + LENGTH_BYTES, length);
        const next = position + LENGTH_BYTES + length;
        const pair = this.#inflatePair(reader, stored, next);
        this.#add(builder, pair ? pair.records[0] : this.#inflate(stored), position, next);
        position = next;
        if (!pair) continue;
        this.#add(builder, pair.records[1], position, pair.end);
        position = pair.end;
      }
      return position;
    } catch (error) {
      const damage = toDamage(error, `the record at byte ${position} is lost`);
      if (this.#isJoinAt(position)) damage.message = joinedMessage(position);
      const next = this.findRecord(position + 1);
      // The cut last record of a file without an end mark is already reported.
      if (damage.code !== "truncated") this.#options.onDamage(damage);
      else if (next !== null) this.#options.onDamage({ ...damage, code: "corrupt" });
      return next;
    }
  }
}

export function* readBinaryRange(
  data: Blow5Data,
  range: FileRange,
  options: ReadOptions,
): Generator<RawBatch, RangeEdges> {
  const to = Math.min(range.to, data.dataEnd);
  const reader = new RangeReader(data, to, options);
  const first = range.exact ? range.from : reader.findRecord(range.from);
  let next = first;
  while (next !== null && next < to) {
    const builder = new BatchBuilder(data.header, options);
    while (next !== null && next < to && !builder.isFull) next = reader.fill(builder, next);
    if (builder.length > 0) yield builder.finish();
  }
  return edgesAt(first, next);
}
