// On network storage every read waits, and readers are synchronous. Once a file proves slow, its bytes are fetched
// before they are asked for, many reads at a time, and any other read takes more than it was asked for.
import { asBuffer, type FileSource, type SystemFileSource } from "./byte-source.ts";

/** The bytes from a first offset to just before a second. */
export type Extent = [from: number, to: number];

const KIB = 1 << 10;
const MIB = 1 << 20;
/** Beyond the time that its bytes take from the page cache. */
const SLOW_READ_MS = 0.5;
const LEAST_SLOW_READS = 3;
const LEAST_SLOW_SHARE = 1 / 8;
const CACHED_BYTES_PER_MS = MIB;
/** Extents that are closer than this are read as one. */
const SMALL_GAP_BYTES = 32 * KIB;
/** Larger extents are read in pieces, side by side. */
const PIECE_BYTES = 4 * MIB;
const MOST_PREFETCH_BYTES = 24 * MIB;
/** A read that was not foreseen takes a window, which grows for as long as such reads follow each other. */
const LEAST_WINDOW_BYTES = 64 * KIB;
const MOST_WINDOW_BYTES = 16 * MIB;
const WINDOW_GROWTH = 4;
const KEPT_WINDOWS = 8;
const MOST_WINDOWS_BYTES = 2.5 * MOST_WINDOW_BYTES;
const SPARE_BUFFERS = 4;

interface Block {
  offset: number;
  bytes: Uint8Array;
}

const endOf = ({ offset, bytes }: Block): number => offset + bytes.length;

/** Large buffers serve again, as new memory costs more than the copy into it. */
const spares: ArrayBufferLike[] = [];

function takeBuffer(length: number): Uint8Array {
  if (length < MIB) return new Uint8Array(length);
  const index = spares.findIndex(({ byteLength }) => byteLength >= length && byteLength <= 2 * length);
  const buffer = index < 0 ? new ArrayBuffer(Math.ceil(length / MIB + 1) * MIB) : spares.splice(index, 1)[0];
  return new Uint8Array(buffer, 0, length);
}

function giveBack({ buffer }: Uint8Array): void {
  if (buffer.byteLength < MIB) return;
  spares.unshift(buffer);
  spares.splice(SPARE_BUFFERS);
}

/** In order, joined where they are close, and cut to the file and to the most that is fetched at once. */
function piecesOf(extents: readonly Extent[], size: number): Extent[] {
  const joined: Extent[] = [];
  for (const [from, to] of extents.toSorted(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last && from <= last[1] + SMALL_GAP_BYTES) last[1] = Math.max(last[1], to);
    else joined.push([Math.max(from, 0), to]);
  }
  const pieces: Extent[] = [];
  let room = MOST_PREFETCH_BYTES;
  for (const [from, to] of joined) {
    const end = Math.min(to, size, from + room);
    for (let at = from; at < end; at += PIECE_BYTES) pieces.push([at, Math.min(at + PIECE_BYTES, end)]);
    room -= Math.max(end - from, 0);
  }
  return pieces;
}

/** `blocks` are in order. */
function blockAt(blocks: readonly Block[], offset: number): Block | undefined {
  let low = 0;
  for (let high = blocks.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (blocks[middle].offset <= offset) low = middle;
    else high = middle;
  }
  const block = blocks.at(low);
  return block && block.offset <= offset && offset < endOf(block) ? block : undefined;
}

/** Gives the same bytes and errors as its source. While that is fast, it only passes reads on. */
export class PrefetchingSource implements FileSource {
  readonly size: number;
  isSlow = false;
  readonly #source: SystemFileSource;
  readonly #reads = { count: 0, slow: 0, waitedMs: 0 };
  readonly #prefetched = new Set<Block[]>();
  /** The latest first. */
  #windows: Block[] = [];

  constructor(source: SystemFileSource) {
    this.#source = source;
    this.size = source.size;
  }

