// A canonical Huffman code (RFC 1951, 3.2.2): its symbols in order of their codes, and a way to decode without a table.

export const MAX_CODE_BITS = 15;
const MAX_SYMBOLS = 288;
export const CODE_BYTES = 4 * 64 + 4 * MAX_SYMBOLS;

const REVERSED_BYTES = memory.data(256);
for (let byte = 1; byte < 256; byte++) {
  store<u8>(byte, (load<u8>(byte >> 1, REVERSED_BYTES) >> 1) | ((byte & 1) << 7), REVERSED_BYTES);
}

/** The low 15 bits in reverse order. Streams hold a code's highest bit first, in their lowest place. */
@inline
function reverse(bits: u32): i32 {
  return (i32(load<u8>(bits & 255, REVERSED_BYTES)) << 7) | (load<u8>((bits >> 8) & 255, REVERSED_BYTES) >> 1);
}

// A code's parts. By length, as i16: the last code in use, padded to 15 bits; the first rank; the rank less the code;
// and the rank after the last symbol that is a byte.
const LAST_CODES = 0, FIRST_RANKS = 64, RANK_OFFSETS = 128, BYTE_ENDS = 192;
/** By rank, as u16: the symbol, then its code in stream order. */
const RANKED = 256;

/** While building, by length, as u32: first a count, then the next rank and, in the upper half, the next code. */
const NEXT = memory.data(4 * 16, 16);

@unmanaged
export class Code {
  /** Ranks from this up to that of `length + 1` have codes of this length. */
  @inline
  firstRank(length: i32): i32 {
    return load<u16>(changetype<usize>(this) + 2 * length, FIRST_RANKS);
  }

  @inline
  byteEnd(length: i32): i32 {
    return load<u16>(changetype<usize>(this) + 2 * length, BYTE_ENDS);
  }

  @inline
  symbol(rank: i32): i32 {
    return load<u16>(changetype<usize>(this) + 4 * rank, RANKED);
  }

  @inline
  bits(rank: i32): i32 {
    return load<u16>(changetype<usize>(this) + 4 * rank, RANKED + 2);
  }

  /** The length of the code that starts `bits`, or 16 if none does. */
  @inline
  lengthOf(bits: u32): i32 {
    const code = i16x8.splat(i16(reverse(bits)));
    const short = i16x8.gt_s(code, v128.load(changetype<usize>(this), LAST_CODES));
    const long = i16x8.gt_s(code, v128.load(changetype<usize>(this), LAST_CODES + 16));
    return popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(short, long)));
  }

  @inline
  symbolOf(bits: u32, length: i32): i32 {
    const offset: i32 = load<i16>(changetype<usize>(this) + 2 * length, RANK_OFFSETS);
    return this.symbol(offset + (reverse(bits) >> (MAX_CODE_BITS - length)));
  }

  /**
   * `lengths` holds a byte a symbol. Tells whether they make a whole code. Like zlib, it also accepts no code or a lone
   * code of one bit.
   */
  build(lengths: usize, symbols: i32): bool {
    const self = changetype<usize>(this);
    for (let i = 0; i < 4 * 16; i += 16) v128.store(i, i32x4.splat(0), NEXT);
    for (let at = lengths; at < lengths + symbols; at++) {
      const slot = 4 * u32(load<u8>(at));
      store<u32>(slot, load<u32>(slot, NEXT) + 1, NEXT);
    }
    let rank = 0, code = 0;
    store<i16>(self, -1, LAST_CODES);
    for (let length = 1; length <= MAX_CODE_BITS; length++) {
      const padding = MAX_CODE_BITS - length;
      const count = load<i32>(4 * length, NEXT);
      store<u32>(4 * length, rank | (code << 16), NEXT);
      store<i16>(self + 2 * length, rank, FIRST_RANKS);
      store<i16>(self + 2 * length, rank - (code >> padding), RANK_OFFSETS);
      rank += count;
      code += count << padding;
      store<i16>(self + 2 * length, code - 1, LAST_CODES);
    }
    store<i16>(self + 2 * (MAX_CODE_BITS + 1), rank, FIRST_RANKS);
    // Unused symbols rank last, which spares a branch.
    store<u32>(NEXT, rank);
    this.rankSymbols(lengths, 0, min(symbols, 256));
    for (let length = 1; length <= MAX_CODE_BITS; length++) {
      store<u16>(self + 2 * length, load<u16>(4 * length, NEXT), BYTE_ENDS);
    }
    this.rankSymbols(lengths, 256, symbols);
    return code == 1 << MAX_CODE_BITS || (rank <= 1 && rank == this.firstRank(2));
  }

  private rankSymbols(lengths: usize, first: i32, end: i32): void {
    for (let symbol = first; symbol < end; symbol++) {
      const length: u32 = load<u8>(lengths + symbol);
      const next = load<u32>(4 * length, NEXT);
      store<u32>(4 * length, next + 1 + (0x80000000 >>> length), NEXT);
      store<u32>(changetype<usize>(this) + 4 * (next & 0xffff), symbol | (reverse(next >> 16) << 16), RANKED);
    }
  }
}
