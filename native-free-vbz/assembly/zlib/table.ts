// The fast loop's table. The stream's next 12 bits select one step: a literal, two literals or a whole short match.
// Anything else has an entry of zero, which reads and writes nothing and so stalls the loop.
import { Code } from "./code";
import { LONGEST_SHORT_MATCH, TABLE_BITS } from "./stream";

export const END_OF_BLOCK = 256;

/** The bytes of an entry. A match has its distance symbol and the length of its two codes in place of literals. */
export const enum Entry { BitsRead, BytesWritten, Literals, DistanceSymbol = 2, CodeBits }

@inline
export function distanceExtraBits(symbol: i32): i32 {
  return max(0, (symbol >> 1) - 1);
}

export const DISTANCE_SYMBOLS = 30;
export const DISTANCE_BASES = memory.data(2 * DISTANCE_SYMBOLS, 2);
for (let symbol = 0, base = 1; symbol < DISTANCE_SYMBOLS; base += 1 << distanceExtraBits(symbol++)) {
  store<u16>(2 * symbol, base, DISTANCE_BASES);
}

/** Enters each literal of `length` bits after the literal `first`, whose code has `firstLength` bits. */
@inline
function addPairs(table: usize, first: i32, firstLength: i32, literals: Code, length: i32): void {
  const entry = (firstLength + length) | (2 << 8) | (first << 16);
  for (let rank = literals.firstRank(length), end = literals.firstRank(length + 1); rank < end; rank++) {
    const second = literals.symbol(rank);
    if (second >= END_OF_BLOCK) break;
    store<u32>(table + (literals.bits(rank) << (firstLength + 2)), entry | (second << 24));
  }
}

/** Enters each distance of `length` bits after a match size. Runs, of distance one, cannot be copied in pairs of bytes. */
@inline
function addMatches(table: usize, size: i32, firstLength: i32, distances: Code, length: i32): void {
  const codeBits = firstLength + length;
  for (let rank = distances.firstRank(length), end = distances.firstRank(length + 1); rank < end; rank++) {
    const symbol = distances.symbol(rank);
    if (symbol == 0 || symbol >= DISTANCE_SYMBOLS) continue;
    const entry = (codeBits + distanceExtraBits(symbol)) | (size << 8) | (symbol << 16) | (codeBits << 24);
    store<u32>(table + (distances.bits(rank) << (firstLength + 2)), entry);
  }
}

/** Grows the table a bit at a time: each doubling repeats the shorter steps, then takes those of the new length. */
export function buildTable(table: usize, literals: Code, distances: Code): void {
  store<u32>(table, 0);
  for (let width = 1; width <= TABLE_BITS; width++) {
    memory.copy(table + (2 << width), table, 2 << width);
    for (let rank = literals.firstRank(width), end = literals.firstRank(width + 1); rank < end; rank++) {
      const symbol = literals.symbol(rank);
      if (symbol < END_OF_BLOCK) store<u32>(table + 4 * literals.bits(rank), width | (1 << 8) | (symbol << 16));
    }
    for (let length = 1; length < width; length++) {
      for (let rank = literals.firstRank(length), end = literals.firstRank(length + 1); rank < end; rank++) {
        const symbol = literals.symbol(rank);
        const prefixed = table + 4 * literals.bits(rank);
        const size = symbol - END_OF_BLOCK + 2;
        if (symbol < END_OF_BLOCK) addPairs(prefixed, symbol, length, literals, width - length);
        else if (size >= 3 && size <= LONGEST_SHORT_MATCH) addMatches(prefixed, size, length, distances, width - length);
      }
    }
  }
}
