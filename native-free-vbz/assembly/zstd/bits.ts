import { corrupt } from "../errors";

/** The `count` bits that begin `position` bits after `start`. A position slightly below zero reads rubbish, safely. */
@inline
export function bitsAt(start: usize, position: i32, count: i32): u32 {
  return u32((load<u64>(start + (position >> 3)) >> (position & 7)) & ((u64(1) << count) - 1));
}

@inline
export function highestBit(value: u32): i32 {
  return 31 - clz(value);
}

/** Entropy-coded streams are read backwards from their last set bit. Returns the number of bits below it. */
export function backwardStreamBits(start: usize, end: usize): i32 {
  if (end <= start || load<u8>(end - 1) == 0) corrupt("a zstd bit stream has no end mark");
  return i32(end - 1 - start) * 8 + highestBit(load<u8>(end - 1));
}

/** At least 57 of the bits below a position, highest first. */
@inline
export function wordBelow(start: usize, position: i32): u64 {
  return load<u64>(start + ((position - 57) >> 3)) << ((0 - position) & 7);
}

/** A word's highest bits, of which there may be none. */
@inline
export function highBits(word: u64, count: i32): u32 {
  return u32((word >> 1) >> (63 - count));
}
