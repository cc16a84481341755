import { ACTIVITY } from "./activity.ts";
import { KeyedTable, type TableData } from "./keyed-table.ts";

/** Counts, for each bin, the words of 32 bins that have its bit set. Bytes are counted by value, and unpacked once. */
class BinCounter {
  readonly #binCount: number;
  readonly #byteValues: Uint32Array;

  constructor(binCount: number) {
    this.#binCount = binCount;
    this.#byteValues = new Uint32Array(256 * Math.ceil(binCount / 8));
  }

  add(word: number, bits: number): void {
    for (let byte = 0; byte < 4; byte++) this.#byteValues[256 * (4 * word + byte) + ((bits >>> (8 * byte)) & 0xff)]++;
  }

  counts(): Uint32Array {
    const counts = new Uint32Array(this.#binCount);
    for (let bin = 0; bin < counts.length; bin++) {
      for (let value = 1; value < 256; value++) {
        if ((value >> (bin & 7)) & 1) counts[bin] += this.#byteValues[256 * (bin >> 3) + value];
      }
    }
    return counts;
  }
}

/** Chains the rows of each word of 32 bins together. A link is a row plus 1, and 0 ends the chain. */
function chainRows(keys: Uint32Array, firstLinks: Uint32Array, nextLinks: Uint32Array): void {
  for (let row = 0; row < nextLinks.length; row++) {
    const word = keys[2 * row + 1] >> 8;
    nextLinks[row] = firstLinks[word];
    firstLinks[word] = row + 1;
  }
}

/** How many channels and pores were inside a read at some time in each bin. */
export function countActivity(
  { keys, values }: TableData,
  binCount: number,
): { channels: Uint32Array; pores: Uint32Array } {
  const [channels, pores] = [new BinCounter(binCount), new BinCounter(binCount)];
  const [firstLinks, nextLinks] = [new Uint32Array(Math.ceil(binCount / 32)), new Uint32Array(values.length)];
  chainRows(keys, firstLinks, nextLinks);
  const counted = new KeyedTable(ACTIVITY);
  for (let word = 0; word < firstLinks.length; word++) {
    counted.values.fill(0);
    for (let row = firstLinks[word] - 1; row >= 0; row = nextLinks[row] - 1) {
      const bits = values[row] | 0;
      if ((keys[2 * row + 1] & 0xff) !== 0) pores.add(word, bits);
      const at = counted.at(keys[2 * row], 0);
      channels.add(word, bits & ~counted.values[at]);
      counted.values[at] |= bits;
    }
  }
  return { channels: channels.counts(), pores: pores.counts() };
}
