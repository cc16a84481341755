// What MinKNOW's `final_summary`, `output_hash` and numbering say should be there. Raw files of a run that was read
// are left to its cross-check.
import { basename, dirname, join } from "node:path";
import type { Inventory } from "../../../engine/inventory.ts";
import { type FinalSummary, fileCountsOf, wroteNothing } from "../../../formats/minknow/final-summary.ts";
import { basecallNumberHoles, shortRunIdsOf } from "../../../formats/minknow/folder-names.ts";
import type { OutputHash } from "../../../formats/minknow/output-hash.ts";
import { isRawName } from "../../../formats/registry.ts";
import { appendTo } from "../../../model/groups.ts";
import { counted, whole } from "../../../model/words.ts";
import type { RunResult } from "../../../qc/result.ts";
import type { Owners } from "../../../qc/run-files/owners.ts";
import { COPY_AGAIN, gapOfFiles } from "../gaps.ts";
import type { Gap } from "../result.ts";

const ON_PURPOSE = "If they were removed on purpose, use --against, or name only the raw files and the report.";
const FETCH = "Fetch them from MinKNOW's fallback folder on the sequencer.";

/** The files of one copy of some runs, and what is known of them. */
export interface CopyRecords {
  inventory: Inventory;
  summaries: FinalSummary[];
  lists: OutputHash[];
  runs: RunResult[];
  owners: Owners<RunResult>;
}

const withoutGz = (path: string): string => basename(path).replace(/\.gz$/i, "");

/** The paths of the files whose names bear each short run id. */
function pathsByShortId({ files }: Inventory): Map<string, string[]> {
  const paths = new Map<string, string[]>();
  for (const { path, problem } of files) for (const id of problem ? [] : shortRunIdsOf(path)) appendTo(paths, id, path);
  return paths;
}

/** Older runs give a passed and a failed file the same name. Any other file of that name is a copy. */
function countOfKind(paths: readonly string[], extension: string): number {
  const own = paths.filter((path) => withoutGz(path).toLowerCase().endsWith(`.${extension}`));
  return new Set(own.map((path) => `${/_fail\b/.test(dirname(path))} ${withoutGz(path)}`)).size;
}

function summaryGaps(summary: FinalSummary, paths: readonly string[], run: RunResult | undefined): Gap[] {
  const short = fileCountsOf(summary).flatMap(({ extension, inRunFolder, inFallback }) => {
    const [expected, found] = [inRunFolder + inFallback, countOfKind(paths, extension)];
    const isCrossChecked = isRawName(`.${extension}`) && run?.raw && inFallback === 0;
    if (found >= expected || isCrossChecked) return [];
    const files = `${extension.toUpperCase()} file`;
    const text =
      found === 0 ? `all ${counted(expected, files)}` : `${whole(expected - found)} of ${counted(expected, files)}`;
    return { text, isInFallback: inFallback > 0 };
  });
  const gap = (code: Gap["code"], items: typeof short, advice: string): Gap[] => {
    const lack = items.map(({ text }) => text).join(", ");
    const message = `Missing, by the counts in ${summary.path}: ${lack}. ${advice}`;
    return items.length > 0 ? [{ code, paths: [summary.path], message }] : [];
  };
  const [left, lost] = [true, false].map((wanted) => short.filter(({ isInFallback }) => isInFallback === wanted));
  return [
    ...gap("unfinished", left, `MinKNOW could not write some of them to the run folder. ${FETCH}`),
    ...gap("missing", lost, [...basecallNumberHoles(paths), COPY_AGAIN, ON_PURPOSE].join(" ")),
  ];
}

function listGaps(list: OutputHash, names: ReadonlySet<string>, hasRawData: boolean): Gap[] {
  const missing = list.files
    .filter(({ path }) => !names.has(withoutGz(path)) && !(hasRawData && isRawName(path)))
    .map(({ path }) => join(dirname(list.path), path));
  return gapOfFiles("missing", missing, `Listed in ${basename(list.path)} but missing`, `${COPY_AGAIN} ${ON_PURPOSE}`);
}

function runGaps({ report, state, acquisitionId }: RunResult, summary: FinalSummary | undefined): Gap[] {
  if (!report) return [];
  const gap = (message: string): Gap[] => [{ code: "unfinished", paths: [report.path], message }];
  if (state === "running") {
    return gap(
      `Run ${acquisitionId} was still going on when ${report.path} was made, and has no final_summary. Copy the run again once it has ended.`,
    );
  }
  // Where the final summary counts the files that were left behind, those counts tell whether they have been fetched.
  const isCounted = summary && fileCountsOf(summary).some(({ inFallback }) => inFallback > 0);
  if (!report.bytesFailedToWrite || isCounted) return [];
  return gap(
    `${report.path} says that ${counted(report.bytesFailedToWrite, "byte")} could not be written to the run folder. ${FETCH}`,
  );
}

export function gapsInRecords({ inventory, summaries, lists, runs, owners }: CopyRecords): Gap[] {
  const byShortId = pathsByShortId(inventory);
  const pathsOfRun = (id: string | null): string[] => byShortId.get(id?.slice(0, 8) ?? "") ?? [];
  // Only a list names raw files, and the old runs that have a million of them have none.
  const nameable = inventory.files.filter(({ kind, problem }) => !problem && (kind !== "raw" || lists.length > 0));
  const names = new Set(nameable.map(({ path }) => withoutGz(path)));
  const summaryOf = new Map(summaries.map((summary) => [summary.acquisitionId, summary]));
  const ofSummaries = summaries.flatMap((summary) => {
    const { path, acquisitionId, protocolRunId, sequencingSummaryName: table } = summary;
    const [run] = owners.withId(acquisitionId ?? protocolRunId);
    const lacksTable = table && !names.has(withoutGz(table)) && run?.report?.reads !== 0 && !wroteNothing(summary);
    return [
      ...summaryGaps(summary, pathsOfRun(acquisitionId ?? protocolRunId), run),
      ...gapOfFiles(
        "missing",
        lacksTable ? [join(dirname(path), table)] : [],
        `Named in ${basename(path)} but missing`,
        COPY_AGAIN,
      ),
    ];
  });
  const ofLists = lists.flatMap((list) => {
    const known = list.protocolRunId ? owners.withId(list.protocolRunId) : owners.near(list.path);
    return listGaps(
      list,
      names,
      known.some(({ raw }) => raw !== null),
    );
  });
  const ofRuns = runs.flatMap((run): Gap[] => {
    const summary = summaryOf.get(run.acquisitionId);
    const paths = pathsOfRun(run.acquisitionId);
    const holes = summary ? [] : basecallNumberHoles(paths);
    const numbering: Gap = { code: "missing", paths: paths.slice(0, 1), message: [...holes, COPY_AGAIN].join(" ") };
    return [...runGaps(run, summary), ...(holes.length > 0 ? [numbering] : [])];
  });
  return [...ofSummaries, ...ofLists, ...ofRuns];
}
