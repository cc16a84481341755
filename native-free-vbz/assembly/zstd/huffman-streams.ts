// Decodes Huffman-coded literals (RFC 8878, 4.2.2), where nearly all of a POD5 file's bytes are.
//
// A stream's state is the address of a 64-bit word, and that word's unread bits, highest first, above a marker bit. The
// zeros below the marker count the bits read. A damaged stream can run at most 44 KiB past its start, which is within
// the memory's margin, so its position is checked only at the end.
import { corrupt } from "../errors";
import { backwardStreamBits } from "./bits";
import { CODE_LENGTHS, CODE_SYMBOLS, MAX_CODE_BITS } from "./huffman-table";

/** The marker for the stream's last word, which has only its end mark read. */
@inline
function openStream(start: usize, end: usize): u64 {
  return u64(1) << (8 - (backwardStreamBits(start, end) & 7));
}

@inline
function bytesRead(bits: u64): usize {
  return usize(ctz(bits)) >> 3;
}

/** At least 56 bits, once `at` has moved back by the bytes read. */
@inline
function refill(at: usize, bits: u64): u64 {
  return (load<u64>(at) | 1) << (ctz(bits) & 7);
}

@inline
function decodeOne(bits: u64, target: usize): u64 {
  const index = usize(bits >> (64 - MAX_CODE_BITS));
  store<u8>(target, load<u8>(index, CODE_SYMBOLS));
  return bits << load<u8>(index, CODE_LENGTHS);
}

function finishStream(at: usize, bits: u64, start: usize, target: usize, targetEnd: usize): void {
  for (; target < targetEnd; target++) bits = decodeOne(refill((at -= bytesRead(bits)), bits), target);
  if (i32(at + 8 - start) * 8 != i32(ctz(bits))) corrupt("a zstd block's literals do not fill their stream exactly");
}

export function decodeOneStream(start: usize, end: usize, target: usize, count: usize): void {
  finishStream(end - 8, openStream(start, end), start, target, target + count);
}

/** Each symbol waits for the one before it, so the streams take turns a symbol at a time, and the processor overlaps them. */
export function decodeFourStreams(jumpTable: usize, end: usize, target: usize, count: usize): void {
  const startA = jumpTable + 6;
  const startB = startA + load<u16>(jumpTable);
  const startC = startB + load<u16>(jumpTable, 2);
  const startD = startC + load<u16>(jumpTable, 4);
  const quarter = (count + 3) >> 2;
  if (startD >= end || quarter * 3 > count) corrupt("a zstd block's literal streams do not fit their section");
  let a = openStream(startA, startB), atA = startB - 8;
  let b = openStream(startB, startC), atB = startC - 8;
  let c = openStream(startC, startD), atC = startD - 8;
  let d = openStream(startD, end), atD = end - 8;

  let out = target;
  for (const stop = target + ((count - 3 * quarter) / 5) * 5; out < stop; out += 5) {
    const outB = out + quarter, outC = outB + quarter, outD = outC + quarter;
    a = refill((atA -= bytesRead(a)), a);
    b = refill((atB -= bytesRead(b)), b);
    c = refill((atC -= bytesRead(c)), c);
    d = refill((atD -= bytesRead(d)), d);
    a = decodeOne(a, out); b = decodeOne(b, outB); c = decodeOne(c, outC); d = decodeOne(d, outD);
    a = decodeOne(a, out + 1); b = decodeOne(b, outB + 1); c = decodeOne(c, outC + 1); d = decodeOne(d, outD + 1);
    a = decodeOne(a, out + 2); b = decodeOne(b, outB + 2); c = decodeOne(c, outC + 2); d = decodeOne(d, outD + 2);
    a = decodeOne(a, out + 3); b = decodeOne(b, outB + 3); c = decodeOne(c, outC + 3); d = decodeOne(d, outD + 3);
    a = decodeOne(a, out + 4); b = decodeOne(b, outB + 4); c = decodeOne(c, outC + 4); d = decodeOne(d, outD + 4);
  }
  finishStream(atA, a, startA, out, target + quarter);
  finishStream(atB, b, startB, out + quarter, target + 2 * quarter);
  finishStream(atC, c, startC, out + 2 * quarter, target + 3 * quarter);
  finishStream(atD, d, startD, out + 3 * quarter, target + count);
}
