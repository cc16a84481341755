// 72 bits for each read id. Stored partial results depend on these: they must never change.

/** As in ../fingerprints.ts. The ids come first, then two words for each, then a shard for each. */
const MOST_IDS = 4096;
const IDS = memory.data((16 + 8 + 1) * MOST_IDS, 64);
const WORDS = IDS + 16 * MOST_IDS;
const SHARDS = WORDS + 8 * MOST_IDS;

export function fingerprintMemory(): usize {
  return IDS;
}

/** `mixWord` of src/model/read-id.ts, in four lanes. */
@inline
function mix(words: v128, firstFactor: v128, secondFactor: v128): v128 {
  const first = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), firstFactor);
  const second = i32x4.mul(v128.xor(first, i32x4.shr_u(first, 13)), secondFactor);
  return v128.xor(second, i32x4.shr_u(second, 16));
}

@inline
function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

@inline
function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

/** Four ids at a time, so up to three too many. */
export function fingerprintIds(count: usize): void {
  const f = i32x4.splat(0x85ebca6b), g = i32x4.splat(0xc2b2ae35);
  for (let i: usize = 0; i < count; i += 4) {
    const id0 = v128.load(16 * i, IDS), id1 = v128.load(16 * i, IDS + 16);
    const id2 = v128.load(16 * i, IDS + 32), id3 = v128.load(16 * i, IDS + 48);
    const low02 = lowPairs(id0, id2), low13 = lowPairs(id1, id3);
    const high02 = highPairs(id0, id2), high13 = highPairs(id1, id3);
    const a = mix(lowPairs(low02, low13), f, g);
    const b = mix(i32x4.add(highPairs(low02, low13), a), f, g);
    const c = mix(i32x4.add(lowPairs(high02, high13), b), f, g);
    const d = mix(i32x4.add(highPairs(high02, high13), c), f, g);
    const first = mix(i32x4.add(a, d), f, g);
    const second = mix(i32x4.add(b, first), f, g);
    const shards = mix(i32x4.add(c, second), f, g);
    // A first word of 0 marks a free slot.
    const firstOrOne = i32x4.max_u(first, i32x4.splat(1));
    v128.store(8 * i, lowPairs(firstOrOne, second), WORDS);
    v128.store(8 * i, highPairs(firstOrOne, second), WORDS + 16);
    const lowBytes = v128.shuffle<u8>(shards, shards, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12);
    store<i32>(i, i32x4.extract_lane(lowBytes, 0), SHARDS);
  }
}
