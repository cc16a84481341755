import { hashSlot } from "./hash-slot.ts";

/** Pairs of a length and the reads that have it, in no order. */
export type LengthData = Uint32Array;

/** Lengths, none below the one before, and how many reads each entry stands for. */
export interface SortedLengths {
  lengths: Uint32Array;
  counts: Uint32Array;
}

/** Where the length is among the pairs, or the free slot where it belongs. */
function slotOf(pairs: Uint32Array, length: number): number {
  const mask = pairs.length - 2;
  let at = hashSlot(length, mask) & mask;
  while (pairs[at] !== length && pairs[at + 1] !== 0) at = (at + 2) & mask;
  return at;
}

/** One pass of a radix sort, which orders a run's lengths several times faster than comparing them. */
function sortByDigit({ lengths, counts }: SortedLengths, sorted: SortedLengths, shift: number, bits: number): void {
  const mask = (1 << bits) - 1;
  const places = new Uint32Array(mask + 2);
  for (let i = 0; i < lengths.length; i++) places[((lengths[i] >>> shift) & mask) + 1]++;
  for (let digit = 1; digit <= mask; digit++) places[digit] += places[digit - 1];
  for (let i = 0; i < lengths.length; i++) {
    const place = places[(lengths[i] >>> shift) & mask]++;
    sorted.lengths[place] = lengths[i];
    sorted.counts[place] = counts[i];
  }
}

/** The bits that the longest length takes. */
function lengthBits(lengths: Uint32Array): number {
  let used = 0;
  for (let i = 0; i < lengths.length; i++) used |= lengths[i];
  return 32 - Math.clz32(used);
}

/** Once this many lengths have been met, those of most reads are counted in a plain array. */
const LEAST_LENGTHS_FOR_ARRAY = 8192;
const ARRAY_LENGTHS = 1 << 18;

/** Returns how many of the lengths the array had room for. */
function countInArray(counts: Uint32Array, lengths: Int32Array, from: number, to: number): number {
  let counted = 0;
  for (let i = from; i < to; i++) {
    if (lengths[i] >= counts.length) continue;
    counts[lengths[i]]++;
    counted++;
  }
  return counted;
}

function countUsed(counts: Uint32Array): number {
  let used = 0;
  for (let length = 0; length < counts.length; length++) used += Number(counts[length] !== 0);
  return used;
}

/** Fills the start of `data`. Every pair is written, and one with no reads is overwritten, which spares a branch. */
function listUsed(counts: Uint32Array, data: LengthData, end: number): void {
  for (let length = 0, at = 0; at < end; length++) {
    data[at] = length;
    data[at + 1] = counts[length];
    at += 2 * Number(counts[length] !== 0);
  }
}

function copyUsed(pairs: Uint32Array, data: LengthData, from: number): void {
  for (let i = 0, at = from; i < pairs.length; i += 2) {
    if (pairs[i + 1] === 0) continue;
    data[at++] = pairs[i];
    data[at++] = pairs[i + 1];
  }
}

function unzip(data: LengthData): SortedLengths {
  const columns = { lengths: new Uint32Array(data.length / 2), counts: new Uint32Array(data.length / 2) };
  const { lengths, counts } = columns;
  for (let i = 0; i < lengths.length; i++) {
    lengths[i] = data[2 * i];
    counts[i] = data[2 * i + 1];
  }
  return columns;
}

/** How many of the first lengths are in their sorted places already. */
function countInPlace(lengths: Uint32Array): number {
  let count = Math.min(1, lengths.length);
  while (count < lengths.length && lengths[count - 1] <= lengths[count]) count++;
  for (let i = count; i < lengths.length && count > 0; i++) {
    while (count > 0 && lengths[count - 1] > lengths[i]) count--;
  }
  return count;
}

export function sortLengths(data: LengthData): SortedLengths {
  const all = unzip(data);
  const from = countInPlace(all.lengths);
  if (from === all.lengths.length) return all;
  const rest = { lengths: all.lengths.subarray(from), counts: all.counts.subarray(from) };
  const halfSorted = { lengths: new Uint32Array(rest.lengths.length), counts: new Uint32Array(rest.lengths.length) };
  const bits = Math.ceil(lengthBits(rest.lengths) / 2);
  sortByDigit(rest, halfSorted, 0, bits);
  sortByDigit(halfSorted, rest, bits, bits);
  return all;
}

/** How many reads have each length: exact, mergeable, and only as large as the number of distinct lengths. */
export class LengthCounts {
  /** Open addressing over (length, count) pairs; a count of 0 marks a free slot. */
  #pairs = new Uint32Array(2 * 8);
  #size = 0;
  /** By length. The pairs hold only the lengths beyond it. */
  #array: Uint32Array;

  /** Values that are known to be small, such as Q scores, can be counted in an array from the start. */
  constructor(arrayLengths = 0) {
    this.#array = new Uint32Array(arrayLengths);
  }

  #reserve(size: number): void {
    const old = this.#pairs;
    let cells = old.length;
    while (3 * size > cells) cells *= 2;
    if (cells === old.length) return;
    this.#pairs = new Uint32Array(cells);
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      const at = slotOf(this.#pairs, old[i]);
      this.#pairs[at] = old[i];
      this.#pairs[at + 1] = old[i + 1];
    }
  }

  #startArray(): void {
    const known = this.toData();
    this.#array = new Uint32Array(ARRAY_LENGTHS);
    this.#pairs = new Uint32Array(2 * 8);
    this.#size = 0;
    this.merge(known);
  }

  /** `length` is a whole number below 2^32, and `count` at least 1. */
  add(length: number, count = 1): void {
    if (length < this.#array.length) this.#array[length] += count;
    else this.#addPair(length, count);
  }

  #addPair(length: number, count: number): void {
    const pairs = this.#pairs;
    const at = slotOf(pairs, length);
    if (pairs[at + 1] === 0) this.#size++;
    pairs[at] = length;
    pairs[at + 1] += count;
    if (3 * this.#size > pairs.length) this.#reserve(this.#size);
  }

  /** Adds one read for each of `lengths[from, to)`. */
  addEach(lengths: Int32Array, from: number, to: number): void {
    this.#prepare(0);
    const most = this.#array.length;
    if (countInArray(this.#array, lengths, from, to) === to - from) return;
    for (let i = from; i < to; i++) if (lengths[i] >= most) this.#addPair(lengths[i], 1);
  }

  #prepare(moreLengths: number): void {
    if (this.#array.length < ARRAY_LENGTHS && this.#size + moreLengths >= LEAST_LENGTHS_FOR_ARRAY) this.#startArray();
  }

  merge(data: LengthData): void {
    this.#prepare(data.length / 2);
    let beyond = 0;
    for (let i = 0; i < data.length; i += 2) beyond += Number(data[i] >= this.#array.length);
    // Those pairs come in hash order, and would pile up at one end of a table with no room for them all.
    this.#reserve(this.#size + beyond);
    for (let i = 0; i < data.length; i += 2) this.add(data[i], data[i + 1]);
  }

  /** The array's lengths come first, rising. */
  toData(): LengthData {
    const arrayEnd = 2 * countUsed(this.#array);
    const data = new Uint32Array(arrayEnd + 2 * this.#size);
    listUsed(this.#array, data, arrayEnd);
    copyUsed(this.#pairs, data, arrayEnd);
    return data;
  }

  sorted(): SortedLengths {
    return sortLengths(this.toData());
  }
}
