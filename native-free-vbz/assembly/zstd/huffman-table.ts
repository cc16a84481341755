// The Huffman code of a block's literals (RFC 8878, 4.2.1), as two tables indexed by the stream's next 11 bits.
import { corrupt } from "../errors";
import { addLanes, findBytes } from "../lanes";
import { backwardStreamBits, bitsAt, highBits, highestBit, wordBelow } from "./bits";
import { FSE_TABLE_BYTES, FseTable } from "./fse";

export const MAX_CODE_BITS = 11;
export const CODE_LENGTHS = memory.data((1 << MAX_CODE_BITS) + 16, 16);
export const CODE_SYMBOLS = memory.data((1 << MAX_CODE_BITS) + 16, 16);

const WEIGHTS = memory.data(256 + 32, 16);
const WEIGHT_TABLE = memory.data(FSE_TABLE_BYTES, 16);

/** The length of a code of weight 0, if there were one. */
let weightlessLength: u32;

@inline
export function lengthOfSymbol(symbol: usize): u32 {
  return weightlessLength - load<u8>(symbol, WEIGHTS);
}

/** Two FSE states take turns until the stream runs out. Returns the number of weights. */
function readCompressedWeights(description: usize, end: usize): i32 {
  const table = changetype<FseTable>(WEIGHT_TABLE);
  const start = table.read(description, end, MAX_CODE_BITS, 6);
  const log = table.log;
  let position = backwardStreamBits(start, end) - 2 * log;
  if (position < 0) corrupt("a zstd Huffman table is cut short");
  let state = table.state(bitsAt(start, position + log, log));
  let waiting = table.state(bitsAt(start, position, log));
  let count = 0;
  // Eight weights take at most 48 bits, which one word holds.
  for (; position >= 48 && count <= 240; count += 8) {
    const word = wordBelow(start, position);
    let used = 0;
    for (let i = count; i < count + 8; i += 2) {
      store<u8>(i, state.symbol, WEIGHTS);
      store<u8>(i, waiting.symbol, WEIGHTS + 1);
      const stateBits: i32 = state.bits, waitingBits: i32 = waiting.bits;
      state = table.state(state.base + highBits(word << used, stateBits));
      waiting = table.state(waiting.base + highBits(word << (used + stateBits), waitingBits));
      used += stateBits + waitingBits;
    }
    position -= used;
  }
  do {
    if (count == 254) corrupt("a zstd Huffman table has too many symbols");
    store<u8>(count++, state.symbol, WEIGHTS);
    position -= state.bits;
    const next = table.state(state.base + bitsAt(start, position, state.bits));
    state = waiting;
    waiting = next;
  } while (position >= 0);
  store<u8>(count, state.symbol, WEIGHTS);
  return count + 1;
}

/** Appends the weight that completes the code, and returns the length of the longest code. */
function completeWeights(count: i32): i32 {
  v128.store(count, i8x16.splat(0), WEIGHTS);
  // A weight w stands for 2^(w - 1), whose low and high bytes are looked up apart.
  const lowBytes = i8x16(0, 1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0);
  const highBytes = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64);
  let lows = i16x8.splat(0), highs = lows;
  for (let symbol = 0; symbol < count; symbol += 16) {
    const weights = v128.load(symbol, WEIGHTS);
    lows = i16x8.add(lows, i16x8.extadd_pairwise_i8x16_u(v128.swizzle(lowBytes, weights)));
    highs = i16x8.add(highs, i16x8.extadd_pairwise_i8x16_u(v128.swizzle(highBytes, weights)));
  }
  const total = addLanes(i32x4.extadd_pairwise_i16x8_u(lows)) + 256 * addLanes(i32x4.extadd_pairwise_i16x8_u(highs));
  const longest = highestBit(total) + 1;
  const missing = (1 << longest) - total;
  if (total == 0 || longest > MAX_CODE_BITS || popcnt(missing) != 1) corrupt("a zstd Huffman table is not a valid code");
  store<u8>(count, highestBit(missing) + 1, WEIGHTS);
  return longest;
}

/** Codes are dealt out by weight, then by symbol. Stores overshoot, and the next symbol's overwrite the excess. */
function fillTables(symbols: i32, longest: i32): void {
  weightlessLength = longest + 1;
  let index = 0;
  for (let weight = 1; weight <= longest; weight++) {
    const length = longest + 1 - weight;
    const span = 1 << (MAX_CODE_BITS - length);
    const firstIndex = index;
    for (let first = 0; first < symbols; first += 64) {
      for (let found = findBytes(WEIGHTS + first, symbols - first, weight); found; found &= found - 1) {
        const symbol = i8x16.splat(i8(first + i32(ctz(found))));
        v128.store(index, symbol, CODE_SYMBOLS);
        for (let i = 16; i < span; i += 16) v128.store(index + i, symbol, CODE_SYMBOLS);
        index += span;
      }
    }
    for (let i = firstIndex; i < index; i += 16) v128.store(i, i8x16.splat(i8(length)), CODE_LENGTHS);
  }
}

/** Builds the tables from their description, and returns the address after it. */
export function readHuffmanTable(start: usize, end: usize): usize {
  const header: i32 = load<u8>(start++);
  let count = header - 127;
  const next = start + (count > 0 ? (count + 1) >> 1 : header);
  if (next > end) corrupt("a zstd Huffman table is cut short");
  if (count <= 0) count = readCompressedWeights(start, next);
  else for (let i = 0; i < count; i++) store<u8>(i, bitsAt(start, 4 * (i ^ 1), 4), WEIGHTS);
  fillTables(count + 1, completeWeights(count));
  return next;
}
