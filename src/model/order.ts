/** The same order in every locale. */
export function ascending<T extends string | number>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Orders paths so that a folder's files come before those of a folder whose name merely begins with its own. */
export function folderByFolder(a: string, b: string): number {
  return ascending(a.replaceAll("/", "\0"), b.replaceAll("/", "\0"));
}

/** Where a text is in a list that is in ascending order, or -1. For a long list this spares the memory of a `Map`. */
export function indexInSorted(sorted: { length: number; at(index: number): string | undefined }, text: string): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if ((sorted.at(middle) as string) < text) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted.at(low) === text ? low : -1;
}
