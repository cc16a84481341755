// Decodes eight stretches of Huffman codes side by side. Each symbol waits for the one before it, so the lanes take turns,
// and the processor overlaps their waits.
//
// A lane's state is the address of a 64-bit word, and that word's unread bits, highest first, above a marker bit. The
// zeros below the marker count the bits read. Outside this file the state is a position, which counts bits from the
// start of memory and falls as they are read.
import { CODE_LENGTHS, CODE_SYMBOLS, MAX_CODE_BITS } from "./huffman-table";

/** A refill gives at least 56 bits, which hold this many of the longest codes. */
export const CODES_PER_STEP: usize = 5;
/** A quarter of the largest block, and enough to keep the lanes apart in the processor's cache. */
const LANE_BYTES = (32 << 10) + 320;

// Fixed addresses take no registers, of which V8 has barely enough for the eight lanes' bits.
const A = memory.data(8 * LANE_BYTES, 64), B = A + LANE_BYTES, C = B + LANE_BYTES, D = C + LANE_BYTES;
const E = D + LANE_BYTES, F = E + LANE_BYTES, G = F + LANE_BYTES, H = G + LANE_BYTES;
const WORDS = memory.data(8 * 4, 64);
const BITS = memory.data(8 * 8, 64);

@inline
export function laneSymbols(lane: usize): usize {
  return A + lane * LANE_BYTES;
}

@inline
function bitsOf(lane: usize): u64 {
  return load<u64>(BITS + 8 * lane);
}

@inline
function keepBits(lane: usize, bits: u64): void {
  store<u64>(BITS + 8 * lane, bits);
}

@inline
export function lanePosition(lane: usize): u64 {
  return 8 * u64(load<usize>(WORDS + 4 * lane)) + 64 - ctz(bitsOf(lane));
}

/** The word whose highest byte holds the bit below a position. */
@inline
function wordAt(position: u64): usize {
  return usize((position - 57) >> 3);
}

@inline
export function moveLane(lane: usize, position: u64): void {
  store<usize>(WORDS + 4 * lane, wordAt(position));
  keepBits(lane, u64(1) << ((0 - position) & 7));
}

/** The index in the tables of the code that the bits begin with. */
@inline
function codeOf(bits: u64): usize {
  return usize(bits >> (64 - MAX_CODE_BITS));
}

@inline
export function codeAt(position: u64): usize {
  return codeOf(load<u64>(wordAt(position)) << ((0 - position) & 7));
}

@inline
function refill(lane: usize, bits: u64): u64 {
  const bitsRead = u32(ctz(bits));
  const word = load<usize>(WORDS + 4 * lane) - (bitsRead >> 3);
  store<usize>(WORDS + 4 * lane, word);
  return (load<u64>(word) | 1) << (bitsRead & 7);
}

@inline
function symbol(bits: u64): u8 {
  return load<u8>(codeOf(bits), CODE_SYMBOLS);
}

@inline
function after(bits: u64): u64 {
  return bits << load<u8>(codeOf(bits), CODE_LENGTHS);
}

/** Decodes symbols `[at, end)` of every lane, which is a whole number of steps. */
export function decodeLanes(at: usize, end: usize): void {
  let a = bitsOf(0), b = bitsOf(1), c = bitsOf(2), d = bitsOf(3);
  let e = bitsOf(4), f = bitsOf(5), g = bitsOf(6), h = bitsOf(7);
  // Two symbols a turn halve what V8 moves between registers and the stack.
  for (; at < end; at += CODES_PER_STEP) {
    a = refill(0, a); store<u8>(at, symbol(a), A + 0); a = after(a);
    b = refill(1, b); store<u8>(at, symbol(b), B + 0); b = after(b);
    c = refill(2, c); store<u8>(at, symbol(c), C + 0); c = after(c);
    d = refill(3, d); store<u8>(at, symbol(d), D + 0); d = after(d);
    e = refill(4, e); store<u8>(at, symbol(e), E + 0); e = after(e);
    f = refill(5, f); store<u8>(at, symbol(f), F + 0); f = after(f);
    g = refill(6, g); store<u8>(at, symbol(g), G + 0); g = after(g);
    h = refill(7, h); store<u8>(at, symbol(h), H + 0); h = after(h);

    store<u8>(at, symbol(a), A + 1); a = after(a); store<u8>(at, symbol(a), A + 2); a = after(a);
    store<u8>(at, symbol(b), B + 1); b = after(b); store<u8>(at, symbol(b), B + 2); b = after(b);
    store<u8>(at, symbol(c), C + 1); c = after(c); store<u8>(at, symbol(c), C + 2); c = after(c);
    store<u8>(at, symbol(d), D + 1); d = after(d); store<u8>(at, symbol(d), D + 2); d = after(d);
    store<u8>(at, symbol(e), E + 1); e = after(e); store<u8>(at, symbol(e), E + 2); e = after(e);
    store<u8>(at, symbol(f), F + 1); f = after(f); store<u8>(at, symbol(f), F + 2); f = after(f);
    store<u8>(at, symbol(g), G + 1); g = after(g); store<u8>(at, symbol(g), G + 2); g = after(g);
    store<u8>(at, symbol(h), H + 1); h = after(h); store<u8>(at, symbol(h), H + 2); h = after(h);

    store<u8>(at, symbol(a), A + 3); a = after(a); store<u8>(at, symbol(a), A + 4); a = after(a);
    store<u8>(at, symbol(b), B + 3); b = after(b); store<u8>(at, symbol(b), B + 4); b = after(b);
    store<u8>(at, symbol(c), C + 3); c = after(c); store<u8>(at, symbol(c), C + 4); c = after(c);
    store<u8>(at, symbol(d), D + 3); d = after(d); store<u8>(at, symbol(d), D + 4); d = after(d);
    store<u8>(at, symbol(e), E + 3); e = after(e); store<u8>(at, symbol(e), E + 4); e = after(e);
    store<u8>(at, symbol(f), F + 3); f = after(f); store<u8>(at, symbol(f), F + 4); f = after(f);
    store<u8>(at, symbol(g), G + 3); g = after(g); store<u8>(at, symbol(g), G + 4); g = after(g);
    store<u8>(at, symbol(h), H + 3); h = after(h); store<u8>(at, symbol(h), H + 4); h = after(h);
  }
  keepBits(0, a); keepBits(1, b); keepBits(2, c); keepBits(3, d);
  keepBits(4, e); keepBits(5, f); keepBits(6, g); keepBits(7, h);
}
