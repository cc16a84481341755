import { basename } from "node:path";
import { type Problem, toProblem } from "../../model/errors.ts";
import { type FinalSummary, readFinalSummary } from "./final-summary.ts";
import { type OutputHash, readOutputHash } from "./output-hash.ts";

/** A `final_summary` or `output_hash` file as plain data, so that a partial result can outlive the run folder. */
export type SideFile = { summary: FinalSummary } | { list: OutputHash } | { problem: Problem };

/** Of the files that an `output_hash` lists, only those that `keep` accepts are kept. */
export async function readSideFile(path: string, keep: (listed: string) => boolean): Promise<SideFile> {
  try {
    if (/^final_summary/i.test(basename(path))) return { summary: await readFinalSummary(path) };
    return { list: await readOutputHash(path, keep) };
  } catch (error) {
    return { problem: toProblem(path, error) };
  }
}
