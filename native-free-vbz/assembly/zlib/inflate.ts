// zlib streams (RFC 1950 and 1951), one or two at a time. The fast loop does nearly all; this takes what it stalls on.
import { corrupt, unsupported } from "../errors";
import { copyMatch } from "../memory";
import { adler32 } from "./adler32";
import { LITERAL_SYMBOLS, openNextBlock } from "./blocks";
import { Code, MAX_CODE_BITS } from "./code";
import { copyWaitingMatches, First, runBoth, runOne, Second } from "./fast-loop";
import { beginOutputs, MATCH_BATCH, Stream, streamAt } from "./stream";
import { DISTANCE_BASES, DISTANCE_SYMBOLS, distanceExtraBits, END_OF_BLOCK } from "./table";

const UNKNOWN_SYMBOL = "the zlib data holds an invalid code";

/** Whether the streams have zlib's header and checksum, or are bare deflate data. */
let wrapped: bool;

function nextBlock(stream: Stream): void {
  if (openNextBlock(stream)) return;
  const trailer = stream.takeBytes(wrapped ? 4 : 0);
  stream.checkOutput();
  if (wrapped && bswap(load<u32>(trailer)) != adler32(stream.outputStart, stream.out)) {
    corrupt("the zlib checksum is wrong");
  }
  if (stream.position != u64(stream.inputEnd) << 3) corrupt("other bytes follow the zlib data");
  stream.finished = true;
}

function open(stream: Stream, source: usize, size: usize): void {
  stream.open(source, size);
  if (wrapped) {
    const header: u32 = bswap(load<u16>(stream.takeBytes(2)));
    if ((header & 0x8f00) != 0x0800 || header % 31) corrupt("the data is not in zlib format");
    if (header & 0x20) unsupported("the zlib data needs a dictionary");
  }
  nextBlock(stream);
}

@inline
function takeSymbol(stream: Stream, code: Code): i32 {
  const bits = u32(stream.peek());
  const length = code.lengthOf(bits);
  stream.position += length;
  if (length > MAX_CODE_BITS) stream.fail(UNKNOWN_SYMBOL);
  return code.symbolOf(bits, length);
}

@inline
function takeMatchSize(stream: Stream, symbol: i32): i32 {
  const index = symbol - END_OF_BLOCK - 1;
  if (index < 8) return 3 + index;
  if (symbol == LITERAL_SYMBOLS - 1) return 258;
  const extraBits = (index >> 2) - 1;
  return 3 + ((4 + (index & 3)) << extraBits) + stream.take(extraBits);
}

/** Decodes one literal, match or end of block, of any kind. */
function decodeCarefully(stream: Stream): void {
  const symbol = takeSymbol(stream, stream.literalCode);
  if (symbol < END_OF_BLOCK) {
    store<u8>(stream.out++, symbol);
    return;
  }
  copyWaitingMatches(stream);
  if (symbol == END_OF_BLOCK) {
    nextBlock(stream);
    return;
  }
  const size = takeMatchSize(stream, symbol);
  const distanceSymbol = takeSymbol(stream, stream.distanceCode);
  if (symbol >= LITERAL_SYMBOLS || distanceSymbol >= DISTANCE_SYMBOLS) stream.fail(UNKNOWN_SYMBOL);
  const distance: usize = stream.take(distanceExtraBits(distanceSymbol)) + load<u16>(2 * distanceSymbol, DISTANCE_BASES);
  if (distance > stream.out - stream.outputStart) stream.fail("a zlib match points before the start of the data");
  copyMatch(stream.out, distance, size);
  stream.out += size;
}

/** Makes it safe to run the fast loop. */
@inline
function prepare(stream: Stream): void {
  stream.checkInput();
  const full = !stream.hasRoom(0);
  if (full || stream.nextMatch - stream.matches >= usize(8 * MATCH_BATCH)) copyWaitingMatches(stream);
  if (full) stream.grow(0);
}

function finishAlone<Which>(stream: Stream): void {
  while (!stream.finished) {
    prepare(stream);
    if (runOne<Which>()) decodeCarefully(stream);
  }
}

export function inflateZlib(source: usize, size: usize, free: usize, limit: usize): void {
  wrapped = true;
  beginOutputs(free, limit);
  open(streamAt(0), source, size);
  finishAlone<First>(streamAt(0));
}

export function inflatePair(
  isWrapped: bool, sourceA: usize, sizeA: usize, sourceB: usize, sizeB: usize, free: usize, limit: usize,
): void {
  const a = streamAt(0), b = streamAt(1);
  wrapped = isWrapped;
  beginOutputs(free, limit);
  open(a, sourceA, sizeA);
  open(b, sourceB, sizeB);
  while (!a.finished && !b.finished) {
    prepare(a);
    prepare(b);
    const stalled = runBoth();
    if (stalled >= 0) decodeCarefully(streamAt(stalled));
  }
  finishAlone<First>(a);
  finishAlone<Second>(b);
}

export function inflatedAddress(index: i32): usize {
  return streamAt(index).outputStart;
}

export function inflatedSize(index: i32): usize {
  return streamAt(index).out - streamAt(index).outputStart;
}
