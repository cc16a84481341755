// Where a whole scan on one thread spends its time, from V8's sampling profiler.
import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { join } from "node:path";
import { scan } from "../contenders.ts";
import { realPod5, squigulatorBlow5, zstdBlow5 } from "../inputs.ts";
import type { Settings } from "../job.ts";
import { run, time } from "../processes.ts";
import { inflateRates, type Library } from "./rates.ts";

interface StageJob {
  name: string;
  title: string;
  library: Library;
  input(settings: Settings): string;
}

export const STAGE_JOBS: StageJob[] = [
  { name: "stages-blow5-zlib", title: "BLOW5, zlib", library: "libdeflate", input: squigulatorBlow5 },
  { name: "stages-blow5-zstd", title: "BLOW5, zstd", library: "libzstd", input: zstdBlow5 },
  { name: "stages-pod5-long", title: "POD5, long reads", library: "libzstd", input: (it) => realPod5(it, "long") },
  { name: "stages-pod5-short", title: "POD5, short reads", library: "libzstd", input: (it) => realPod5(it, "short") },
];

export interface StageResult {
  title: string;
  shares: Record<string, number>;
  /** Of the whole process, start-up included, in a run without the profiler. */
  samplesPerSecond: number;
  library: Library;
  /** Bytes out a second. */
  ours: number;
  native: number | null;
}

/** A function belongs to the first stage that its name matches. */
const STAGES: [string, RegExp][] = [
  ["File reads", /^read(Sync)?$/],
  ["Decompression", /assembly\/(zstd|zlib)\//],
  ["Decoding and statistics", /assembly\/signal\//],
  ["Start-up, tables and tallies", /^/],
];

function stageShares({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): Record<string, number> {
  const stageOf = new Map(
    nodes.map(({ id, callFrame }) => [id, STAGES.findIndex(([, pattern]) => pattern.test(callFrame.functionName))]),
  );
  const times = STAGES.map(() => 0);
  for (const [i, id] of samples.entries()) times[stageOf.get(id) as number] += timeDeltas[i];
  const total = times.reduce((sum, part) => sum + part);
  return Object.fromEntries(STAGES.map(([name], i) => [name, times[i] / total]));
}

export function measureStages({ title, library }: StageJob, input: string, settings: Settings): StageResult {
  const contender = scan(input, "all", 1);
  const [node, ...args] = contender.command;
  run([node, "--cpu-prof", `--cpu-prof-dir=${settings.work}`, "--cpu-prof-name=scan.cpuprofile", ...args]);
  const shares = stageShares(JSON.parse(readFileSync(join(settings.work, "scan.cpuprofile"), "utf8")));
  const { stdout, seconds } = time(contender, 1, settings.work);
  const samples = Number.parseInt(String(contender.answer?.(stdout)), 10);
  return { title, shares, samplesPerSecond: samples / seconds, library, ...inflateRates(settings, input, library) };
}
