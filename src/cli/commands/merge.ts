import type { Command } from "commander";
import { runMergeSpooled } from "../../commands/run/run.ts";
import { examples } from "../common.ts";
import { addOutputJob } from "../output-options.ts";
import { addAnalysisOptions } from "../scan-options.ts";

export { respellCardFlags as rewriteArguments } from "../cohort-options.ts";

export default function mergeCommand(command: Command): void {
  command
    .description("join the results of `scan --partial` into the outputs of `run`")
    .argument("[input...]", "partial results, MinKNOW reports, or folders of *.partial files and reports");
  addAnalysisOptions(addOutputJob(command, runMergeSpooled)).addHelpText(
    "after",
    examples("merge partials/ -o qc", "merge a.partial b.partial /data/reports -o qc"),
  );
}
