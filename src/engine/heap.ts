// V8 lets garbage grow to four times what is in use, and sets 48 MB aside for each thread's new objects. That is fastest,
// but too much where the paths of a million files are in use.
import { createRequire } from "node:module";

/** From here on the paths take several megabytes. */
export const MANY_FILES = 30_000;
const FRUGAL_FLAGS = ["--heap-growing-percent=10", "--max-semi-space-size=4"];

let pendingFlags: string[] = [];

/** The flags hold for the whole process, so only the command line allows them, and a program that uses the library is left alone. */
export function allowFrugalHeap(): void {
  pendingFlags = [...FRUGAL_FLAGS];
}

/** Has garbage collected sooner from now on. Not for small jobs, as threads can then no longer start from saved bytecode. */
export function useFrugalHeap(): void {
  const v8: typeof import("node:v8") = createRequire(import.meta.url)("node:v8");
  for (const flag of pendingFlags.splice(0)) v8.setFlagsFromString(flag);
}
