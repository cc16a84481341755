import { numberedFile } from "../../formats/minknow/file-names.ts";
import { type FileCount, type FinalSummary, fileCountsOf } from "../../formats/minknow/final-summary.ts";
import type { SideFile } from "../../formats/minknow/side-files.ts";
import { isRawName } from "../../formats/registry.ts";
import type { Problem } from "../../model/errors.ts";
import { counted } from "../../model/words.ts";
import type { RunFiles } from "../evidence.ts";
import type { JoinedRun } from "../result.ts";
import { Owners } from "./owners.ts";

/** The files that were found among the inputs, to be shared out among the runs. */
export interface FoundFiles {
  problems: Problem[];
  /** Every `final_summary_*` and `output_hash_*` file. */
  sideFiles: SideFile[];
  /** Every raw file; one that could not be opened has no ids. */
  rawFiles: Iterable<{ path: string; acquisitionIds: string[] }>;
  /** Whether a side file of no run, or a raw file under another run's name, is a problem, as it is before deleting a folder. */
  strict?: boolean;
}

/** A side file that names no run, inside or out, can only be that of the one run around it. */
function sideFileOwners(owners: Owners, path: string, id: string | null): JoinedRun[] {
  if (id !== null) return owners.withId(id);
  const near = owners.near(path);
  return owners.namedIn(path) ?? (near.length === 1 ? near : []);
}

function lostRun({ path, acquisitionId }: FinalSummary, { extension, inRunFolder }: FileCount): Problem {
  const lost = `the report nor any of the ${counted(inRunFolder, `${extension.toUpperCase()} file`)}`;
  return { path, code: "unreadable", message: `neither ${lost} of its run, ${acquisitionId}, could be read` };
}

function misnamedFile(path: string, held: JoinedRun[], named: JoinedRun): Problem {
  const ids = held.map(({ acquisitionId }) => acquisitionId).join(", ");
  return {
    path,
    code: "corrupt",
    message: `it holds reads of run ${ids}, but is named as a file of ${named.acquisitionId}`,
  };
}

/** Shares the files and problems out among the runs. `problems` holds the new ones. */
export function gatherFiles(
  runs: readonly JoinedRun[],
  context: FoundFiles,
): { files: Map<JoinedRun, RunFiles>; problems: Problem[] } {
  const owners = new Owners(runs);
  const none = (): RunFiles => ({ raw: [], damaged: [], nearby: [], finalSummary: null, outputHash: null });
  const files = new Map(runs.map((run) => [run, none()]));
  const filesOf = (found: JoinedRun[]): RunFiles[] => found.map((run) => files.get(run) as RunFiles);

  const problems: Problem[] = [];
  const faultyOwners = new Map<string, JoinedRun[]>();
  const faulty = new Set(context.problems.map(({ path }) => path));
  for (const { path, acquisitionIds } of context.rawFiles) {
    // A sound file of no run, such as a bulk file, must not stand in for a missing one.
    if (acquisitionIds.length === 0 && !faulty.has(path) && !numberedFile(path)) continue;
    const byContent = [...new Set([...owners.readFrom(path), ...acquisitionIds.flatMap((id) => owners.withId(id))])];
    const byName = owners.namedIn(path) ?? [];
    const isMisnamed =
      context.strict &&
      numberedFile(path) &&
      byContent.length > 0 &&
      byName.length > 0 &&
      !byName.some((run) => byContent.includes(run));
    if (isMisnamed) problems.push(misnamedFile(path, byContent, byName[0]));
    const found = byContent.length > 0 && !isMisnamed ? byContent : byName;
    if (isMisnamed || faulty.has(path)) faultyOwners.set(path, found);
    for (const own of filesOf(found)) own.raw.push(path);
  }

  for (const problem of [...context.problems, ...problems]) {
    const { path } = problem;
    const known = faultyOwners.get(path) ?? owners.readFrom(path);
    const named = known.length > 0 ? known : owners.namedIn(path);
    const candidates = filesOf(named ?? owners.near(path));
    // A file that is not read, such as an archive, is not damaged, though reads may be hidden in it.
    const isForeign = problem.code === "unsupported" && !isRawName(path);
    const isOwn = !isForeign && (named !== null || candidates.length === 1);
    for (const own of candidates) (isOwn ? own.damaged : own.nearby).push(problem);
  }

  for (const side of context.sideFiles) {
    if ("summary" in side) {
      const { summary } = side;
      const found = sideFileOwners(owners, summary.path, summary.acquisitionId ?? summary.protocolRunId);
      for (const own of filesOf(found)) own.finalSummary ??= summary;
      const written = fileCountsOf(summary).find((count) => count.inRunFolder > 0 && isRawName(`.${count.extension}`));
      if (context.strict && found.length === 0 && summary.acquisitionId && written) {
        problems.push(lostRun(summary, written));
      }
    } else if ("list" in side) {
      const { list } = side;
      for (const own of filesOf(sideFileOwners(owners, list.path, list.protocolRunId))) own.outputHash ??= list;
    } else {
      const found = filesOf(owners.namedIn(side.problem.path) ?? []);
      for (const own of found) own.damaged.push(side.problem);
      if (context.strict || found.length > 0) problems.push(side.problem);
    }
  }
  return { files, problems };
}
