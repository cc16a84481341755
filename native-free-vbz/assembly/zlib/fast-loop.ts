// Compressed signal is literals with a short match every ten or so, in no order that a processor could predict. So this
// loop treats both alike, with no branch: a step writes two bytes, notes its place in the list of matches, and moves the
// list on only if it was one. The gaps that matches leave are filled later, by `copyWaitingMatches`.
import { corrupt } from "../errors";
import { MAX_ROUNDS, Stream, STREAM_BYTES, streamAt, STREAMS, TABLE, TABLE_BITS } from "./stream";
import { DISTANCE_BASES, Entry } from "./table";

/** Types stand for the two streams, since only a type argument can make a table's address a constant of the code. */
export type First = u8;
export type Second = u16;

/** Bits are loaded from this far before the position, so that masking them gives an entry's offset. */
const LEAD = 2;
const OFFSET_MASK: u32 = ((1 << TABLE_BITS) - 1) << LEAD;

/** Writes what `bits` begin with, and returns how many bytes that stands for. */
@inline
function write<Which>(bits: u64, out: usize, match: usize): u32 {
  const offset = u32(bits) & OFFSET_MASK;
  store<u32>(match, u32(bits));
  store<u32>(match, out, 4);
  store<u16>(out, load<u16>(offset, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE + Entry.Literals));
  return load<u8>(offset, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE + Entry.BytesWritten);
}

@inline
function skip<Which>(bits: u64): u64 {
  return bits >> load<u8>(u32(bits) & OFFSET_MASK, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE);
}

/** The size of a list entry for 3 to 10 bytes, which is a match, and otherwise zero. */
@inline
function listStep(written: u32): u32 {
  return (written + 5) & 8;
}

/** Three steps on one load of input, from `from` = position - LEAD. Returns the next such place, or 0 to stop. */
@inline
function round<Which>(from: u64): u64 {
  const stream = streamAt(sizeof<Which>() - 1);
  // The zeros above the marker count the bits read.
  let bits = (load<u64>(usize(from >> 3)) | (u64(1) << 63)) >> (from & 7);
  let out = stream.out, match = stream.nextMatch, written: u32;
  out += written = write<Which>(bits, out, match); match += listStep(written); bits = skip<Which>(bits);
  out += written = write<Which>(bits, out, match); match += listStep(written); bits = skip<Which>(bits);
  out += written = write<Which>(bits, out, match); match += listStep(written); bits = skip<Which>(bits);
  // Three far matches in a row can need more bits than were loaded. Then the round does not count.
  if (bits < 1 << LEAD) return 0;
  from = (from & ~7) + clz(bits);
  stream.position = from + LEAD;
  stream.out = out;
  stream.nextMatch = match;
  if (!written) return 0;
  return from;
}

/** Runs until a stream needs the careful decoder, and returns its index, or -1 after the most rounds allowed. */
export function runBoth(): i32 {
  let first = streamAt(0).position - LEAD, second = streamAt(1).position - LEAD;
  let left = MAX_ROUNDS;
  do {
    if (!(first = round<First>(first))) return 0;
    if (!(second = round<Second>(second))) return 1;
  } while (--left);
  return -1;
}

/** Tells whether the stream needs the careful decoder. */
export function runOne<Which>(): bool {
  let from = streamAt(sizeof<Which>() - 1).position - LEAD;
  for (let left = MAX_ROUNDS; left; left--) if (!(from = round<Which>(from))) return true;
  return false;
}

/** Fills the gaps, exactly, since the literals after them are in place. */
export function copyWaitingMatches(stream: Stream): void {
  stream.checkInput();
  const table = stream.table;
  const start = stream.outputStart;
  for (let match = stream.matches, end = stream.nextMatch; match < end; match += 8) {
    const bits = load<u32>(match);
    const target = load<u32>(match, 4);
    const entry = table + (bits & OFFSET_MASK);
    const step = (bits >> LEAD) & ~(-1 << u32(load<u8>(entry, Entry.BitsRead)));
    const base = load<u16>(load<u8>(entry, Entry.DistanceOffset), DISTANCE_BASES);
    const distance = (step >> load<u8>(entry, Entry.CodeBits)) + base;
    if (distance > target - start) corrupt("a zlib match points before the start of the data");
    const source = target - distance;
    const last = u32(load<u8>(entry, Entry.BytesWritten)) - 2;
    store<u16>(target, load<u16>(source));
    store<u16>(target + (last >> 1), load<u16>(source + (last >> 1)));
    store<u16>(target + last, load<u16>(source + last));
  }
  stream.nextMatch = stream.matches;
}
