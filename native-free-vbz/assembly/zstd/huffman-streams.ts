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

@inline
function decodeFive(bits: u64, target: usize): u64 {
  bits = decodeOne(bits, target);
  bits = decodeOne(bits, target + 1);
  bits = decodeOne(bits, target + 2);
  bits = decodeOne(bits, target + 3);
  return decodeOne(bits, target + 4);
}

function finishStream(at: usize, bits: u64, start: usize, target: usize, targetEnd: usize): void {
  for (; target < targetEnd; target++) bits = decodeOne(refill((at -= bytesRead(bits)), bits), target);
  if (i32(at + 8 - start) * 8 != i32(ctz(bits))) corrupt("a zstd block's literals do not fill their stream exactly");
}

export function decodeOneStream(start: usize, end: usize, target: usize, count: usize): void {
  finishStream(end - 8, openStream(start, end), start, target, target + count);
}
/** Each symbol waits for the one before it, so the four streams take turns and the processor overlaps them. */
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
    a = decodeFive(refill((atA -= bytesRead(a)), a), out);
    b = decodeFive(refill((atB -= bytesRead(b)), b), out + quarter);
    c = decodeFive(refill((atC -= bytesRead(c)), c), out + 2 * quarter);
    d = decodeFive(refill((atD -= bytesRead(d)), d), out + 3 * quarter);
  }
  finishStream(atA, a, startA, out, target + quarter);
  finishStream(atB, b, startB, out + quarter, target + 2 * quarter);
  finishStream(atC, c, startC, out + 2 * quarter, target + 3 * quarter);
  finishStream(atD, d, startD, out + 3 * quarter, target + count);
}
