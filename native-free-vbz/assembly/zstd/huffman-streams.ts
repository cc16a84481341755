// Decodes Huffman-coded literals (RFC 8878, 4.2.2), where nearly all of a POD5 file's bytes are.
//
// A stream's state is its position: the address in bits of its last unread bit, plus one. A damaged stream can run at
// most 44 KiB past its start, which is within the memory's margin, so positions are checked only at the end.
import { corrupt } from "../errors";
import { backwardStreamBits } from "./bits";
import { CODE_LENGTHS, CODE_SYMBOLS, MAX_CODE_BITS } from "./huffman-table";

@inline
function openStream(start: usize, end: usize): u64 {
  return (u64(start) << 3) + backwardStreamBits(start, end);
}

/** The next 56 bits or more, highest first, above a set bit whose place counts the bits shifted out since. */
@inline
function refill(position: u64): u64 {
  return (load<u64>(usize(position >> 3) - 7) << (8 - (position & 7))) | 1;
}

@inline
function decodeOne(bits: u64, target: usize): u64 {
  const index = usize(bits >> (64 - MAX_CODE_BITS));
  store<u8>(target, load<u8>(index, CODE_SYMBOLS));
  return bits << load<u8>(index, CODE_LENGTHS);
}

function finishStream(position: u64, start: usize, target: usize, targetEnd: usize): void {
  for (; target < targetEnd; target++) position -= ctz(decodeOne(refill(position), target));
  if (position != u64(start) << 3) corrupt("a zstd block's literals do not fill their stream exactly");
}

export function decodeOneStream(start: usize, end: usize, target: usize, count: usize): void {
  finishStream(openStream(start, end), start, target, target + count);
}

/** Each symbol waits for the one before it, so the four streams take turns. */
export function decodeFourStreams(jumpTable: usize, end: usize, target: usize, count: usize): void {
  const startA = jumpTable + 6;
  const startB = startA + load<u16>(jumpTable);
  const startC = startB + load<u16>(jumpTable, 2);
  const startD = startC + load<u16>(jumpTable, 4);
  const quarter = (count + 3) >> 2;
  if (startD >= end || quarter * 3 > count) corrupt("a zstd block's literal streams do not fit their section");
  let positionA = openStream(startA, startB);
  let positionB = openStream(startB, startC);
  let positionC = openStream(startC, startD);
  let positionD = openStream(startD, end);

  let outA = target;
  for (const stop = target + ((count - 3 * quarter) / 5) * 5; outA < stop; outA += 5) {
    const outB = outA + quarter;
    const outC = outB + quarter;
    const outD = outC + quarter;
    let a = refill(positionA);
    let b = refill(positionB);
    let c = refill(positionC);
    let d = refill(positionD);
    a = decodeOne(a, outA); b = decodeOne(b, outB); c = decodeOne(c, outC); d = decodeOne(d, outD);
    a = decodeOne(a, outA + 1); b = decodeOne(b, outB + 1); c = decodeOne(c, outC + 1); d = decodeOne(d, outD + 1);
    a = decodeOne(a, outA + 2); b = decodeOne(b, outB + 2); c = decodeOne(c, outC + 2); d = decodeOne(d, outD + 2);
    a = decodeOne(a, outA + 3); b = decodeOne(b, outB + 3); c = decodeOne(c, outC + 3); d = decodeOne(d, outD + 3);
    a = decodeOne(a, outA + 4); b = decodeOne(b, outB + 4); c = decodeOne(c, outC + 4); d = decodeOne(d, outD + 4);
    positionA -= ctz(a);
    positionB -= ctz(b);
    positionC -= ctz(c);
    positionD -= ctz(d);
  }
  finishStream(positionA, startA, outA, target + quarter);
  finishStream(positionB, startB, outA + quarter, target + 2 * quarter);
  finishStream(positionC, startC, outA + 2 * quarter, target + 3 * quarter);
  finishStream(positionD, startD, outA + 3 * quarter, target + count);
}
