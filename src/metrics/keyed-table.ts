import { hashSlot } from "./hash-slot.ts";

/**
 * How two values of a column are merged. Every way is exact, so tallies merge to the same result in any order: a `sum`
 * holds whole numbers below 2^53, and a `wide` sum takes two cells to hold larger ones, or fractions, in fixed point.
 */
export type Combine = "sum" | "wide" | "min" | "max" | "or";

const WIDE_UNIT = 4096;
const WIDE_STEPS = 1024;
/** Just above a flow cell's channels, so that keys of channel and well lie close together. */
const MINOR_STRIDE = 3001;

/** A table's columns: each name's cell in a row. */
export type Columns<Name extends string = never> = Readonly<Record<Name, number>> & {
  readonly cells: Combine[];
  readonly combines: Readonly<Record<string, Combine>>;
};

export const cellCount = (combine: Combine): number => (combine === "wide" ? 2 : 1);

export function defineColumns<Name extends string>(combines: Record<Name, Combine>): Columns<Name> {
  const cells: Combine[] = [];
  const indices = Object.entries<Combine>(combines).map(([name, combine]) => {
    const index = cells.length;
    cells.push(...(combine === "wide" ? (["sum", "sum"] as const) : [combine]));
    return [name, index];
  });
  return { ...Object.fromEntries(indices), cells, combines };
}

export function wideValue(values: Float64Array, at: number): number {
  return values[at] * WIDE_UNIT + values[at + 1] / WIDE_STEPS;
}

/** Two keys and `cells.length` values a row. */
export interface TableData {
  keys: Uint32Array;
  values: Float64Array;
  /** The cells of columns that a stored result was written without. */
  unknownCells?: number[];
}

/** Rows of numbers under a pair of 32-bit keys. Only rows that are used take memory, whatever the keys are. */
export class KeyedTable {
  size = 0;
  /** Replaced when the table grows: fetch it after `at`. */
  values: Float64Array;
  /** Signed, which V8 compares without leaving integers. */
  #keys = new Int32Array(2 * 4);
  /** Row + 1, or 0 where free. */
  #slots = new Int32Array(2 * 4);
  readonly #cells: Combine[];
  readonly #blank: Float64Array;
  readonly #unknownCells = new Set<number>();

  constructor({ cells }: Columns) {
    this.#cells = cells;
    this.#blank = Float64Array.from(cells, (cell) => (cell === "min" ? Infinity : cell === "max" ? -Infinity : 0));
    this.values = new Float64Array(4 * cells.length);
  }

  #slotOf(major: number, minor: number): number {
    const slots = this.#slots;
    const keys = this.#keys;
    const mask = slots.length - 1;
    for (let slot = hashSlot((major + Math.imul(minor, MINOR_STRIDE)) | 0, mask); ; slot = (slot + 1) & mask) {
      const row = slots[slot] - 1;
      if (row < 0 || (keys[2 * row] === (major | 0) && keys[2 * row + 1] === (minor | 0))) return slot;
    }
  }

  #append(major: number, minor: number): number {
    if (2 * this.size === this.#keys.length) {
      const keys = new Int32Array(2 * this.#keys.length);
      const values = new Float64Array(2 * this.values.length);
      keys.set(this.#keys);
      values.set(this.values);
      this.#keys = keys;
      this.values = values;
      this.#slots = new Int32Array(keys.length);
      for (let row = 0; row < this.size; row++) this.#slots[this.#slotOf(keys[2 * row], keys[2 * row + 1])] = row + 1;
    }
    const row = this.size++;
    const width = this.#blank.length;
    this.#slots[this.#slotOf(major, minor)] = row + 1;
    this.#keys[2 * row] = major;
    this.#keys[2 * row + 1] = minor;
    for (let cell = 0; cell < width; cell++) this.values[row * width + cell] = this.#blank[cell];
    return row;
  }

  /** Where a row begins in `values`. The row is created if it is new. */
  at(major: number, minor: number): number {
    const row = this.#slots[this.#slotOf(major, minor)] - 1;
    return Math.imul(row < 0 ? this.#append(major, minor) : row, this.#blank.length);
  }

  /** A view of a row, if it exists. */
  find(major: number, minor = 0): Float64Array | undefined {
    const row = this.#slots[this.#slotOf(major, minor)] - 1;
    return row < 0 ? undefined : this.values.subarray(row * this.#blank.length, (row + 1) * this.#blank.length);
  }

  /** In no particular order. `at` is where the row begins in `values`. */
  forEach(visit: (major: number, minor: number, at: number) => void): void {
    for (let row = 0; row < this.size; row++)
      visit(this.#keys[2 * row] >>> 0, this.#keys[2 * row + 1] >>> 0, row * this.#blank.length);
  }

  #combine(target: Float64Array, at: number, source: Float64Array, from: number): void {
    const cells = this.#cells;
    for (let cell = 0; cell < cells.length; cell++) {
      const value = source[from + cell];
      const combine = cells[cell];
      if (combine === "sum") target[at + cell] += value;
      else if (combine === "or") target[at + cell] = (target[at + cell] | value) >>> 0;
      else if (combine === "min" ? value < target[at + cell] : value > target[at + cell]) target[at + cell] = value;
    }
  }

  /** Whether every merged part had the column. A figure that needs one that is not known must be `null`. */
  isKnown(cell: number): boolean {
    return !this.#unknownCells.has(cell);
  }

  /** All rows merged into one, with NaN in the columns that are not known. */
  total(): Float64Array {
    const total = this.#blank.slice();
    for (let row = 0; row < this.size; row++) this.#combine(total, 0, this.values, row * total.length);
    for (const cell of this.#unknownCells) total[cell] = Number.NaN;
    return total;
  }

  merge({ keys, values, unknownCells = [] }: TableData): void {
    for (const cell of unknownCells) this.#unknownCells.add(cell);
    const width = this.#blank.length;
    for (let row = 0; 2 * row < keys.length; row++) {
      const at = this.at(keys[2 * row], keys[2 * row + 1]);
      this.#combine(this.values, at, values, row * width);
    }
  }

  toData(): TableData {
    return {
      keys: new Uint32Array(this.#keys.buffer.slice(0, 8 * this.size)),
      values: this.values.slice(0, this.size * this.#blank.length),
      ...(this.#unknownCells.size > 0 && { unknownCells: [...this.#unknownCells] }),
    };
  }
}
