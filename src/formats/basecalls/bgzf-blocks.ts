import { crc32, gunzipSync } from "node:zlib";
import { inflateRawPair } from "../../../native-free-vbz/index.ts";
import { FormatError } from "../../model/errors.ts";

export const BGZF_HEADER_BYTES = 18;
/** The most that a block holds, packed or unpacked. */
export const BLOCK_BYTES = 1 << 16;

const TRAILER_BYTES = 8;
const EMPTY_DEFLATE = Uint8Array.of(3, 0);

const deflateData = (block?: Buffer): Uint8Array => block?.subarray(BGZF_HEADER_BYTES, -TRAILER_BYTES) ?? EMPTY_DEFLATE;

function matchesTrailer(block: Buffer, bytes: Uint8Array): boolean {
  const trailer = block.length - TRAILER_BYTES;
  return bytes.length === block.readUInt32LE(trailer + 4) && crc32(bytes) === block.readUInt32LE(trailer);
}

/** Two blocks at a time through our own inflate, at twice zlib's speed. `null` if anything is amiss. */
function unpackInPairs(blocks: readonly Buffer[], into: Buffer): Buffer | null {
  let filled = 0;
  try {
    for (let first = 0; first < blocks.length; first += 2) {
      const pair = inflateRawPair(deflateData(blocks[first]), deflateData(blocks[first + 1]));
      for (const [i, block] of blocks.slice(first, first + 2).entries()) {
        if (!matchesTrailer(block, pair[i])) return null;
        // `set` copies slowly out of the kernels' shared memory.
        into.fill(pair[i], filled, filled + pair[i].length);
        filled += pair[i].length;
      }
    }
  } catch {
    return null;
  }
  return into.subarray(0, filled);
}

function unpackAlone(block: Buffer, offset: number): Buffer {
  try {
    const bytes = gunzipSync(block, { maxOutputLength: BLOCK_BYTES });
    if (matchesTrailer(block, bytes)) return bytes;
  } catch {
    // Reported below, like a wrong trailer.
  }
  throw new FormatError("corrupt", `the compressed block at byte ${offset} is damaged`);
}

/** Unpacks the blocks that follow each other from `start` in the file; one by one only to place a fault. */
export function* unpackBlocks(
  blocks: readonly Buffer[],
  start: number,
  into: Buffer,
): Generator<{ bytes: Buffer; offset: number }> {
  const bytes = unpackInPairs(blocks, into);
  if (bytes) return yield { bytes, offset: start };
  let offset = start;
  for (const block of blocks) {
    yield { bytes: unpackAlone(block, offset), offset };
    offset += block.length;
  }
}
