// Finite State Entropy tables (RFC 8878, 4.1).
import { corrupt } from "../errors";
import { bitsAt, highestBit } from "./bits";

@unmanaged
export class FseState {
  /** The next state is this plus `bits` bits of the stream. */
  base: u16;
  bits: u8;
  symbol: u8;
}

const MAX_LOG = 9;
const MAX_SYMBOLS = 64;
const COUNTS = memory.data(2 * MAX_SYMBOLS, 16);
const NEXT_RANK = memory.data(2 * MAX_SYMBOLS, 16);

export const FSE_TABLE_BYTES = 4 + (4 << MAX_LOG);

@unmanaged
export class FseTable {
  /** The table's 2^log states follow this field. It is negative while there is no table. */
  log: i32;

  @inline
  state(index: u32): FseState {
    return changetype<FseState>(changetype<usize>(this) + 4 + (index << 2));
  }

  /** A table of one symbol, which costs no bits. */
  buildConstant(symbol: u8): void {
    this.log = 0;
    const state = this.state(0);
    state.base = 0;
    state.bits = 0;
    state.symbol = symbol;
  }

  /** `counts` holds an i16 a symbol, which add up to 2^log; -1 stands for a rare symbol that takes one state. */
  build(counts: usize, symbols: i32, log: i32): void {
    this.log = log;
    const size = 1 << log;
    let firstRare = size;
    for (let symbol = 0; symbol < symbols; symbol++) {
      const count: i32 = load<i16>(counts + 2 * symbol);
      if (count < 0) this.state(--firstRare).symbol = u8(symbol);
      store<u16>(NEXT_RANK + 2 * symbol, abs(count));
    }
    const stride = (size >> 1) + (size >> 3) + 3;
    for (let symbol = 0, index = 0; symbol < symbols; symbol++) {
      for (let left: i32 = load<i16>(counts + 2 * symbol); left > 0; left--) {
        this.state(index).symbol = u8(symbol);
        do index = (index + stride) & (size - 1);
        while (index >= firstRare);
      }
    }
    for (let index = 0; index < size; index++) {
      const state = this.state(index);
      const slot = NEXT_RANK + 2 * usize(state.symbol);
      const rank: i32 = load<u16>(slot);
      store<u16>(slot, rank + 1);
      const bits = log - highestBit(rank);
      state.bits = u8(bits);
      state.base = u16((rank << bits) - size);
    }
  }

  /** Builds the table from its description, and returns the address after that. */
  read(start: usize, end: usize, maxSymbol: i32, maxLog: i32): usize {
    const log: i32 = 5 + bitsAt(start, 0, 4);
    if (log > maxLog) corrupt("a zstd entropy table is too large");
    let position = 4;
    let symbols = 0;
    for (let left = 1 << log; left > 0; ) {
      if (symbols > maxSymbol) corrupt("a zstd entropy table has too many symbols");
      // Values run from 0 to left + 1, and the smallest take one bit less.
      const width = highestBit(left + 1);
      const shortValues = (2 << width) - 2 - left;
      let value: i32 = bitsAt(start, position, width);
      position += width;
      if (value >= shortValues && bitsAt(start, position++, 1)) value += (1 << width) - shortValues;
      store<i16>(COUNTS + 2 * symbols++, value - 1);
      left -= abs(value - 1);
      for (let more = value == 1; more; position += 2) {
        const zeros: i32 = bitsAt(start, position, 2);
        if (symbols + zeros > maxSymbol) corrupt("a zstd entropy table has too many symbols");
        store<u64>(COUNTS + 2 * symbols, 0);
        symbols += zeros;
        more = zeros == 3;
      }
    }
    const next = start + ((position + 7) >> 3);
    if (next > end) corrupt("a zstd entropy table is cut short");
    this.build(COUNTS, symbols, log);
    return next;
  }
}
