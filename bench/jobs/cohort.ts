// A cohort through `merge` and `dashboard`.

import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scan } from "../../src/commands/scan/scan.ts";
import { openPartial, PartialWriter, readTally } from "../../src/engine/partial/partial-file.ts";
import { RunReadIds } from "../../src/engine/read-ids/run-read-ids.ts";
import { RunTally } from "../../src/metrics/run-tally.ts";
import { cached } from "../inputs.ts";
import type { Contender, Job, Settings } from "../job.ts";
import { porescope, run } from "../processes.ts";

const RUNS = 2000;
const FEW_FULL_RUNS = 20;
/** Simulated runs yield less than the default cutoff, which would leave them out of the plots. */
const ALL_RUNS = ["--run-cutoff", 0];

function simulated(settings: Settings, name: string, ...options: (string | number)[]): string {
  return cached(settings, name, (path) => {
    run(porescope("simulate", "-o", path, "--flow-cell", "promethion", ...options));
  });
}

/** One partial result for each of 2,000 distinct, small runs, each with its report. */
async function smallRuns(settings: Settings): Promise<string> {
  const folder = join(settings.work, "cohort-partials");
  if (existsSync(folder)) return folder;
  const options = ["--runs", RUNS, "--hours", 1, "--reads", 100, "--files", 1, "--samples", 20];
  const samples = join(simulated(settings, "cohort-runs", ...options), "simulated");
  const unfinished = `${folder}-unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  for (const sample of readdirSync(samples)) {
    await scan([join(samples, sample)], { partial: join(unfinished, `${sample}.partial`), threads: 1 });
  }
  renameSync(unfinished, folder);
  return folder;
}

/**
 * Copies, under other ids, of a run with every channel and ten-minute bin of a real one. They hold no read ids:
 * `merge` looks at those only when a run spans partial results.
 */
function fullRuns(settings: Settings, count: number): string {
  return cached(settings, `cohort-full-${count}`, (folder) => {
    const raw = simulated(settings, "cohort-full-run", "--hours", 72, "--reads", 2_000_000, "--samples", 4);
    const source = cached(settings, "cohort-full.partial", (path) => run(porescope("scan", raw, "--partial", path)));
    const partial = openPartial(source);
    const [original] = partial.runs;
    const tally = new RunTally();
    tally.merge(readTally(partial.tallyPlaceOf(original)));
    const readIds = new RunReadIds();
    mkdirSync(folder);
    for (let copy = 0; copy < count; copy++) {
      const acquisitionId = String(copy).padStart(40, "0");
      const writer = new PartialWriter(join(folder, `${copy}.partial`));
      writer.addRun({ ...original, acquisitionId, tally, readIds });
      writer.finish({
        files: partial.files.map((file) => ({ ...file, acquisitionIds: [acquisitionId] })),
        reports: partial.reports.map((report) => ({ ...report, acquisitionId, flowCellId: `PAA${10_000 + copy}` })),
        sideFiles: [],
        problems: [],
      });
      writer.close();
    }
  });
}

function merge(partials: string, output: string, { threads }: Settings, label = "merge"): Contender {
  return { label, command: porescope("merge", partials, "-o", output, "--threads", threads, ...ALL_RUNS) };
}

const jobs: Job[] = [
  {
    name: "cohort-merge",
    title: "2,000 runs of 100 reads",
    async prepare(settings) {
      const partials = await smallRuns(settings);
      const output = join(settings.work, "cohort-out");
      const answer = (): string => {
        const rows = readFileSync(join(output, "summary.tsv"), "utf8").trimEnd().split("\n").length - 1;
        if (rows !== RUNS) throw new Error(`summary.tsv has ${rows} runs, not ${RUNS}`);
        return `${rows} runs`;
      };
      return { inputs: [partials], subject: { ...merge(partials, output, settings), answer }, rivals: [] };
    },
  },
  {
    name: "cohort-dashboard",
    title: "Summary table of 2,000 runs",
    async prepare(settings) {
      const output = join(settings.work, "cohort-out");
      const summary = join(output, "summary.tsv");
      if (!existsSync(summary)) run(merge(await smallRuns(settings), output, settings).command);
      const workbook = join(settings.work, "cohort-dashboard.xlsx");
      const command = porescope("dashboard", "--input", summary, "--output", workbook, ...ALL_RUNS);
      return { inputs: [summary], subject: { label: "dashboard", command }, rivals: [] };
    },
  },
  {
    name: "cohort-full",
    title: "Merge of 72-hour PromethION runs",
    prepare(settings) {
      const counts = [FEW_FULL_RUNS, settings.runs];
      const inputs = counts.map((count) => fullRuns(settings, count));
      const output = join(settings.work, "cohort-full-out");
      const [few, many] = inputs.map((input, i) => merge(input, output, settings, `${counts[i]} runs`));
      return { inputs, isLong: settings.runs >= RUNS, subject: few, rivals: [many] };
    },
  },
];

export default jobs;
