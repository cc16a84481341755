// Block headers (RFC 1951, 3.2.3 to 3.2.7).
import { Code, CODE_BYTES } from "./code";
import { Stream } from "./stream";
import { buildTable, DISTANCE_SYMBOLS, END_OF_BLOCK } from "./table";

const enum Block { Stored, Fixed, Dynamic }

export const LITERAL_SYMBOLS = 286;

/** The code lengths of both alphabets, with room for a last repeat to overshoot. */
const LENGTHS = memory.data(512, 16);

// Code lengths are themselves in a code, of 19 symbols and at most 7 bits.
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const LENGTH_CODE = memory.data(CODE_BYTES, 16);
const LENGTH_TABLE = memory.data(128);

const BAD_CODE = "a zlib block has an invalid Huffman code";

/** An entry of the table is a symbol above three bits of length. */
function readLengthCode(stream: Stream, count: i32): void {
  memory.fill(LENGTHS, 0, 19);
  for (let i = 0; i < count; i++) store<u8>(load<u8>(i, LENGTH_ORDER), stream.take(3), LENGTHS);
  const code = changetype<Code>(LENGTH_CODE);
  if (!code.build(LENGTHS, 19) || code.firstRank(8) < 2) stream.fail(BAD_CODE);
  for (let length = 1; length < 8; length++) {
    for (let rank = code.firstRank(length); rank < code.firstRank(length + 1); rank++) {
      const entry = (code.symbol(rank) << 3) | length;
      for (let index = code.bits(rank); index < 128; index += 1 << length) store<u8>(index, entry, LENGTH_TABLE);
    }
  }
}

function readLengths(stream: Stream, count: i32): void {
  let filled = 0;
  while (filled < count) {
    const entry: i32 = load<u8>(u32(stream.peek()) & 127, LENGTH_TABLE);
    const symbol = entry >> 3;
    stream.position += entry & 7;
    if (symbol < 16) {
      store<u8>(filled++, symbol, LENGTHS);
      continue;
    }
    if (symbol == 16 && filled == 0) stream.fail(BAD_CODE);
    const repeated = i8x16.splat(symbol == 16 ? load<i8>(filled - 1, LENGTHS) : 0);
    const end = filled + (symbol == 18 ? 11 + stream.take(7) : 3 + stream.take(symbol - 14));
    for (; filled < end; filled += 16) v128.store(filled, repeated, LENGTHS);
    filled = end;
  }
  if (filled != count || load<u8>(LENGTHS + END_OF_BLOCK) == 0) stream.fail(BAD_CODE);
}

function buildCodes(stream: Stream, literals: i32, distances: i32): void {
  if (!stream.literalCode.build(LENGTHS, literals)) stream.fail(BAD_CODE);
  if (!stream.distanceCode.build(LENGTHS + literals, distances)) stream.fail(BAD_CODE);
  buildTable(stream.table, stream.literalCode, stream.distanceCode);
}

function useFixedCodes(stream: Stream): void {
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  buildCodes(stream, 288, 32);
}

function readDynamicCodes(stream: Stream): void {
  const literals = 257 + stream.take(5);
  const distances = 1 + stream.take(5);
  if (literals > LITERAL_SYMBOLS || distances > DISTANCE_SYMBOLS) stream.fail(BAD_CODE);
  readLengthCode(stream, 4 + stream.take(4));
  readLengths(stream, literals + distances);
  buildCodes(stream, literals, distances);
}

function copyStoredBlock(stream: Stream): void {
  const header = stream.takeBytes(4);
  const size: usize = load<u16>(header);
  if ((size ^ load<u16>(header, 2)) != 0xffff) stream.fail("a stored zlib block has an invalid length");
  const content = stream.takeBytes(size);
  if (!stream.hasRoom(size)) stream.grow(size);
  memory.copy(stream.out, content, size);
  stream.out += size;
}

/** Moves to the symbols of the next coded block, and tells whether there is one. No match may be waiting. */
export function openNextBlock(stream: Stream): bool {
  while (!stream.inLastBlock) {
    stream.inLastBlock = stream.take(1) != 0;
    const kind = stream.take(2);
    if (kind == Block.Stored) copyStoredBlock(stream);
    else {
      if (kind == Block.Fixed) useFixedCodes(stream);
      else if (kind == Block.Dynamic) readDynamicCodes(stream);
      else stream.fail("a zlib block is of an unknown type");
      return true;
    }
  }
  return false;
}
