// Sending a task to a thread takes about as long as reading a file of one read, so such tasks travel in batches.
import type { LazyList } from "../model/lazy-list.ts";
import type { StampedFile } from "./driver.ts";

const MOST_TASKS = 32;
/** The files of one batch are together no larger than this. */
const MOST_BYTES = 64 << 20;
/** With fewer batches, some threads would have nothing to do. */
const LEAST_BATCHES = 200;

/** How many tasks on these files to send together: 1, unless they are many and all small. */
export function batchSizeFor(files: LazyList<StampedFile>): number {
  let size = Math.min(MOST_TASKS, files.length / LEAST_BATCHES);
  for (const { stamp } of files) size = Math.min(size, MOST_BYTES / stamp.size);
  return Math.max(1, Math.floor(size));
}

/** Gives `runBatch` up to `size` of the tasks that come in one turn of the event loop. If it fails, each is tried alone. */
export function inBatches<Task, Result>(
  size: number,
  runBatch: (tasks: Task[]) => Promise<Result[]>,
): (task: Task) => Promise<Result> {
  const runAlone = async (task: Task): Promise<Result> => (await runBatch([task]))[0];
  if (size === 1) return runAlone;
  const waiting: { task: Task; resolve(result: Promise<Result>): void }[] = [];
  const send = (): void => {
    const batch = waiting.splice(0);
    if (batch.length === 0) return;
    const results = runBatch(batch.map(({ task }) => task));
    for (const [index, { task, resolve }] of batch.entries()) {
      resolve(results.then((all) => all[index]).catch(() => runAlone(task)));
    }
  };
  return (task) =>
    new Promise((resolve) => {
      waiting.push({ task, resolve });
      if (waiting.length === size) send();
      else if (waiting.length === 1) setImmediate(send);
    });
}
