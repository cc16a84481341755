import { resolve, sep } from "node:path";
import { UsageError } from "../model/errors.ts";
import type { RunResult } from "../qc/result.ts";
import { summaryRow } from "../qc/summary.ts";
import { discover } from "../scan/discover.ts";
import { openPartials } from "../scan/partial-set.ts";
import { realPathOf } from "./output-paths.ts";
import type { GroupInput } from "./types.ts";

/** The runs under a file or folder belong to a group. A name may be given several paths. */
export interface GroupPath {
  name: string;
  path: string;
}

const sourcesOf = ({ raw, report }: RunResult): string[] => [...(raw?.paths ?? []), ...(report ? [report.path] : [])];

/** Tells whether a run has a file under `path`: by name, through links, or inside a partial result there. */
function membership(path: string): (run: RunResult) => boolean {
  const found = discover([path]);
  const partials = openPartials(found.partials, []);
  const ids = new Set(partials.flatMap(({ runs, reports }) => [...runs, ...reports].map((run) => run.acquisitionId)));
  const files = new Set([...found.raw, ...found.reports].map(realPathOf));
  const folder = resolve(path) + sep;
  return (run) =>
    ids.has(run.acquisitionId) ||
    sourcesOf(run).some((source) => resolve(source).startsWith(folder) || files.has(realPathOf(source)));
}

export function groupNames(groups: readonly GroupPath[]): string[] {
  if (groups.some(({ name, path }) => !name.trim() || !path)) throw new UsageError("a group needs a name and a path");
  return [...new Set(groups.map(({ name }) => name))];
}

/** The summary rows of each group, then those of no group. A run under two groups' paths goes to the first. */
export function groupRuns(runs: readonly RunResult[], groups: readonly GroupPath[], notes: string[]): GroupInput[] {
  const tests = groups.map(({ name, path }) => ({ name, holds: membership(path) }));
  const members = new Map<string | null, RunResult[]>([...groupNames(groups), null].map((name) => [name, []]));
  for (const run of runs) {
    const names = [...new Set(tests.filter(({ holds }) => holds(run)).map(({ name }) => name))];
    if (names.length > 1)
      notes.push(`run ${run.acquisitionId} is under the groups ${names.join(" and ")}; it counts for the first`);
    members.get(names[0] ?? null)?.push(run);
  }
  if (groups.length > 0 && members.get(null)?.length === 0) members.delete(null);
  return Array.from(members, ([name, grouped]) => ({ name, rows: grouped.map(summaryRow) }));
}
