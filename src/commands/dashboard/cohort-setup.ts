import { type CohortSetup, cohortLooks } from "../../cohort/cohort.ts";
import { CHECK_COLUMNS, DELIVERY_COLUMNS, joinChecks, joinDeliveries } from "../../cohort/joins.ts";
import type { CohortOptions } from "../../cohort/types.ts";
import { readTable } from "../../formats/tables/index.ts";

/** Checks the options and reads the tables that they name, so that a long job can fail before it starts. */
export async function readCohortSetup(options: CohortOptions, groups: number): Promise<CohortSetup> {
  const { platformQc: checks, deliveryDateBatches: deliveries } = options;
  const notes: string[] = [];
  return {
    options,
    ...cohortLooks(options, groups),
    notes,
    checks: checks ? joinChecks(checks, await readTable(checks, { columns: CHECK_COLUMNS, notes })) : null,
    deliveries: deliveries
      ? joinDeliveries(deliveries, await readTable(deliveries, { columns: DELIVERY_COLUMNS, sheets: "all", notes }))
      : null,
  };
}
