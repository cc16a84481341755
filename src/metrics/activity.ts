import { defineColumns } from "./keyed-table.ts";

/** A bit for each of 32 bins, by channel and by `well + 256 × (bin / 32)`. */
export const ACTIVITY = defineColumns({ bins: "or" });
