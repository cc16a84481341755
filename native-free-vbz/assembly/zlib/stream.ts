// The state of one zlib stream. There are two, at fixed addresses, so that the fast loop needs no register for them.
import { corrupt, unsupported } from "../errors";
import { reserve } from "../memory";
import { Code, CODE_BYTES } from "./code";

export const TABLE_BITS = 12;
/** The fast loop returns after this many rounds, to have its bounds checked. */
export const MAX_ROUNDS = 256;
export const STEPS_PER_ROUND = 3;
export const LONGEST_SHORT_MATCH = 6;
/** Matches are put off until about this many wait. */
export const MATCH_BATCH = 64;

/** What one call of the fast loop and then one match can write, with room to overshoot. */
const OUTPUT_ROOM: usize = MAX_ROUNDS * STEPS_PER_ROUND * LONGEST_SHORT_MATCH + 512;

// What follows a stream's fields.
const LITERAL_CODE = 64;
const DISTANCE_CODE = LITERAL_CODE + CODE_BYTES;
export const TABLE = DISTANCE_CODE + CODE_BYTES;
const MATCHES = TABLE + (4 << TABLE_BITS);
export const STREAM_BYTES = MATCHES + 8 * (MATCH_BATCH + MAX_ROUNDS * STEPS_PER_ROUND + 8);
export const STREAMS = memory.data(2 * STREAM_BYTES, 64);

let freeMemory: usize, sizeLimit: usize;

export function beginOutputs(free: usize, limit: usize): void {
  freeMemory = free;
  sizeLimit = limit;
}

@inline
export function streamAt(index: i32): Stream {
  return changetype<Stream>(STREAMS + index * STREAM_BYTES);
}

@unmanaged
export class Stream {
  /** The address, in bits, of the next unread bit. */
  position: u64;
  inputEnd: usize;
  outputStart: usize;
  out: usize;
  outputEnd: usize;
  /** The end of the list of waiting matches. */
  nextMatch: usize;
  inLastBlock: bool;
  finished: bool;

  @inline get literalCode(): Code { return changetype<Code>(changetype<usize>(this) + LITERAL_CODE); }
  @inline get distanceCode(): Code { return changetype<Code>(changetype<usize>(this) + DISTANCE_CODE); }
  @inline get table(): usize { return changetype<usize>(this) + TABLE; }
  @inline get matches(): usize { return changetype<usize>(this) + MATCHES; }

  open(source: usize, size: usize): void {
    this.position = u64(source) << 3;
    this.inputEnd = source + size;
    this.outputStart = this.out = this.outputEnd = freeMemory;
    this.nextMatch = this.matches;
    this.inLastBlock = this.finished = false;
    this.grow(2 * size);
  }

  /** The next 57 bits or more. */
  @inline
  peek(): u64 {
    return load<u64>(usize(this.position >> 3)) >> (this.position & 7);
  }

  @inline
  take(count: i32): i32 {
    const bits = i32(this.peek()) & ((1 << count) - 1);
    this.position += count;
    return bits;
  }

  /** Steps over whole bytes, from the next byte border, and returns their address. */
  takeBytes(size: usize): usize {
    const start = usize((this.position + 7) >> 3);
    this.position = u64(start + size) << 3;
    this.checkInput();
    return start;
  }

  @inline
  checkInput(): void {
    if (this.position > u64(this.inputEnd) << 3) corrupt("the zlib data is cut short");
  }

  /** What lies beyond the input is rubbish, so an error found there means only that the input is too short. */
  fail(message: string): void {
    this.checkInput();
    corrupt(message);
  }

  @inline
  hasRoom(size: usize): bool {
    return this.out + size + OUTPUT_ROOM <= this.outputEnd;
  }

  checkOutput(): void {
    if (this.out - this.outputStart > sizeLimit) unsupported("the zlib data inflates to more than the size limit of a block");
  }

  /** Makes room for `size` bytes and more. An output that is not the last in memory moves, so no match may be waiting. */
  grow(size: usize): void {
    this.checkOutput();
    const written = this.out - this.outputStart;
    const start = this.outputEnd == freeMemory ? this.outputStart : freeMemory;
    const capacity = (min(2 * written + size, sizeLimit + 0xffff) + 2 * OUTPUT_ROOM) & ~63;
    reserve(start, capacity);
    if (start != this.outputStart) memory.copy(start, this.outputStart, written);
    this.outputStart = start;
    this.out = start + written;
    this.outputEnd = freeMemory = start + capacity;
  }
}
