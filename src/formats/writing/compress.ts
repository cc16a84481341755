import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";
import { constants, deflate } from "node:zlib";

/** A compressor takes some 60 µs to set up, which shorter inputs do not repay: they are framed as they are. */
const SHORTEST_COMPRESSED = 1024;
const ZSTD_MAGIC = 0xfd2fb528;
const ZSTD_LEVEL = 1;
const NODE_THREADS = 4;
/** Enough to keep the threads busy while the caller reads on. Each takes some 300 kB. */
const MOST_IN_FLIGHT = 128;

/** Short inputs give their result at once, as a promise a read would cost more than the work. */
export type Compressed = Uint8Array | Promise<Uint8Array>;

let zstd: typeof import("@mongodb-js/zstd") | undefined;

function storedZstd(bytes: Uint8Array): Uint8Array {
  const frame = Buffer.allocUnsafe(12 + bytes.length);
  frame.writeUInt32LE(ZSTD_MAGIC, 0);
  frame[4] = 0xa0; // One segment, with a four-byte content size.
  frame.writeUInt32LE(bytes.length, 5);
  frame.writeUIntLE((bytes.length << 3) | 1, 9, 3); // The last block, raw.
  frame.set(bytes, 12);
  return frame;
}

/** The package's main module drops the level, and its default takes a third longer for the same size. */
function loadZstd(): NonNullable<typeof zstd> {
  zstd ??= createRequire(import.meta.url)("@mongodb-js/zstd/bindings.js");
  return zstd as NonNullable<typeof zstd>;
}

async function compressedZstd(bytes: Uint8Array): Promise<Uint8Array> {
  const frame = await loadZstd().compress(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), ZSTD_LEVEL);
  if ((frame[4] & 0xe0) !== 0) return frame;
  // The package leaves the content size out, but ONT's library and slow5lib refuse a frame without it.
  const header = Buffer.allocUnsafe(10);
  frame.copy(header, 0, 0, 6);
  header[4] |= 0x80;
  header.writeUInt32LE(bytes.length, 6);
  return Buffer.concat([header, frame.subarray(6)]);
}

function storedZlib(bytes: Uint8Array): Uint8Array {
  const stream = Buffer.allocUnsafe(11 + bytes.length);
  stream.writeUIntBE(0x780101, 0, 3); // The zlib header, then the last block, stored.
  stream.writeUInt16LE(bytes.length, 3);
  stream.writeUInt16LE(bytes.length ^ 0xffff, 5);
  stream.set(bytes, 7);
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) {
    low += bytes[i];
    high += low;
  }
  stream.writeUInt16BE(high % 65521, 7 + bytes.length);
  stream.writeUInt16BE(low % 65521, 9 + bytes.length);
  return stream;
}

/** Packed signal hardly repeats itself: looking for runs alone is several times faster, and the result no larger. */
function compressedZlib(bytes: Uint8Array): Promise<Uint8Array> {
  return promisify(deflate)(bytes, { strategy: constants.Z_RLE, chunkSize: bytes.length + 1024 });
}

const METHODS = {
  zlib: { short: storedZlib, long: compressedZlib },
  zstd: { short: storedZstd, long: compressedZstd },
};

/** Compresses on Node's own threads, a limited number of inputs at a time. Writers may share one. */
export class Compressor {
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(threads = NODE_THREADS) {
    // A limit stalls the threads whenever the caller is busy, so there is none unless more cores could be used.
    this.#free = threads < Math.min(NODE_THREADS, availableParallelism()) ? threads : MOST_IN_FLIGHT;
  }

  /** One zlib stream, or one zstd frame that states its content size. */
  compress(method: keyof typeof METHODS, bytes: Uint8Array): Compressed {
    const { short, long } = METHODS[method];
    return bytes.length < SHORTEST_COMPRESSED ? short(bytes) : this.#inTurn(() => long(bytes));
  }

  async #inTurn(work: () => Promise<Uint8Array>): Promise<Uint8Array> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

/** Waits for the compressions that are in flight, which run side by side on other threads. */
export async function settle(results: Compressed[]): Promise<Uint8Array[]> {
  return results.some((result) => result instanceof Promise) ? Promise.all(results) : (results as Uint8Array[]);
}
