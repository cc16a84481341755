// A compressed block: literals, then the sequences that weave them with matches (RFC 8878, 3.1.1.3).
import { corrupt } from "../errors";
import { bitsAt } from "./bits";
import { decodeFourStreams, decodeOneStream } from "./huffman-streams";
import { readHuffmanTable } from "./huffman-table";
import { executeSequences, resetSequences } from "./sequences";

export const MAX_BLOCK_SIZE = 128 << 10;

const enum Literals { Raw, Run, Huffman, SameHuffman }

const LITERALS = memory.data(MAX_BLOCK_SIZE + 32, 16);
let hasHuffmanTable = false;

/** Forgets what one block hands to the next. */
export function resetBlocks(): void {
  hasHuffmanTable = false;
  resetSequences();
}

/** Decodes a block to `target`, which has room for the largest, and returns the end of its output. */
export function decodeBlock(block: usize, end: usize, frameOutput: usize, target: usize): usize {
  const kind: i32 = bitsAt(block, 0, 2);
  const sizeFormat: i32 = bitsAt(block, 2, 2);
  let start: usize, count: usize, storedSize: usize;
  if (kind >= Literals.Huffman) {
    const width = max(10, 6 + 4 * sizeFormat);
    count = bitsAt(block, 4, width);
    storedSize = bitsAt(block, 4 + width, width);
    start = block + ((4 + 2 * width) >> 3);
  } else {
    count = sizeFormat & 1 ? bitsAt(block, 4, 8 + 4 * sizeFormat) : bitsAt(block, 3, 5);
    storedSize = kind == Literals.Raw ? count : 1;
    start = block + (sizeFormat & 1 ? 2 + (sizeFormat >> 1) : 1);
  }
  const sequences = start + storedSize;
  if (count > usize(MAX_BLOCK_SIZE) || sequences >= end) corrupt("a zstd block's literals do not fit the block");

  const onlyLiterals = sequences + 1 == end && load<u8>(sequences) == 0;
  const literals = onlyLiterals ? target : LITERALS;
  if (kind == Literals.Raw) memory.copy(literals, start, count);
  else if (kind == Literals.Run) memory.fill(literals, load<u8>(start), count);
  else {
    if (kind == Literals.Huffman) start = readHuffmanTable(start, sequences);
    else if (!hasHuffmanTable) corrupt("a zstd block reuses a Huffman table that was never given");
    hasHuffmanTable = true;
    if (sizeFormat == 0) decodeOneStream(start, sequences, literals, count);
    else decodeFourStreams(start, sequences, literals, count);
  }
  if (onlyLiterals) return target + count;
  return executeSequences(sequences, end, literals, count, frameOutput, target, MAX_BLOCK_SIZE - count);
}