  readInto(target: Uint8Array, offset: number): void {
    if (!this.isSlow) {
      this.#readTimed(target, offset);
      return;
    }
    for (let done = 0; done < target.length; ) {
      const block = this.#find(offset + done) ?? this.#readWindow(offset + done, target.length - done);
      if (!block) {
        this.#source.readInto(target.subarray(done), offset + done);
        return;
      }
      const from = offset + done - block.offset;
      const bytes = block.bytes.subarray(from, from + target.length - done);
      // Into the kernels' shared memory, `set` would copy a byte at a time.
      asBuffer(target).fill(bytes, done, done + bytes.length);
      done += bytes.length;
    }
  }

  #readTimed(target: Uint8Array, offset: number): void {
    const started = process.hrtime.bigint();
    this.#source.readInto(target, offset);
    const waited = Number(process.hrtime.bigint() - started) / 1e6 - target.length / CACHED_BYTES_PER_MS;
    const reads = this.#reads;
    reads.count++;
    reads.waitedMs += waited;
    if (waited > SLOW_READ_MS) reads.slow++;
    // On a busy machine a read now and then merely loses its core for a while.
    const areManySlow = reads.slow >= Math.max(LEAST_SLOW_READS, LEAST_SLOW_SHARE * reads.count);
    this.isSlow = areManySlow && reads.waitedMs > SLOW_READ_MS * reads.count;
  }

  #find(offset: number): Block | undefined {
    for (const blocks of this.#prefetched) {
      const block = blockAt(blocks, offset);
      if (block) return block;
    }
    return this.#windows.find((block) => block.offset <= offset && offset < endOf(block));
  }

  /** `undefined` if the bytes are better read by themselves, which also gives the right error. */
  #readWindow(offset: number, length: number): Block | undefined {
    if (length > MOST_WINDOW_BYTES || offset + length > this.size) return undefined;
    const before = this.#windows.find((block) => offset >= endOf(block) && offset < endOf(block) + SMALL_GAP_BYTES);
    // Footers and tables are read from their ends, so a first window reaches back too.
    const from = before ? offset : Math.max(0, offset - LEAST_WINDOW_BYTES / 2);
    const wanted = before ? Math.min(WINDOW_GROWTH * before.bytes.length, MOST_WINDOW_BYTES) : LEAST_WINDOW_BYTES;
    const to = Math.min(Math.max(from + wanted, offset + length), this.size);
    this.#dropWindows(KEPT_WINDOWS - 1, MOST_WINDOWS_BYTES - (to - from));
    const window = { offset: from, bytes: takeBuffer(to - from) };
    try {
      this.#source.readInto(window.bytes, from);
    } catch {
      return undefined;
    }
    this.#windows.unshift(window);
    return window;
  }

  #dropWindows(mostCount: number, mostBytes: number): void {
    let count = 0;
    for (let bytes = 0; count < Math.min(mostCount, this.#windows.length); count++) {
      bytes += this.#windows[count].bytes.length;
      if (bytes > mostBytes) break;
    }
    for (const { bytes } of this.#windows.splice(count)) giveBack(bytes);
  }

  /** Holds the extents in memory until the returned function is called. What cannot be read is left to its reader. */
  async prefetch(extents: readonly Extent[]): Promise<() => void> {
    const pieces = piecesOf(extents, this.size);
    const memory = takeBuffer(pieces.reduce((sum, [from, to]) => sum + to - from, 0));
    let used = 0;
    const wanted = pieces.map(([from, to]): Block => {
      used += to - from;
      return { offset: from, bytes: memory.subarray(used - (to - from), used) };
    });
    const areWhole = await Promise.all(wanted.map(({ bytes, offset }) => this.#source.tryReading(bytes, offset)));
    const blocks = wanted.filter((_, i) => areWhole[i]);
    this.#prefetched.add(blocks);
    return () => {
      if (this.#prefetched.delete(blocks)) giveBack(memory);
    };
  }

  close(): void {
    this.#dropWindows(0, 0);
    this.#prefetched.clear();
    this.#source.close();
  }
}
