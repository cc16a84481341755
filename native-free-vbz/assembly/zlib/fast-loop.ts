// Compressed signal is literals with a short match every ten or so, in no order that a processor could predict. So this
// loop treats both alike, with no branch: a step writes two bytes, notes its place in the list of matches, and moves the
// list on only if it was one. The gaps that matches leave are filled later, by `copyWaitingMatches`.
import { MAX_ROUNDS, Stream, STREAM_BYTES, streamAt, STREAMS, TABLE, TABLE_BITS } from "./stream";
import { DISTANCE_BASES, Entry } from "./table";

/** Types stand for the two streams, since only a type argument can make a table's address a constant of the code. */
export type First = u8;
export type Second = u16;

/** Bits are held two places up, so that masking them gives an entry's offset. */
const INDEX_MASK: u32 = (4 << TABLE_BITS) - 4;

@inline
function field<Which, T>(index: usize, name: Entry): u32 {
  return name == Entry.BitsRead ? load<T>(index, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE)
    : name == Entry.BytesWritten ? load<T>(index, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE + 1)
    : load<T>(index, STREAMS + (sizeof<Which>() - 1) * STREAM_BYTES + TABLE + 2);
}

/** Three steps on one load of input. Returns false if the stream needs the careful decoder. */
@inline
function round<Which>(): bool {
  const stream = streamAt(sizeof<Which>() - 1);
  const position = stream.position - 2;
  // The zeros above the marker count the bits read.
  let bits = (load<u64>(usize(position >> 3)) | (u64(1) << 63)) >> (position & 7);
  let out = stream.out;
  let match = stream.nextMatch;
  let index: u32, written: u32;

  index = u32(bits) & INDEX_MASK;
  store<u32>(match, u32(bits));
  store<u32>(match, out, 4);
  store<u16>(out, field<Which, u16>(index, Entry.Literals));
  out += written = field<Which, u8>(index, Entry.BytesWritten);
  match += (written + 5) & 8;
  bits >>= field<Which, u8>(index, Entry.BitsRead);

  index = u32(bits) & INDEX_MASK;
  store<u32>(match, u32(bits));
  store<u32>(match, out, 4);
  store<u16>(out, field<Which, u16>(index, Entry.Literals));
  out += written = field<Which, u8>(index, Entry.BytesWritten);
  match += (written + 5) & 8;
  bits >>= field<Which, u8>(index, Entry.BitsRead);

  index = u32(bits) & INDEX_MASK;
  store<u32>(match, u32(bits));
  store<u32>(match, out, 4);
  store<u16>(out, field<Which, u16>(index, Entry.Literals));
  out += written = field<Which, u8>(index, Entry.BytesWritten);
  match += (written + 5) & 8;
  bits >>= field<Which, u8>(index, Entry.BitsRead);

  // Three far matches in a row can need more bits than were loaded. Then the round does not count.
  if (bits < 4) return false;
  stream.position = (position & ~7) + clz(bits) + 2;
  stream.out = out;
  stream.nextMatch = match;
  return written != 0;
}

/** Runs until a stream stalls, and returns its index, or -1 after the most rounds allowed. */
export function runBoth(): i32 {
  for (let left = MAX_ROUNDS; left; left--) {
    if (!round<First>()) return 0;
    if (!round<Second>()) return 1;
  }
  return -1;
}

/** Tells whether the stream stalled. */
export function runOne<Which>(): bool {
  for (let left = MAX_ROUNDS; left; left--) if (!round<Which>()) return true;
  return false;
}

/** Fills the gaps, exactly, since the literals after them are in place. */
export function copyWaitingMatches(stream: Stream): void {
  const table = stream.table;
  const start = stream.outputStart;
  for (let match = stream.matches, end = stream.nextMatch; match < end; match += 8) {
    const bits = load<u32>(match);
    const target = load<u32>(match, 4);
    const entry = table + (bits & INDEX_MASK);
    const extra = ((bits >> 2) & ((1 << u32(load<u8>(entry, Entry.BitsRead))) - 1)) >> load<u8>(entry, Entry.CodeBits);
    const distance = extra + load<u16>(2 * u32(load<u8>(entry, Entry.DistanceSymbol)), DISTANCE_BASES);
    if (distance > target - start) stream.fail("a zlib match points before the start of the data");
    const source = target - distance;
    const last = u32(load<u8>(entry, Entry.BytesWritten)) - 2;
    store<u16>(target, load<u16>(source));
    store<u16>(target + (last >> 1), load<u16>(source + (last >> 1)));
    store<u16>(target + last, load<u16>(source + last));
  }
  stream.nextMatch = stream.matches;
}
