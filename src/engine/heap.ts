// V8 lets garbage grow to four times what is in use, and sets 48 MB aside for each thread's new objects. That is fastest,
// but too much where the paths of a million files are in use.
import { createRequire } from "node:module";

/** From here on the paths take several megabytes. */
export const MANY_FILES = 30_000;
const FRUGAL_FLAGS = ["--heap-growing-percent=10", "--max-semi-space-size=4"];

let pendingFlags: string[] = [];
const require = createRequire(import.meta.url);

/** The flags hold for the whole process, so only the command line allows them, and a program that uses the library is left alone. */
export function allowFrugalHeap(): void {
  pendingFlags = [...FRUGAL_FLAGS];
}

/** Has garbage collected sooner from now on. Not for small jobs, as threads can then no longer start from saved bytecode. */
export function useFrugalHeap(): void {
  const v8: typeof import("node:v8") = require("node:v8");
  for (const flag of pendingFlags.splice(0)) v8.setFlagsFromString(flag);
}

/** Has garbage collected sooner during one step that fills the heap, and starts no thread. */
export async function withFrugalHeap<T>(step: () => Promise<T>): Promise<T> {
  if (pendingFlags.length === 0) return step();
  const v8: typeof import("node:v8") = require("node:v8");
  const vm: typeof import("node:vm") = require("node:vm");
  for (const flag of ["--heap-growing-percent=25", "--expose-gc"]) v8.setFlagsFromString(flag);
  // V8 sets its next limit only when it collects.
  vm.runInNewContext("gc")();
  try {
    return await step();
  } finally {
    for (const flag of ["--heap-growing-percent=0", "--no-expose-gc"]) v8.setFlagsFromString(flag);
  }
}
