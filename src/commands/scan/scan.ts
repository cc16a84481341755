import type { FileDigests } from "../../engine/file-digests.ts";
import { Inventory } from "../../engine/inventory.ts";
import { writeOutputs } from "../../engine/output-files.ts";
import { OutputGuard } from "../../engine/output-guard.ts";
import type { PartialWriter, ScanContext } from "../../engine/partial/partial-file.ts";
import { tallyFiles } from "../../engine/tally/tally-files.ts";
import { ANY_RAW_FORMAT } from "../../formats/registry.ts";
import { UsageError } from "../../model/errors.ts";
import { RunJoiner } from "../../qc/join.ts";
import { makeEditable } from "../../qc/packed-detail.ts";
import type { QcResult } from "../../qc/result.ts";
import { checkScanOptions, conclude, readSideFiles, type ScanOptions } from "./conclude.ts";
import { readReports } from "./read-reports.ts";
import { basecallsIn, kindsToRead, summariesIn } from "./read-sources.ts";
import { SourceMatcher } from "./sources.ts";

async function scanInputs(
  inventory: Inventory,
  options: ScanOptions,
  writer?: PartialWriter,
): Promise<{ joiner: RunJoiner; context: ScanContext }> {
  const kinds = kindsToRead(options);
  const problems = inventory.problems(...kinds);
  for (const path of inventory.named("partial")) {
    problems.push({ path, code: "unsupported", message: "this is a partial result: give it to `porescope merge`" });
  }
  if (inventory.ofKind(...kinds).length + problems.length === 0) {
    const inputs = inventory.inputs.join(", ") || "the input";
    const hint = inventory.ofKind("basecalls").length > 0 ? "; --basecalls reads the basecalls there" : "";
    throw new UsageError(`found no ${ANY_RAW_FORMAT} file and no MinKNOW report in ${inputs}${hint}`);
  }
  const sideFiles = await readSideFiles(inventory, options);
  const reports = await readReports(inventory, problems, options.signal);
  const joiner = new RunJoiner(reports);
  const summaries = await summariesIn(inventory, options, problems, writer);
  const matcher = new SourceMatcher(joiner, summaries, await basecallsIn(inventory, options, problems, writer));
  // A partial result may meet its run's summary only in a merge.
  const withFieldCodes = summaries.length > 0 || writer !== undefined;
  const tallied = await tallyFiles(inventory.paths("raw"), { ...options, withFieldCodes }, (run) => {
    writer?.addRun(run);
    return matcher.addRaw(joiner.summarise(run), () => run.readIds);
  });
  await matcher.finish({ ownOnly: options.strict });
  problems.push(...matcher.problems);
  return {
    joiner,
    context: { files: tallied.files, reports, sideFiles, problems: [...problems, ...tallied.problems] },
  };
}

/**
 * Analyses files and folders of raw data, MinKNOW reports and sequencing summaries: the content of `qc.json`. An
 * input that cannot be read whole is listed in `problems`, and the rest still counts.
 *
 * @example
 * const { runs } = await scan(["/data/my_run"], { signalMode: "none" });
 * console.log(runs[0].raw?.reads, runs[0].verdict);
 */
export async function scan(
  inputs: readonly string[],
  options: ScanOptions & { partial?: string } = {},
): Promise<QcResult> {
  return makeEditable(await scanInventory(new Inventory(inputs), options));
}

/** `scan` for a command that has made the inventory, and will read the result itself. It fills `digests` on the way. */
export async function scanInventory(
  inventory: Inventory,
  options: ScanOptions & { partial?: string; digests?: FileDigests },
): Promise<QcResult> {
  const { partial } = options;
  const limits = await checkScanOptions(options);
  if (partial === undefined) {
    const { joiner, context } = await scanInputs(inventory, options);
    return conclude(joiner, context, options, limits);
  }
  const { PartialWriter } = await import("../../engine/partial/partial-file.ts");
  const guard = new OutputGuard({ inputs: [inventory, options.thresholds], writes: "partial" }).claim(partial);
  return writeOutputs(guard, async (stage) => {
    const writer = new PartialWriter(stage(partial));
    try {
      const { joiner, context } = await scanInputs(inventory, options, writer);
      writer.finish(context);
      return await conclude(joiner, context, options, limits);
    } finally {
      writer.close();
    }
  });
}
