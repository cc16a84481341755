import { defineColumns } from "./keyed-table.ts";

/** The reads that old files store as events alone. They are no raw reads, and count in no other table. */
export const WITHOUT_SIGNAL = defineColumns({ reads: "sum" });
