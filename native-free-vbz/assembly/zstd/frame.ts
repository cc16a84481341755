// Zstandard frames (RFC 8878, 3.1). The whole output stays in memory, so the window size only bounds a block's size.
import { corrupt, unsupported } from "../errors";
import { reserve } from "../memory";
import { decodeBlock, MAX_BLOCK_SIZE, resetBlocks } from "./block";
import { xxh64 } from "./xxhash";

const FRAME_MAGIC: u32 = 0xfd2fb528;
const SKIPPABLE_MAGIC: u32 = 0x184d2a50;

const enum Flag { Checksum = 4, Reserved = 8, SingleSegment = 32 }
const enum Block { Raw, Run, Compressed }

let input: usize, inputEnd: usize;

/** Steps over `size` bytes and returns their address. */
function take(size: usize): usize {
  if (size > inputEnd - input) corrupt("the zstd data is cut short");
  input += size;
  return input - size;
}

function takeInteger(size: usize): u64 {
  return size ? load<u64>(take(size)) & (u64.MAX_VALUE >> (64 - 8 * size)) : 0;
}

/** Decodes the frame after its magic number. Returns the end of its output, or stops once that passes `outLimit`. */
function decodeFrame(target: usize, outLimit: usize): usize {
  const flags = i32(takeInteger(1));
  if (flags & Flag.Reserved) corrupt("a zstd frame sets reserved bits");
  const singleSegment = (flags & Flag.SingleSegment) != 0;
  const window = singleSegment ? 0 : takeInteger(1);
  if (takeInteger((1 << (flags & 3)) >> 1)) unsupported("the zstd data needs a dictionary");
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : i32(singleSegment);
  const statedSize = takeInteger(sizeBytes) + (sizeBytes == 2 ? 256 : 0);
  const windowSize = singleSegment ? statedSize : (8 + (window & 7)) << (7 + (window >> 3));
  const largestBlock = usize(min<u64>(windowSize, MAX_BLOCK_SIZE));

  resetBlocks();
  let out = target;
  for (let last = false; !last; ) {
    const header = u32(takeInteger(3));
    const kind: i32 = (header >> 1) & 3;
    const size: usize = header >> 3;
    last = (header & 1) != 0;
    if (kind > Block.Compressed || size > usize(MAX_BLOCK_SIZE)) corrupt("a zstd block has an invalid header");
    reserve(out, MAX_BLOCK_SIZE);
    const content = take(kind == Block.Run ? 1 : size);
    let blockEnd = out + size;
    if (kind == Block.Raw) memory.copy(out, content, size);
    else if (kind == Block.Run) memory.fill(out, load<u8>(content), size);
    else blockEnd = decodeBlock(content, input, target, out);
    if (blockEnd - out > largestBlock) corrupt("a zstd block is larger than its frame allows");
    out = blockEnd;
    if (out > outLimit) return out;
  }
  if (sizeBytes && statedSize != u64(out - target)) corrupt("the zstd data does not inflate to its stated size");
  if (flags & Flag.Checksum && u32(takeInteger(4)) != u32(xxh64(target, out))) corrupt("the zstd checksum is wrong");
  return out;
}

/** Returns the inflated size. It gives up, with a size above `limit`, as soon as the output passes that. */
export function decodeFrames(source: usize, size: usize, target: usize, limit: usize): usize {
  input = source;
  inputEnd = source + size;
  let out = target;
  do {
    const magic = u32(takeInteger(4));
    if (magic == FRAME_MAGIC) out = decodeFrame(out, target + limit);
    else if ((magic & ~15) == SKIPPABLE_MAGIC) take(usize(takeInteger(4)));
    else corrupt(input == source + 4 ? "the data is not in zstd format" : "other bytes follow the zstd data");
  } while (input < inputEnd && out - target <= limit);
  return out - target;
}

export function inflateZstd(source: usize, size: usize, target: usize, limit: usize): usize {
  const inflated = decodeFrames(source, size, target, limit);
  if (inflated > limit) unsupported("the zstd data inflates to more than the size limit of a block");
  return inflated;
}
