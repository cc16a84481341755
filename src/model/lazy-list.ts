import { groupBy } from "./groups.ts";

/**
 * A list whose items are made when they are asked for, mostly out of columns. An old run has a million files, and an
 * object for each would take more memory than all else. Asking twice gives equal items, but not the same object.
 */
export class LazyList<Item> implements Iterable<Item> {
  readonly length: number;
  readonly at: (index: number) => Item;

  constructor(length: number, at: (index: number) => Item) {
    this.length = length;
    this.at = at;
  }

  static from<Item>(items: readonly Item[] | LazyList<Item>): LazyList<Item> {
    return items instanceof LazyList ? items : new LazyList(items.length, (index) => items[index]);
  }

  *[Symbol.iterator](): Generator<Item> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  /** `change` is called whenever an item is asked for. */
  map<Changed>(change: (item: Item, index: number) => Changed): LazyList<Changed> {
    return new LazyList(this.length, (index) => change(this.at(index), index));
  }

  concat(other: LazyList<Item>): LazyList<Item> {
    const at = (index: number): Item => (index < this.length ? this.at(index) : other.at(index - this.length));
    return new LazyList(this.length + other.length, at);
  }

  some(test: (item: Item) => unknown): boolean {
    for (const item of this) if (test(item)) return true;
    return false;
  }

  filter(test: (item: Item) => unknown): LazyList<Item> {
    return this.#pick(this.#indexes().filter((index) => test(this.at(index))));
  }

  toSorted(compare: (a: Item, b: Item) => number): LazyList<Item> {
    // Unlike a typed array, a plain one is sorted in one pass if it is nearly in order.
    const indexes = Array.from(this.#indexes()).sort((a, b) => compare(this.at(a), this.at(b)));
    return this.#pick(Uint32Array.from(indexes));
  }

  /** The items that share a key, in order of first appearance. */
  groups(keyOf: (item: Item) => unknown): LazyList<Item>[] {
    const groups = groupBy(this.#indexes(), (index) => keyOf(this.at(index)));
    return Array.from(groups.values(), (indexes) => this.#pick(Uint32Array.from(indexes)));
  }

  toJSON(): Item[] {
    return [...this];
  }

  #indexes(): Uint32Array {
    return new Uint32Array(this.length).map((_, index) => index);
  }

  #pick(indexes: Uint32Array): LazyList<Item> {
    const isAll = indexes.length === this.length && indexes.every((picked, index) => picked === index);
    return isAll ? this : new LazyList(indexes.length, (index) => this.at(indexes[index]));
  }
}

/** The items of several lists, one list after another. */
export function* chained<Item>(lists: Iterable<Iterable<Item>>): Generator<Item> {
  for (const list of lists) yield* list;
}
