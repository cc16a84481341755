// Adler-32 (RFC 1950): the sum of the bytes, and the sum of those running sums.
import { addLanes } from "../lanes";

const MODULUS: u32 = 65521;
/** Sixteen vectors, the most whose sums fit 16-bit lanes. */
const RUN: usize = 256;

export function adler32(at: usize, end: usize): u32 {
  let low: u32 = 1, high: u32 = 0;
  for (; end - at >= RUN; at += RUN) {
    let even = i16x8.splat(0), odd = even, earlier = even;
    for (let i = at; i < at + RUN; i += 16) {
      const bytes = v128.load(i);
      earlier = i16x8.add(earlier, i16x8.add(even, odd));
      even = i16x8.add(even, v128.and(bytes, i16x8.splat(255)));
      odd = i16x8.add(odd, i16x8.shr_u(bytes, 8));
    }
    // A byte counts 16 times for each later vector, and once for each place to the end of its own.
    const inVector = i32x4.add(
      i32x4.dot_i16x8_s(even, i16x8(16, 14, 12, 10, 8, 6, 4, 2)),
      i32x4.dot_i16x8_s(odd, i16x8(15, 13, 11, 9, 7, 5, 3, 1)),
    );
    const weighted = i32x4.add(inVector, i32x4.shl(i32x4.extadd_pairwise_i16x8_u(earlier), 4));
    high = (high + low * RUN + addLanes(weighted)) % MODULUS;
    low = (low + addLanes(i32x4.extadd_pairwise_i16x8_u(i16x8.add(even, odd)))) % MODULUS;
  }
  for (; at < end; at++) high += low += load<u8>(at);
  return (high % MODULUS << 16) | low % MODULUS;
}
