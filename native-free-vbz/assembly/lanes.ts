// Reductions of a vector to one number.

@inline
export function addLanes(lanes: v128): i32 {
  lanes = i32x4.add(lanes, v128.shuffle<u32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(lanes, 0) + i32x4.extract_lane(lanes, 1);
}

@inline
export function lowestLane(lanes: v128): i32 {
  lanes = i16x8.min_s(lanes, v128.shuffle<u32>(lanes, lanes, 2, 3, 0, 1));
  lanes = i16x8.min_s(lanes, i64x2.shr_u(lanes, 32));
  return min<i32>(i16x8.extract_lane_s(lanes, 0), i16x8.extract_lane_s(lanes, 1));
}

@inline
function findInVector(address: usize, wanted: v128): u64 {
  return u64(u32(i8x16.bitmask(i8x16.eq(v128.load(address), wanted))));
}

/** A bit for each byte that equals `value`, among the first 64 of `count` bytes. */
@inline
export function findBytes(start: usize, count: i32, value: i32): u64 {
  const wanted = i8x16.splat(i8(value));
  const low = findInVector(start, wanted) | (findInVector(start + 16, wanted) << 16);
  const high = findInVector(start + 32, wanted) | (findInVector(start + 48, wanted) << 16);
  return (low | (high << 32)) & (u64.MAX_VALUE >> (64 - min(count, 64)));
}
