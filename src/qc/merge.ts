import { UsageError } from "../model/errors.ts";
import { discover } from "../scan/discover.ts";
import { mergePartials } from "../scan/merge-partials.ts";
import { distinctFiles, openPartials, standingProblems } from "../scan/partial-set.ts";
import { type AnalyseOptions, checkOptions, conclude, readReports } from "./analyse.ts";
import { RunJoiner } from "./join.ts";
import type { QcResult } from "./result.ts";
import { readSideFiles } from "./run-files/gather.ts";

export type MergeOptions = Omit<AnalyseOptions, "signalMode" | "hashes" | "strict">;

/**
 * Joins partial results, and any further reports, to the result of one analysis of all their files. In a folder,
 * `*.partial` files and reports are picked.
 *
 * @example
 * const result = await merge(["week1.partial", "week2.partial"]);
 */
export async function merge(inputs: readonly string[], options: MergeOptions = {}): Promise<QcResult> {
  const limits = await checkOptions(options);
  const found = discover(inputs);
  const { problems } = found;
  const namedOthers = found.raw.filter((path) => inputs.includes(path));
  if (found.partials.length + namedOthers.length + problems.length === 0) {
    throw new UsageError("found no partial result: make them with `porescope scan --partial FILE.partial`");
  }
  const partials = openPartials([...found.partials, ...namedOthers], problems);
  const joiner = new RunJoiner([
    ...partials.flatMap(({ reports }) => reports),
    ...readReports(found.reports, problems),
  ]);
  problems.push(...(await mergePartials(partials, options, (run) => joiner.add(run))));

  return conclude(
    joiner,
    {
      files: distinctFiles(partials.flatMap(({ files }) => files)),
      sideFiles: [
        ...partials.flatMap((partial) => partial.sideFiles),
        ...(await readSideFiles(found.sideFiles, options)),
      ],
      problems: [...problems, ...standingProblems(partials)],
    },
    options,
    limits,
  );
}
