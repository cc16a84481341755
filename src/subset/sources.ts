import { setImmediate } from "node:timers/promises";
import { openRawFile } from "../formats/raw-file.ts";
import type { FileLayout, RawBatch, RawFormat, ReadOptions } from "../formats/raw-types.ts";
import { identityOf, runIdOf } from "../metrics/identity.ts";
import { type Problem, toProblem } from "../model/errors.ts";
import type { RunInfo } from "../model/run-info.ts";
import { stampOf } from "../scan/file-stamp.ts";
import type { PlannedFile } from "../scan/plan.ts";

/** An input that opens. It is not kept open, as there may be thousands. */
export interface Source extends PlannedFile {
  format: RawFormat;
  layout: FileLayout;
  /** By the index that a read holds. */
  runs: RunInfo[];
}

function survey(path: string): Source {
  const stamp = stampOf(path);
  const file = openRawFile(stamp.realPath);
  try {
    const { format, layout } = file;
    const plan = file.plan("all");
    const runs = file.runs.map((run) => ({ id: runIdOf(run), identity: identityOf(run) }));
    const damage = [...file.damage, ...plan.damage];
    return { path, stamp, format, layout, runs: [...file.runs], plan: { ...plan, format, runs, damage } };
  } finally {
    file.close();
  }
}

/** A cut POD5 file may have lost its run info, which the run's other files still hold. */
function lendRunInfo(sources: Source[]): void {
  const runs = sources.flatMap((source) => (source.format === "pod5" ? source.runs : []));
  const described = new Map(runs.filter((run) => run.sampleRate !== null).map((run) => [run.acquisitionId, run]));
  for (const source of sources.filter(({ format, plan }) => format === "pod5" && plan.damage.length > 0)) {
    source.runs = source.runs.map((run) => (run.sampleRate === null && described.get(run.acquisitionId)) || run);
  }
}

/** Looks at each file's header. Those that do not open become problems. */
export async function surveySources(paths: readonly string[], problems: Problem[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of paths) {
    try {
      sources.push(survey(path));
    } catch (error) {
      problems.push({ ...toProblem(path, error), path });
    }
    // Lets Ctrl-C through.
    await setImmediate();
  }
  lendRunInfo(sources);
  return sources;
}

/** A file's batches, each with the share of the file that lies before it. An error ends them, and is told as damage. */
export async function* batchesOf(
  source: Source,
  options: Partial<Omit<ReadOptions, "range" | "signalBatchRows">>,
): AsyncGenerator<{ batch: RawBatch; share: number }> {
  const { ranges, signalBatchRows } = source.plan;
  const { onDamage = () => {} } = options;
  let close = (): void => {};
  try {
    const file = openRawFile(source.stamp.realPath);
    close = () => file.close();
    if (file.runs.length > source.runs.length) throw new Error("the file gained a run while it was being read");
    let next: number | null = null;
    for (const [index, planned] of ranges.entries()) {
      if (next !== null && next >= planned.to) continue;
      const range = next === null ? planned : { from: next, to: planned.to, exact: true };
      const batches = file.read({ ...options, range, signalBatchRows, onDamage });
      let step = batches.next();
      for (; !step.done; step = batches.next()) {
        yield { batch: step.value, share: index / ranges.length };
        await setImmediate();
      }
      next = step.value.next;
    }
  } catch (error) {
    const { code, message } = toProblem(source.path, error);
    onDamage({ code, message });
  } finally {
    close();
  }
}
