// Anything that shows that a run existed makes a run to account for.
import { dirname, resolve } from "node:path";
import type { Inventory, InventoryFile } from "../../../engine/inventory.ts";
import { wroteNothing } from "../../../formats/minknow/final-summary.ts";
import {
  isOutputFolderName,
  isRunFolderName,
  isSeriesName,
  shortRunIdsOf,
} from "../../../formats/minknow/folder-names.ts";
import { groupBy } from "../../../model/groups.ts";
import { placeFinder } from "../copies.ts";
import { filesInWords } from "../gaps.ts";
import type { Gap } from "../result.ts";
import type { CopyRecords } from "./records.ts";

const ADVICE = "Find the run's data and copy it, or leave this out of the inputs.";

/** The files that bear the id of a run of which this copy has neither a report nor raw data. */
export function gapsOfLostRuns({ inventory, summaries, lists, owners }: CopyRecords): Gap[] {
  const empty = summaries
    .filter(wroteNothing)
    .flatMap(({ acquisitionId, protocolRunId }) => [acquisitionId, protocolRunId]);
  const emptyIds = new Set(empty.map((id) => id?.slice(0, 8)));
  const isKnown = (id: string): boolean => emptyIds.has(id) || owners.withShortId(id).length > 0;
  const statedIds = new Map<string, readonly (string | null)[]>([
    ...summaries.map(({ path, protocolRunId, acquisitionId }) => [path, [protocolRunId, acquisitionId]] as const),
    ...lists.map(({ path, protocolRunId }) => [path, [protocolRunId]] as const),
  ]);
  const idsOf = ({ path, kind }: InventoryFile): string[] => {
    // Raw files and reports make runs of their own, or problems.
    if (kind === "other" || kind === "partial" || kind === "raw" || kind === "unread") return [];
    if (kind === "basecalls") return isSeriesName(path) ? shortRunIdsOf(path).slice(-1) : [];
    const stated = statedIds.get(path)?.flatMap((id) => id?.slice(0, 8) ?? []) ?? [];
    return stated.length > 0 ? stated : shortRunIdsOf(path);
  };
  const orphans = inventory.files.filter((file) => {
    if (owners.readFrom(file.path).length > 0) return false;
    const ids = idsOf(file);
    return ids.length > 0 ? !ids.some(isKnown) : file.kind === "sideFile" && owners.near(file.path).length === 0;
  });
  const placeOf = placeFinder(inventory);
  const groups = groupBy(orphans, (file) => `${placeOf(file)} ${shortRunIdsOf(file.path).at(0)}`);
  return Array.from(groups.values(), (files): Gap => {
    const paths = files.map(({ path }) => path);
    const run = ["run", ...idsOf(files[0]).slice(-1)].join(" ");
    const message = `No raw file or report was read of ${run}, which left ${filesInWords(paths)}. ${ADVICE}`;
    return { code: "lost-run", paths, message };
  });
}

function* foldersAbove(path: string): Generator<string> {
  for (let folder = dirname(resolve(path)); folder !== dirname(folder); folder = dirname(folder)) yield folder;
}

/** The folders that are named or laid out as a run's, and hold nothing by which a run could be told. */
export function gapsOfEmptyFolders(inventory: Inventory): Gap[] {
  const witnesses = inventory.files.filter(
    ({ path, kind }) =>
      kind !== "other" && (kind === "raw" || kind === "report" || kind === "sideFile" || isSeriesName(path)),
  );
  const [withRuns, runFolders] = [new Set<string>(), new Set<string>()];
  for (const [{ path, runFolder }] of groupBy(witnesses, (file) => dirname(file.path)).values()) {
    for (const folder of foldersAbove(path)) withRuns.add(folder);
    runFolders.add(resolve(runFolder));
  }
  const searched = new Set(inventory.folders.map((folder) => resolve(folder)));
  const suspects = inventory.folders.flatMap((folder) => {
    if (isRunFolderName(folder)) return folder;
    const isInsideRun = [...foldersAbove(folder)].some((above) => runFolders.has(above) || isRunFolderName(above));
    return isOutputFolderName(folder) && searched.has(resolve(dirname(folder))) && !isInsideRun ? dirname(folder) : [];
  });
  return [...new Set(suspects)]
    .filter((folder) => !withRuns.has(resolve(folder)))
    .map((folder) => ({
      code: "lost-run",
      paths: [folder],
      message: `${folder} is the folder of a run, but holds no raw file and no report. ${ADVICE}`,
    }));
}
