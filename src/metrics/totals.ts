import { defineColumns } from "./keyed-table.ts";

/** One row for the run. */
export const TOTALS = defineColumns({
  reads: "sum",
  samples: "sum",
  events: "sum",
  copiedEvents: "sum",
  samplesWithEvents: "sum",
  untimedReads: "sum",
  badCalibrationReads: "sum",
  lowestRate: "min",
  highestRate: "max",
});
