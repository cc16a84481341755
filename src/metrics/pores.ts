import { defineColumns } from "./keyed-table.ts";

/** By channel and well. */
export const PORES = defineColumns({
  reads: "sum",
  samples: "sum",
  events: "sum",
  firstSeconds: "min",
  lastSeconds: "max",
  openPoreReads: "sum",
  openPoreSum: "sum",
});
