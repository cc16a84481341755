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

let nextKey: usize, nextValue: usize, lastSample: i16;

@inline
export function keyBytes(count: usize, keyBits: usize): usize {
  return (count * keyBits + 7) >> 3;
}

/** Throws unless the stream holds exactly `count` values. */
export function checkStream(start: usize, size: usize, count: usize, keyBits: usize): void {
  let needed = keyBytes(count, keyBits) + count;
  if (needed <= size) {
    const highBits: u64 = keyBits == 2 ? 0xaaaaaaaaaaaaaaaa : 0;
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

/** Decodes the next `count` samples of a 16-bit stream, rounded up to a multiple of eight. */
export function decodeSvb16(target: usize, count: usize): void {
  let key = nextKey;
  let value = nextValue;
  let level = i16x8.splat(lastSample);
  for (const end = target + 2 * count; target < end; target += 16) {
    const keys: u32 = load<u8>(key++);
    level = storeSamples(target, unzigzag(v128.swizzle(v128.load(value), v128.load(keys << 4, SPREAD_16))), level);
    value += 8 + popcnt(keys);
  }
  nextKey = key;
  nextValue = value;
  lastSample = i16x8.extract_lane_s(level, 0);
}

/** Decodes the next `count` samples of a 32-bit stream, rounded up to a multiple of eight. */
export function decodeSvb32(target: usize, count: usize): void {
  let key = nextKey;
  let value = nextValue;
  let level = i16x8.splat(lastSample);
  for (const end = target + 2 * count; target < end; target += 16, key += 2) {
    const keys: u32 = load<u16>(key);
    let steps: v128;
    if ((keys & 0xaaaa) == 0) {
      const folded = (keys | (keys >> 7)) & 255;
      steps = unzigzag(v128.swizzle(v128.load(value), v128.load(folded << 4, SPREAD_32)));
      value += 8 + popcnt(keys);
    } else {
      // Only a step across half the 16-bit range needs more than two bytes.
      for (let lane: u32 = 0; lane < 8; lane++) {
        const size = (keys >> (2 * lane)) & 3;
        const zigzag = loadValue(value, size);
        store<u16>(target + 2 * lane, (zigzag >> 1) ^ (0 - (zigzag & 1)));
        value += size + 1;
      }
      steps = v128.load(target);
    }
    level = storeSamples(target, steps, level);
  }
  nextKey = key;
  nextValue = value;
  lastSample = i16x8.extract_lane_s(level, 0);
}
