// Decodes Huffman-coded literals (RFC 8878, 4.2.2), where nearly all of a POD5 file's bytes are.
//
// A block has four streams, too few to keep a processor busy, so each is decoded from two places: its beginning, and any
// bit near its middle. The second lane starts with rubbish, but soon falls into step with the true codes. Its symbols
// are used only from a position at which the first lane, too, has a code's end.
//
// A lane can run at most 44 KiB past its stream, which is within the memory's margin, so it is checked only at the end.
import { corrupt } from "../errors";
import { copyWide, prefetch } from "../memory";
import { backwardStreamBits } from "./bits";
import { CODES_PER_STEP, codeAt, decodeLanes, lanePosition, laneSymbols, moveLane } from "./huffman-lanes";
import { CODE_LENGTHS, CODE_SYMBOLS, lengthOfSymbol } from "./huffman-table";

/** How many symbols the lanes decode before it is looked at again whether they have all arrived. */
const STRIDE: usize = 4 * CODES_PER_STEP;

@unmanaged
class Stream {
  /** Positions, as in huffman-lanes.ts. They fall from the first to the last. */
  first: u64;
  middle: u64;
  last: u64;
  /** The share of the bits that the first lane takes. It follows the blocks so far, and changes only the speed. */
  firstShare: f64;
}

const STREAMS = memory.data(4 * offsetof<Stream>(), 8);
for (let index: usize = 0; index < 4; index++) streamAt(index).firstShare = 0.5;

@inline
function streamAt(index: usize): Stream {
  return changetype<Stream>(STREAMS + index * offsetof<Stream>());
}

@inline
function firstPosition(start: usize, end: usize): u64 {
  return 8 * u64(start) + backwardStreamBits(start, end);
}

/** Returns the position after the symbol. */
@inline
function decodeAt(position: u64, target: usize): u64 {
  const code = codeAt(position);
  store<u8>(target, load<u8>(code, CODE_SYMBOLS));
  return position - load<u8>(code, CODE_LENGTHS);
}

function finishStream(position: u64, last: u64, target: usize, targetEnd: usize): void {
  for (; target < targetEnd; target++) position = decodeAt(position, target);
  if (position != last) corrupt("a zstd block's literals do not fill their stream exactly");
}

export function decodeOneStream(start: usize, end: usize, target: usize, count: usize): void {
  finishStream(firstPosition(start, end), 8 * u64(start), target, target + count);
}

function openStream(index: usize, start: usize, end: usize): void {
  const stream = streamAt(index);
  stream.first = firstPosition(start, end);
  stream.last = 8 * u64(start);
  // Whole bytes, or codes that all have 2, 4 or 8 bits would never fall into step.
  stream.middle = stream.first - (u64(i32(f64(i32(stream.first - stream.last)) * stream.firstShare)) & ~7);
  moveLane(2 * index, stream.first);
  moveLane(2 * index + 1, stream.middle);
}

function haveLanesArrived(): bool {
  let isAnyShort = 0;
  for (let index: usize = 0; index < 4; index++) {
    const stream = streamAt(index);
    isAnyShort |= i32(lanePosition(2 * index) > stream.middle) | i32(lanePosition(2 * index + 1) > stream.last);
  }
  return !isAnyShort;
}

/** Writes a stream's symbols, of which each of its lanes has `decoded`. */
function joinLanes(index: usize, decoded: usize, target: usize, targetEnd: usize): void {
  const stream = streamAt(index);
  copyWide(target, laneSymbols(2 * index), decoded);
  target += decoded;

  let position = lanePosition(2 * index);
  let second = stream.middle;
  let symbol = laneSymbols(2 * index + 1);
  const symbolsEnd = symbol + decoded;
  while (true) {
    while (second > position && symbol < symbolsEnd) second -= lengthOfSymbol(load<u8>(symbol++));
    if (second >= position || target == targetEnd) break;
    position = decodeAt(position, target++);
  }
  if (second == position) {
    const taken = min(symbolsEnd - symbol, targetEnd - target);
    copyWide(target, symbol, taken);
    target += taken;
    position = lanePosition(2 * index + 1);
    for (symbol += taken; symbol < symbolsEnd; symbol++) position += lengthOfSymbol(load<u8>(symbol));
  }
  finishStream(position, stream.last, target, targetEnd);
}

/** Notes where the first lanes are after half of the symbols, which is where the second ones should have begun. */
function learnShares(): void {
  for (let index: usize = 0; index < 4; index++) {
    const stream = streamAt(index);
    const share = f64(i32(stream.first - lanePosition(2 * index))) / f64(i32(stream.first - stream.last) + 1);
    stream.firstShare += (min(share, 1) - stream.firstShare) / 16;
  }
}

export function decodeFourStreams(jumpTable: usize, end: usize, target: usize, count: usize): void {
  const startA = jumpTable + 6;
  const startB = startA + load<u16>(jumpTable);
  const startC = startB + load<u16>(jumpTable, 2);
  const startD = startC + load<u16>(jumpTable, 4);
  const quarter = (count + 3) >> 2;
  if (startD >= end || quarter * 3 > count) corrupt("a zstd block's literal streams do not fit their section");
  prefetch(jumpTable, end);
  openStream(0, startA, startB);
  openStream(1, startB, startC);
  openStream(2, startC, startD);
  openStream(3, startD, end);

  const shortest = count - 3 * quarter;
  let decoded = (shortest / (2 * CODES_PER_STEP)) * CODES_PER_STEP;
  decodeLanes(0, decoded);
  learnShares();
  for (; decoded + STRIDE <= shortest && !haveLanesArrived(); decoded += STRIDE) decodeLanes(decoded, decoded + STRIDE);
  for (let index: usize = 0; index < 4; index++) {
    joinLanes(index, decoded, target + index * quarter, target + min((index + 1) * quarter, count));
  }
}
