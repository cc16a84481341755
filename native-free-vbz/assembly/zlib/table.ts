// The fast loop's table. The stream's next 12 bits select one step: a literal, two literals or a whole short match.
// Anything else has an entry of zero, which reads and writes nothing and so stalls the loop.
import { copyWide } from "../memory";
import { Code } from "./code";
import { LONGEST_SHORT_MATCH, TABLE_BITS } from "./stream";

export const END_OF_BLOCK = 256;

/** The bytes of an entry. For literals, a match has its offset in DISTANCE_BASES and the length of its two codes. */
export const enum Entry { BitsRead, BytesWritten, Literals, DistanceOffset = 2, CodeBits }

@inline
export function distanceExtraBits(symbol: i32): i32 {
  return max(0, (symbol >> 1) - 1);
}

export const DISTANCE_SYMBOLS = 30;
export const DISTANCE_BASES = memory.data(2 * DISTANCE_SYMBOLS, 2);
for (let symbol = 0, base = 1; symbol < DISTANCE_SYMBOLS; base += 1 << distanceExtraBits(symbol++)) {
  store<u16>(2 * symbol, base, DISTANCE_BASES);
}

/** Enters every pair of literals whose codes have these lengths. */
@inline
function addPairs(table: usize, literals: Code, firstLength: i32, secondLength: i32): void {
  const firstStart = literals.firstRank(firstLength), firstEnd = literals.byteEnd(firstLength);
  if (firstStart == firstEnd) return;
  for (let second = literals.firstRank(secondLength), end = literals.byteEnd(secondLength); second < end; second++) {
    const row = table + ((4 * literals.bits(second)) << firstLength);
    const entry = (firstLength + secondLength) | (2 << 8) | (literals.symbol(second) << 24);
    for (let first = firstStart; first < firstEnd; first++) {
      store<u32>(row + 4 * literals.bits(first), entry | (literals.symbol(first) << 16));
    }
  }
}

/** Enters every short match whose codes have these lengths, but for runs: they cannot be copied two bytes at a time. */
@inline
function addMatches(table: usize, literals: Code, sizeLength: i32, distances: Code, distanceLength: i32): void {
  const codeBits = sizeLength + distanceLength;
  for (let first = literals.byteEnd(sizeLength); first < literals.firstRank(sizeLength + 1); first++) {
    const size = literals.symbol(first) - END_OF_BLOCK + 2;
    if (size > LONGEST_SHORT_MATCH) break;
    if (size < 3) continue;
    for (let second = distances.firstRank(distanceLength); second < distances.firstRank(distanceLength + 1); second++) {
      const symbol = distances.symbol(second);
      if (symbol == 0 || symbol >= DISTANCE_SYMBOLS) continue;
      const entry = (codeBits + distanceExtraBits(symbol)) | (size << 8) | ((2 * symbol) << 16) | (codeBits << 24);
      store<u32>(table + 4 * (literals.bits(first) | (distances.bits(second) << sizeLength)), entry);
    }
  }
}

/** Grows the table a bit at a time: each doubling repeats the shorter steps, then takes those of the new length. */
export function buildTable(table: usize, literals: Code, distances: Code): void {
  store<u32>(table, 0);
  for (let width = 1; width <= TABLE_BITS; width++) {
    copyWide(table + (2 << width), table, 2 << width);
    for (let rank = literals.firstRank(width), end = literals.byteEnd(width); rank < end; rank++) {
      store<u32>(table + 4 * literals.bits(rank), width | (1 << 8) | (literals.symbol(rank) << 16));
    }
    for (let length = 1; length < width; length++) {
      addPairs(table, literals, length, width - length);
      addMatches(table, literals, length, distances, width - length);
    }
  }
}
