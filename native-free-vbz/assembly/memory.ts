import { outOfMemory } from "./errors";

/**
 * Memory always reaches this far before and after any input or output. So wide loads may overshoot an input, and a loop
 * may check its position once a batch; what they read there never reaches a result.
 */
const MARGIN: usize = 1 << 16;

export function heapStart(): usize {
  return __heap_base + MARGIN;
}

/** Grows the memory to hold `size` bytes at `address`. */
export function reserve(address: usize, size: usize): void {
  const missing = i32((u64(address) + size + 2 * MARGIN) >> 16) - memory.size();
  // Growing is slow and untouched pages are free, so take 4 MiB more.
  if (missing > 0 && memory.grow(missing + 64) < 0) outOfMemory();
}

/** Copies forwards in steps of 32 bytes, so up to 32 too many. A source before the target must be 16 bytes away. */
@inline
export function copyWide(target: usize, source: usize, size: usize): void {
  const end = target + size;
  do {
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
    target += 32;
    source += 32;
  } while (target < end);
}

/** For each period below 16, the swizzle that repeats a vector's first bytes. */
const REPEATS = memory.data(16 * 16, 16);
for (let i = 16; i < 16 * 16; i++) store<u8>(i, (i & 15) % (i >> 4), REPEATS);

/** Repeats earlier output, which may overlap the target. It writes up to 32 bytes too many. */
@inline
export function copyMatch(target: usize, distance: usize, size: usize): void {
  if (distance >= 16) copyWide(target, target - distance, size);
  else {
    const pattern = v128.swizzle(v128.load(target - distance), v128.load(16 * distance, REPEATS));
    const wholePeriods = 15 - usize(load<u8>(16 * distance, REPEATS + 15));
    for (const end = target + size; target < end; target += wholePeriods) v128.store(target, pattern);
  }
}

const PREFETCHED = memory.data(4, 4);

/** Brings bytes into the processor's cache, many lines at a time. It does not foresee short stretches read backwards. */
export function prefetch(start: usize, end: usize): void {
  let sum = 0;
  for (; start < end; start += 256) sum += load<u8>(start) + load<u8>(start, 64) + load<u8>(start, 128) + load<u8>(start, 192);
  store<i32>(PREFETCHED, sum);
}
