import { availableParallelism, constants } from "node:os";
import { CommanderError } from "commander";
import { processLimits } from "../../native-free-vbz/process-limits.ts";
import { allowFrugalHeap } from "../engine/heap.ts";
import { asMachineLimit, UsageError } from "../model/errors.ts";
import { say } from "./common.ts";
import { runProgram } from "./program.ts";
import { ENDING_SIGNALS, endWithLauncher, needsRelaunch, relaunch } from "./relaunch.ts";
import { guardStandardOutput } from "./standard-output.ts";

const READS_IN_FLIGHT = 64;

/**
 * Node's four threads for file reads are too few for slow storage. `subset` compresses on them instead, and more of them
 * than cores would push aside the main thread, which feeds them.
 */
function nodeThreadsFor(command: string | undefined): number {
  return command === "subset" ? Math.min(Math.max(2, availableParallelism()), READS_IN_FLIGHT) : READS_IN_FLIGHT;
}

function start(): Promise<void> {
  if (needsRelaunch()) return relaunch();
  // Each thread reserves a stack, so `ulimit -v` keeps Node's own number.
  if (!Number.isFinite(processLimits().addressSpace)) {
    process.env.UV_THREADPOOL_SIZE ??= String(nodeThreadsFor(process.argv[2]));
  }
  // Leaving through `exit` removes unfinished outputs.
  for (const signal of ENDING_SIGNALS) process.on(signal, () => process.exit(128 + constants.signals[signal]));
  endWithLauncher();
  guardStandardOutput();
  allowFrugalHeap();
  return runProgram(process.argv.slice(2));
}

process.stderr.on("error", () => {});

start().catch((thrown: unknown) => {
  // A `UsageError` already says what could not be done.
  const error = thrown instanceof UsageError ? thrown : (asMachineLimit(thrown) ?? thrown);
  if (!(error instanceof CommanderError)) say(error instanceof Error ? error.message : String(error));
  if (process.env.PORESCOPE_DEBUG) console.error(error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
});
