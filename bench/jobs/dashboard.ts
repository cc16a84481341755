// The cohort workbook and its HTML report, from summary tables.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cohortTables } from "../cohort-tables.ts";
import type { Job, Race, Settings } from "../job.ts";
import { porescope } from "../processes.ts";

function race({ work, threads }: Settings, label: string, tables: Record<string, string>): Race {
  const flags = Object.entries(tables).flat();
  const command = porescope("dashboard", ...flags, "-o", join(work, "dashboard/cohort.xlsx"), "--threads", threads);
  return { inputs: Object.values(tables), subject: { label, command }, rivals: [] };
}

function simulatedTables({ work }: Settings, runs: number): string[] {
  mkdirSync(join(work, "dashboard"), { recursive: true });
  return Object.entries(cohortTables(runs)).map(([name, text]) => {
    const path = join(work, "dashboard", `${name}-${runs}.txt`);
    writeFileSync(path, text);
    return path;
  });
}

const single: Job = {
  name: "dashboard-single",
  title: "Dashboard of 50 runs",
  prepare(settings) {
    const { corpus } = settings;
    const [summary, checks] = corpus
      ? ["single.tsv", "single_platform_qc.csv"].map((name) => join(corpus, "cohorts", name))
      : simulatedTables(settings, 50);
    return race(settings, corpus ? "CARD's example" : "simulated", { "--input": summary, "--platform-qc": checks });
  },
};

const large: Job = {
  name: "dashboard-large",
  title: "Dashboard of 2,000 runs",
  prepare(settings) {
    const [summary, checks, deliveries] = simulatedTables(settings, 2000);
    const tables = { "--input": summary, "--platform-qc": checks, "--delivery-date-batches": deliveries };
    return race(settings, "simulated", tables);
  },
};

export default [single, large];
