// BLOW5's ex-zd: a header, the places and sizes of the differences above 255, then the others as single bytes.
import { corrupt, unsupported } from "../errors";
import { reserve } from "../memory";
import { prefixSums, repeatLast, unzigzag } from "./deltas";
import { checkStream, keyBytes, loadValue } from "./stream-vbyte";

const HEADER_BYTES: usize = 16;
const MAX_SHIFT = 5;

/** A list of integers in 32-bit StreamVByte. */
@unmanaged
class Integers {
  keys: usize;
  value: usize;

  /** Returns the address after the list. A single integer is stored bare. */
  open(start: usize, end: usize, count: usize): usize {
    if (end - start < 4) corrupt("the ex-zd signal is cut short");
    if (count == 1) {
      this.keys = memory.data<u8>([3]);
      this.value = start;
      return start + 4;
    }
    const size = load<u32>(start);
    start += 4;
    if (size > end - start) corrupt("the ex-zd signal is cut short");
    checkStream(start, size, count, 2);
    this.keys = start;
    this.value = start + keyBytes(count, 2);
    return start + size;
  }

  @inline
  next(index: u32): u32 {
    const key = (u32(load<u8>(this.keys + (index >> 2))) >> (2 * (index & 3))) & 3;
    const integer = loadValue(this.value, key);
    this.value += key + 1;
    return integer;
  }
}

export function exZdSampleCount(start: usize, size: usize): usize {
  if (size < HEADER_BYTES) corrupt("the ex-zd signal is cut short");
  if (load<u8>(start) != 0) unsupported("the ex-zd signal is of an unknown version");
  const count = load<u64>(start, 1);
  if (count > u64(size - HEADER_BYTES + 1)) corrupt("the signal claims more samples than its bytes can hold");
  return usize(count);
}

/** Widens bytes to 16 bits, up to eight too many. */
@inline
function widen(target: usize, source: usize, count: usize): void {
  let i: usize = 0;
  do v128.store(target + 2 * i, v128.load8x8_u(source + i));
  while ((i += 8) < count);
}

/** Decodes a whole block whose header holds `count`. */
export function decodeExZd(start: usize, size: usize, count: usize, target: usize): void {
  const end = start + size;
  const shift: i32 = load<u8>(start, 9);
  const exceptions = load<u32>(start, 12);
  const differences = count ? count - 1 : 0;
  if (shift > MAX_SHIFT || exceptions > differences) corrupt("the ex-zd signal has an invalid header");

  const gaps = changetype<Integers>(memory.data(8, 4));
  const excesses = changetype<Integers>(memory.data(8, 4));
  let bytes = start + HEADER_BYTES;
  if (exceptions) bytes = excesses.open(gaps.open(bytes, end, exceptions), end, exceptions);
  if (end - bytes != differences - exceptions) corrupt("the signal's length does not match its number of samples");

  reserve(target, 2 * count);
  store<u16>(target, load<u16>(start, 10));
  let out = target + 2;
  for (let i: u32 = 0; i < exceptions; i++) {
    const gap = gaps.next(i);
    if (gap > end - bytes) corrupt("the ex-zd signal places a value beyond its end");
    widen(out, bytes, gap);
    bytes += gap;
    out += 2 * gap + 2;
    store<u16>(out - 2, excesses.next(i) + 256);
  }
  widen(out, bytes, end - bytes);

  let level = i16x8.splat(0);
  for (let at = target; at < target + 2 * count; at += 16) {
    const samples = i16x8.add(prefixSums(unzigzag(v128.load(at))), level);
    v128.store(at, i16x8.shl(samples, shift));
    level = repeatLast(samples);
  }
}
