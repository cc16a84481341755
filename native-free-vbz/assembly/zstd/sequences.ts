// A block's sequences: each copies some literals, then a match (RFC 8878, 3.1.1.3.2 to 3.1.1.5).
import { corrupt } from "../errors";
import { copyMatch, copyWide } from "../memory";
import { backwardStreamBits, bitsAt, highBits, wordBelow } from "./bits";
import { FSE_TABLE_BYTES, FseTable } from "./fse";

const enum Mode { Predefined, Constant, Described, Repeated }

const LITERAL_TABLE = memory.data(FSE_TABLE_BYTES, 16);
const OFFSET_TABLE = memory.data(FSE_TABLE_BYTES, 16);
const MATCH_TABLE = memory.data(FSE_TABLE_BYTES, 16);

const LITERAL_EXTRA_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_EXTRA_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const LITERAL_BASES = memory.data(4 * 36, 4);
const MATCH_BASES = memory.data(4 * 53, 4);

/** Each code's lengths begin where those of the one before end. */
function fillBases(bases: usize, extraBits: usize, codes: i32, base: u32): void {
  for (let code = 0; code < codes; code++) {
    store<u32>(bases + 4 * code, base);
    base += 1 << u32(load<u8>(extraBits + code));
  }
}
fillBases(LITERAL_BASES, LITERAL_EXTRA_BITS, 36, 0);
fillBases(MATCH_BASES, MATCH_EXTRA_BITS, 53, 3);

const PREDEFINED_LITERALS = memory.data(FSE_TABLE_BYTES, 16);
const PREDEFINED_OFFSETS = memory.data(FSE_TABLE_BYTES, 16);
const PREDEFINED_MATCHES = memory.data(FSE_TABLE_BYTES, 16);
changetype<FseTable>(PREDEFINED_LITERALS).build(memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]), 36, 6);
changetype<FseTable>(PREDEFINED_OFFSETS).build(memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]), 29, 5);
changetype<FseTable>(PREDEFINED_MATCHES).build(memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]), 53, 6);

let recent1: u32, recent2: u32, recent3: u32;

export function resetSequences(): void {
  changetype<FseTable>(LITERAL_TABLE).log = -1;
  changetype<FseTable>(OFFSET_TABLE).log = -1;
  changetype<FseTable>(MATCH_TABLE).log = -1;
  recent1 = 1;
  recent2 = 4;
  recent3 = 8;
}

/** Sets up one of the three tables, and returns the address after its description. */
function selectTable(
  address: usize, predefined: usize, maxSymbol: i32, maxLog: i32, mode: i32, start: usize, end: usize,
): usize {
  const table = changetype<FseTable>(address);
  if (mode == Mode.Described) return table.read(start, end, maxSymbol, maxLog);
  if (mode == Mode.Predefined) copyWide(address, predefined, 4 + (4 << changetype<FseTable>(predefined).log));
  else if (mode == Mode.Constant) {
    if (i32(load<u8>(start)) > maxSymbol) corrupt("a zstd block uses an unknown length or offset code");
    table.buildConstant(load<u8>(start++));
  } else if (table.log < 0) corrupt("a zstd block reuses an entropy table that was never given");
  return start;
}

/** Values 1 to 3 name a recent distance. The one used moves to the front. */
@inline
function resolveDistance(value: u32, literalLength: u32): u32 {
  const rank = value - u32(literalLength != 0);
  const recent = select(select(recent1, recent2, rank == 0), select(recent3, recent1 - 1, rank == 2), rank < 2);
  const distance = select(value - 3, recent, value > 3);
  recent3 = select(recent2, recent3, rank > 1);
  recent2 = select(recent1, recent2, rank > 0);
  recent1 = distance;
  return distance;
}

/** Writes the block's output and returns its end. Matches may add up to `matchRoom` bytes. */
export function executeSequences(
  start: usize, end: usize, literals: usize, literalsLeft: usize, frameOutput: usize, out: usize, matchRoom: usize,
): usize {
  let count: i32 = load<u8>(start++);
  if (count == 255) {
    count = 0x7f00 + load<u16>(start);
    start += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + load<u8>(start++);

  let position = i32(end - start);
  if (count > 0) {
    const modes: i32 = load<u8>(start++);
    if (modes & 3) corrupt("a zstd block sets reserved bits");
    start = selectTable(LITERAL_TABLE, PREDEFINED_LITERALS, 35, 9, modes >> 6, start, end);
    start = selectTable(OFFSET_TABLE, PREDEFINED_OFFSETS, 31, 8, (modes >> 4) & 3, start, end);
    start = selectTable(MATCH_TABLE, PREDEFINED_MATCHES, 52, 9, (modes >> 2) & 3, start, end);
    position = backwardStreamBits(start, end);

    const literalTable = changetype<FseTable>(LITERAL_TABLE);
    const offsetTable = changetype<FseTable>(OFFSET_TABLE);
    const matchTable = changetype<FseTable>(MATCH_TABLE);
    let literal = literalTable.state(bitsAt(start, (position -= literalTable.log), literalTable.log));
    let offset = offsetTable.state(bitsAt(start, (position -= offsetTable.log), offsetTable.log));
    let match = matchTable.state(bitsAt(start, (position -= matchTable.log), matchTable.log));
    while (true) {
      const offsetBits: i32 = offset.symbol;
      const matchCode: usize = match.symbol;
      const literalCode: usize = literal.symbol;
      const matchBits: i32 = load<u8>(matchCode, MATCH_EXTRA_BITS);
      const literalBits: i32 = load<u8>(literalCode, LITERAL_EXTRA_BITS);
      const offsetValue = u32(1 << offsetBits) + bitsAt(start, (position -= offsetBits), offsetBits);
      const lengths = wordBelow(start, position);
      const matchLength = load<u32>(4 * matchCode, MATCH_BASES) + highBits(lengths, matchBits);
      const literalLength = load<u32>(4 * literalCode, LITERAL_BASES) + highBits(lengths << matchBits, literalBits);
      position -= matchBits + literalBits;
      if (position < 0 || literalLength > literalsLeft || matchLength > matchRoom) {
        corrupt("a zstd block's sequences run past their data");
      }

      // The next states are looked up before the copies, whose branches the processor often mistakes.
      if (--count > 0) {
        const states = wordBelow(start, position);
        const afterLiteral: i32 = literal.bits, afterMatch = afterLiteral + match.bits;
        position -= afterMatch + offset.bits;
        literal = literalTable.state(literal.base + highBits(states, literal.bits));
        match = matchTable.state(match.base + highBits(states << afterLiteral, match.bits));
        offset = offsetTable.state(offset.base + highBits(states << afterMatch, offset.bits));
      }

      copyWide(out, literals, literalLength);
      out += literalLength;
      literals += literalLength;
      literalsLeft -= literalLength;
      const distance = resolveDistance(offsetValue, literalLength);
      if (distance - 1 >= out - frameOutput) corrupt("a zstd match points before the start of the data");
      copyMatch(out, distance, matchLength);
      out += matchLength;
      matchRoom -= matchLength;

      if (count == 0) break;
    }
  }
  if (position != 0) corrupt("a zstd block's sequences do not fill their section exactly");
  copyWide(out, literals, literalsLeft);
  return out + literalsLeft;
}
