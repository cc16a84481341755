/** The same order in every locale. */
export function ascending<T extends string | number>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Orders paths so that a folder's files come before those of a folder whose name merely begins with its own. */
export function folderByFolder(a: string, b: string): number {
  return ascending(a.replaceAll("/", "\0"), b.replaceAll("/", "\0"));
}

/** How many of the numbers from 0 to `end - 1` pass a test, which none passes after the first that fails. */
export function countPassing(end: number, passes: (value: number) => boolean): number {
  let low = 0;
  for (let high = end; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where a text is in a list that is in ascending order, or -1. For a long list this spares the memory of a `Map`. */
export function indexInSorted(sorted: { length: number; at(index: number): string | undefined }, text: string): number {
  const low = countPassing(sorted.length, (index) => (sorted.at(index) as string) < text);
  return low < sorted.length && sorted.at(low) === text ? low : -1;
}
