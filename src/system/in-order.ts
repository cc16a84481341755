/** Starts up to `window` jobs ahead, and yields each item with its result in the items' order. */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  window: number,
  start: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  const pending: Promise<[Item, Result]>[] = [];
  for (const item of items) {
    const job = start(item).then((result): [Item, Result] => [item, result]);
    // A failure is thrown when its turn comes, not as an unhandled rejection before.
    job.catch(() => {});
    if (pending.push(job) >= window) yield await (pending.shift() as typeof job);
  }
  while (pending.length > 0) yield await (pending.shift() as Promise<[Item, Result]>);
}
