// StreamVByte of zigzagged differences, for the writers.
import { reserve } from "../memory";
import { keyBytes } from "./stream-vbyte";

/** Returns the end of the stream. Differences wrap to 16 bits where keys have one bit. */
@inline
function encodeStream(source: usize, count: usize, target: usize, keyBits: u32): usize {
  reserve(target, keyBytes(count, keyBits) + 3 * count);
  const end = source + 2 * count;
  let value = target + keyBytes(count, keyBits);
  let previous = 0;
  for (; source < end; target++) {
    let keys: u32 = 0;
    for (let place: u32 = 0; place < 8 && source < end; place += keyBits, source += 2) {
      const sample: i32 = load<i16>(source);
      const step: i32 = keyBits == 1 ? i16(sample - previous) : sample - previous;
      const zigzag: u32 = (step << 1) ^ (step >> 31);
      const key = (31 - clz(zigzag | 1)) >> 3;
      store<u32>(value, zigzag);
      value += key + 1;
      keys |= key << place;
      previous = sample;
    }
    store<u8>(target, keys);
  }
  return value;
}

export function encodeSvb16(source: usize, count: usize, target: usize): usize {
  return encodeStream(source, count, target, 1) - target;
}

export function encodeSvbZd(source: usize, count: usize, target: usize): usize {
  const end = encodeStream(source, count, target + 4, 2);
  store<u32>(target, count);
  return end - target;
}
