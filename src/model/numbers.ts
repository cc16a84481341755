/** By exponent. Looking one up is far quicker than `10 ** n`. */
export const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => 10 ** power);

export const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export function sumBy<Item>(items: Iterable<Item>, value: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += value(item);
  return sum;
}

/** 0 for no values. */
export const largest = (values: readonly number[]): number => values.reduce((max, value) => Math.max(max, value), 0);

/** Interpolates between the two nearest of `count` values, which `valueAt` gives by rising rank. */
export function quantile(share: number, count: number, valueAt: (rank: number) => number): number {
  const rank = share * (count - 1);
  return valueAt(Math.floor(rank)) * (1 - (rank % 1)) + valueAt(Math.ceil(rank)) * (rank % 1);
}

/** Moves the value of a rank to its sorted place, with none greater before it and none smaller after it (Hoare's way). */
function selectRank(values: number[], rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (pivot < values[right]) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** 0 for no values. None may be NaN. */
export function median(values: readonly number[]): number {
  const reordered = values.slice();
  return values.length === 0 ? 0 : quantile(0.5, values.length, (rank) => selectRank(reordered, rank));
}
