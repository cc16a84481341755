// StreamVByte: all keys, then all values. A key gives its value's size in bytes, less one; it has one bit in POD5's
// 16-bit kind and two in BLOW5's 32-bit kind. A stream is checked once, then decoded piece by piece with no checks.
import { corrupt } from "../errors";
import { storeSamples, unzigzag } from "./deltas";

/** For each set of eight one-bit keys, the swizzle that spreads their values over 16-bit lanes. */
const SPREAD_16 = memory.data(256 * 16, 16);
/** The same for eight two-bit keys below 2, whose second byte is folded into the gaps of the first. */
const SPREAD_32 = memory.data(256 * 16, 16);

function fillSpreads(table: usize, folded: bool): void {
  for (let keys = 0; keys < 256; keys++) {
    for (let lane = 0, byte = 0; lane < 8; lane++) {
      const wide = (keys >> (folded ? 2 * (lane & 3) + (lane >> 2) : lane)) & 1;
      store<u16>(table + 16 * keys + 2 * lane, byte | ((wide ? byte + 1 : 0x80) << 8));
      byte += 1 + wide;
    }
  }
}
fillSpreads(SPREAD_16, false);
fillSpreads(SPREAD_32, true);

const HIGH_KEY_BITS: u64 = 0xaaaaaaaaaaaaaaaa;

let nextKey: usize, nextValue: usize, lastSample: i16;

@inline
export function keyBytes(count: usize, keyBits: usize): usize {
  return (count * keyBits + 7) >> 3;
}

/** Throws unless the stream holds exactly `count` values. */
export function checkStream(start: usize, size: usize, count: usize, keyBits: usize): void {
  let needed = keyBytes(count, keyBits) + count;
  if (needed <= size) {
    const highBits: u64 = keyBits == 2 ? HIGH_KEY_BITS : 0;
    const lastWord = start + 8 * ((count * keyBits) >> 6);
    let keys = load<u64>(lastWord) & ((u64(1) << ((count * keyBits) & 63)) - 1);
    for (; ; start += 8) {
      needed += usize(popcnt(keys) + popcnt(keys & highBits));
      if (start == lastWord) break;
      keys = load<u64>(start);
    }
  }
  if (needed != size) corrupt("the signal's length does not match its number of samples");
}

export function openStream(start: usize, size: usize, count: usize, keyBits: usize): void {
  checkStream(start, size, count, keyBits);
  nextKey = start;
  nextValue = start + keyBytes(count, keyBits);
  lastSample = 0;
}

@inline
export function loadValue(address: usize, key: u32): u32 {
  return load<u32>(address) & (u32.MAX_VALUE >> (24 - 8 * key));
}

/** Where the values of eight keys end, if no key is above one. */
@inline
function after(value: usize, keys: u32): usize {
  return value + 8 + popcnt(keys);
}

@inline
function steps16(value: usize, keys: u32): v128 {
  return unzigzag(v128.swizzle(v128.load(value), v128.load(keys << 4, SPREAD_16)));
}

/** Decodes the next `count` samples of a 16-bit stream, rounded up to a multiple of eight. */
export function decodeSvb16(target: usize, count: usize): void {
  const end = target + 2 * count;
  let key = nextKey, value = nextValue, keys: u32;
  let level = i16x8.splat(lastSample);
  // Unrolled, since V8 spends a quarter of a single step on the loop itself.
  for (const stop = end - 64; target <= stop; target += 64, key += 4) {
    level = storeSamples(target, steps16(value, (keys = load<u8>(key))), level);
    value = after(value, keys);
    level = storeSamples(target + 16, steps16(value, (keys = load<u8>(key, 1))), level);
    value = after(value, keys);
    level = storeSamples(target + 32, steps16(value, (keys = load<u8>(key, 2))), level);
    value = after(value, keys);
    level = storeSamples(target + 48, steps16(value, (keys = load<u8>(key, 3))), level);
    value = after(value, keys);
  }
  for (; target < end; target += 16) {
    level = storeSamples(target, steps16(value, (keys = load<u8>(key++))), level);
    value = after(value, keys);
  }
  nextKey = key;
  nextValue = value;
  lastSample = i16x8.extract_lane_s(level, 0);
}

@inline
function steps32(value: usize, keys: u32): v128 {
  return unzigzag(v128.swizzle(v128.load(value), v128.load(((keys | (keys >> 7)) & 255) << 4, SPREAD_32)));
}

/** Decodes the next `count` samples of a 32-bit stream, rounded up to a multiple of eight. */
export function decodeSvb32(target: usize, count: usize): void {
  const end = target + 2 * count;
  let key = nextKey, value = nextValue, keys: u32;
  let level = i16x8.splat(lastSample);
  while (target < end) {
    for (const stop = end - 64; target <= stop && !(load<u64>(key) & HIGH_KEY_BITS); target += 64, key += 8) {
      level = storeSamples(target, steps32(value, (keys = load<u16>(key))), level);
      value = after(value, keys);
      level = storeSamples(target + 16, steps32(value, (keys = load<u16>(key, 2))), level);
      value = after(value, keys);
      level = storeSamples(target + 32, steps32(value, (keys = load<u16>(key, 4))), level);
      value = after(value, keys);
      level = storeSamples(target + 48, steps32(value, (keys = load<u16>(key, 6))), level);
      value = after(value, keys);
    }
    if (target >= end) break;
    // The last few values, and those near a step across half the 16-bit range, which needs more than two bytes.
    keys = load<u16>(key);
    for (let lane: u32 = 0; lane < 8; lane++, keys >>= 2) {
      const zigzag = loadValue(value, keys & 3);
      store<u16>(target + 2 * lane, (zigzag >> 1) ^ (0 - (zigzag & 1)));
      value += (keys & 3) + 1;
    }
    level = storeSamples(target, v128.load(target), level);
    target += 16;
    key += 2;
  }
  nextKey = key;
  nextValue = value;
  lastSample = i16x8.extract_lane_s(level, 0);
}
