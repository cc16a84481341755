import type { WholeRun } from "../../engine/partial/merge-partials.ts";
import { readTally } from "../../engine/partial/partial-file.ts";
import type { RunReport } from "../../model/run-report.ts";
import type { SummarisedRun } from "../../qc/join.ts";
import { summariseRaw } from "../../qc/join.ts";
import { packTables } from "../../qc/packed-detail.ts";
import type { PackedRows } from "../../qc/packed-rows.ts";

export interface StoredRunTask {
  run: WholeRun;
  report: RunReport | null;
}

/** A stored run's metrics, with the large tables packed apart: as objects they would be slow to hand over. */
export function summariseStored({ run, report }: StoredRunTask): SummarisedRun & { tables: Map<string, PackedRows> } {
  const summarised = summariseRaw({ ...run, tally: readTally(run.place) }, report);
  const tables = packTables(summarised.metrics);
  for (const name of tables.keys()) Object.assign(summarised.metrics, { [name]: null });
  return { ...summarised, tables };
}
