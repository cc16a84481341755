import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import type { Piscina } from "piscina";

const require = createRequire(import.meta.url);

/** Runs the default export of one file in `workers/`. Tasks and results are plain data. */
export interface Pool<Task, Result> {
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

/** The cores that this process may use. */
export function defaultThreads(): number {
  return availableParallelism();
}

/** The absolute path of a built file, wherever the package is installed. */
export function distPath(name: string): string {
  return require.resolve(`#dist/${name}`);
}

/**
 * A pool for `workers/<name>.ts`. With `threads` at 0 the tasks run on this thread, which small jobs prefer.
 * Short tasks want `tasksPerThread` at 2, so that a worker has its next one at hand while this thread is busy.
 */
export function createPool<Task, Result>(name: string, threads: number, tasksPerThread = 1): Pool<Task, Result> {
  const filename = pathToFileURL(distPath(`workers/${name}.js`)).href;
  if (threads === 0) {
    return { run: async (task) => (await import(filename)).default(task), close: async () => {} };
  }
  const PiscinaPool: typeof Piscina = require("piscina");
  const piscina = new PiscinaPool({
    filename,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: tasksPerThread,
    recordTiming: false,
  });
  // A worker's death already rejects its task; unheard, the event would end the process.
  piscina.on("error", () => {});
  return { run: (task) => piscina.run(task), close: () => piscina.destroy() };
}
