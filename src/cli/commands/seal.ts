import type { Command } from "commander";
import { type SealOptions, writeSeal } from "../../commands/seal/seal.ts";
import { sumBy } from "../../model/numbers.ts";
import { counted, some } from "../../model/words.ts";
import { examples, say, threadsOption } from "../common.ts";
import { withProgress } from "../progress-bar.ts";

export default function sealCommand(command: Command): void {
  command
    .description(
      "record checksums of a run's files and reads, so that a copy can be verified once the original is gone",
    )
    .argument("<input>", "a run folder, a folder of many, or one file")
    .requiredOption("-o, --output <file>", "the seal to write")
    .option("--force", "replace the seal if it exists")
    .addOption(threadsOption())
    .addHelpText(
      "after",
      examples("seal /data/my_run -o my_run.seal", "check /archive/my_run --strict --against my_run.seal"),
    )
    .action(async (input: string, flags: SealOptions) => {
      const { files, runs, hidden } = await withProgress((onProgress) => writeSeal(input, { ...flags, onProgress }));
      const reads = sumBy(runs, (run) => run.reads);
      say(
        `sealed ${counted(files.length, "file")}, with ${counted(reads, "read")} of ${counted(runs.length, "run")}, in ${flags.output}`,
      );
      if (hidden.length > 0) say(`hidden, and not sealed: ${some(hidden, 4)}`);
    });
}
