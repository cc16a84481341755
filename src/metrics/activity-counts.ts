import { defineColumns, KeyedTable, type TableData } from "./keyed-table.ts";

/** Counts, for each bin, the words of 32 bins that have its bit set. Bytes are counted by value, and unpacked once. */
class BinCounter {
  readonly #binCount: number;
  readonly #byteValues: Uint32Array;

  constructor(binCount: number) {
    this.#binCount = binCount;
    this.#byteValues = new Uint32Array(4 * 256 * Math.ceil(binCount / 32));
  }

  add(word: number, bits: number): void {
    const counts = this.#byteValues;
    const at = 4 * 256 * word;
    counts[at + (bits & 0xff)]++;
    counts[at + 256 + ((bits >> 8) & 0xff)]++;
    counts[at + 512 + ((bits >> 16) & 0xff)]++;
    counts[at + 768 + (bits >>> 24)]++;
  }

  counts(): Uint32Array {
    const counts = new Uint32Array(this.#binCount);
    for (let at = 0; at < this.#byteValues.length; at++) {
      const count = this.#byteValues[at];
      if (count === 0) continue;
      for (let bit = 0; bit < 8; bit++) if ((at >> bit) & 1) counts[8 * (at >> 8) + bit] += count;
    }
    return counts;
  }
}

const ORDINAL = defineColumns({ ordinal: "sum" });

/** Numbers the channels from 0 as they come, and gives each row's. Returns how many there are. */
function numberChannels(keys: Uint32Array, ordinals: Uint32Array): number {
  const known = new KeyedTable(ORDINAL);
  let count = 0;
  for (let row = 0; row < ordinals.length; row++) {
    const at = known.at(keys[2 * row], 0);
    if (known.values[at] === 0) known.values[at] = ++count;
    ordinals[row] = known.values[at] - 1;
  }
  return count;
}

/** How many channels and pores were inside a read at some time in each bin. */
export function countActivity(
  { keys, values }: TableData,
  binCount: number,
): { channels: Uint32Array; pores: Uint32Array } {
  const [channels, pores] = [new BinCounter(binCount), new BinCounter(binCount)];
  const words = Math.ceil(binCount / 32);
  const ordinals = new Uint32Array(values.length);
  const counted = new Int32Array(numberChannels(keys, ordinals) * words);
  for (let row = 0; row < values.length; row++) {
    const word = keys[2 * row + 1] >> 8;
    if (word >= words) continue;
    const bits = values[row] | 0;
    if ((keys[2 * row + 1] & 0xff) !== 0) pores.add(word, bits);
    const at = ordinals[row] * words + word;
    channels.add(word, bits & ~counted[at]);
    counted[at] |= bits;
  }
  return { channels: channels.counts(), pores: pores.counts() };
}
