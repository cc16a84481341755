// Plots that compare a week of sound runs with a week in which some went wrong.
import { join } from "node:path";
import type { TopLevelSpec } from "vega-lite";
import { buildCohort } from "../../src/cohort/cohort.ts";
import type { GroupInput } from "../../src/cohort/types.ts";
import { readCohortSetup } from "../../src/commands/dashboard/cohort-setup.ts";
import type { Fault } from "../../src/commands/simulate/faults.ts";
import { scan, simulate } from "../../src/index.ts";
import { summaryRow } from "../../src/qc/summary.ts";
import { cohortSheets } from "../../src/render/cohort/sheets.ts";

const RUNS_A_WEEK = 12;
const POOR_RUNS = 3;

/** The sheet that each picture shows, by the name of its file. */
const SHEETS = { "cohort-violin": "Starting active pores plot", "cohort-scatter": "Start vs. avg active pores" };

async function week(folder: string, name: string, firstSeed: number, faults: readonly Fault[]): Promise<GroupInput> {
  const reports: string[] = [];
  for (let index = 0; index < RUNS_A_WEEK; index++) {
    const seed = firstSeed + index;
    const options = { seed, sample: `sample_${seed}`, hours: 11, reads: 2000, samples: 20, files: 1 };
    const [run] = await simulate({ ...options, faults: faults.slice(index, index + 1), output: join(folder, name) });
    reports.push(run.reportPath);
  }
  return { name, rows: (await scan(reports)).runs.map(summaryRow) };
}

/** Each plot by the name of its file. */
export async function cohortPlots(folder: string): Promise<[name: string, spec: TopLevelSpec][]> {
  const faults = (["few-pores", "fast-pore-loss"] as const).flatMap((fault) => new Array<Fault>(POOR_RUNS).fill(fault));
  const groups = [await week(folder, "Healthy week", 1, []), await week(folder, "Faulty week", 101, faults)];
  const options = { runCutoff: -1, plotTitle: "Simulated MinION runs" };
  const sheets = cohortSheets(buildCohort(groups, await readCohortSetup(options, groups.length)));
  return Object.entries(SHEETS).map(([name, sheet]) => {
    const block = sheets.find((each) => each.name === sheet)?.blocks[0];
    if (block?.kind !== "chart") throw new Error(`there is no plot on the sheet ${sheet}`);
    return [name, block.spec];
  });
}
