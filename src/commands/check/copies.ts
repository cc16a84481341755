import { basename, dirname, join, relative, resolve } from "node:path";
import type { Inventory, InventoryFile } from "../../engine/inventory.ts";
import { numberedFile } from "../../formats/minknow/file-names.ts";
import { isRunFolderName, shortRunIdsOf } from "../../formats/minknow/folder-names.ts";
import { appendTo, groupBy } from "../../model/groups.ts";
import { COPY_AGAIN, gapOfFiles } from "./gaps.ts";
import type { Gap } from "./result.ts";

/** A folder and the files that belong with it. */
interface Place {
  folder: string;
  files: InventoryFile[];
  /** Whether it is laid out as MinKNOW leaves a run, and so should have all of the run's files. */
  isRunFolder: boolean;
}

/** Tells the run folder that each file lies in, however deep, or else the file's own folder. */
export function placeFinder(inventory: Inventory): (file: InventoryFile) => string {
  const withSideFiles = new Set(inventory.ofKind("sideFile").map(({ runFolder }) => resolve(runFolder)));
  const placeAround = (runFolder: string): string => {
    // A basecaller may repeat the run folder's name inside it, so of those the outermost counts.
    let named: string | undefined;
    for (let folder = resolve(runFolder); folder !== dirname(folder); folder = dirname(folder)) {
      if (withSideFiles.has(folder) && named === undefined) return folder;
      if (isRunFolderName(folder)) named = folder;
    }
    return named ?? resolve(runFolder);
  };
  const places = new Map<string, string>();
  return ({ runFolder }) => {
    if (!places.has(runFolder)) places.set(runFolder, placeAround(runFolder));
    return places.get(runFolder) as string;
  };
}

function placesOf(inventory: Inventory): Place[] {
  return Array.from(groupBy(inventory.files, placeFinder(inventory)), ([folder, files]) => ({
    folder: folder as string,
    files,
    isRunFolder: isRunFolderName(folder as string) || files.some(({ kind }) => kind === "sideFile"),
  }));
}

const holds = ({ files }: Place, kind: InventoryFile["kind"]): boolean => files.some((file) => file.kind === kind);

/** Labs keep reports together. Such a folder is no copy of their runs. */
const isReportStore = (place: Place): boolean => !place.isRunFolder && !holds(place, "raw");

/** The names that only one file in a copy of a run can have. A converted raw file keeps its stem. */
function uniqueNames(place: Place): string[] {
  if (isReportStore(place)) return [];
  return place.files.flatMap(({ path, kind, shortRunId }) => {
    if (kind === "raw") return numberedFile(path)?.stem ?? [];
    return shortRunId && kind !== "other" ? basename(path) : [];
  });
}

/** Raw files that were copied alone are held to the report of another copy; a run folder has to have its own. */
function borrowedReports(places: readonly Place[], all: readonly Place[]): InventoryFile[] {
  const idsIn = (chosen: readonly Place[]): Set<string> =>
    new Set(chosen.flatMap(({ files }) => files.flatMap(({ path }) => shortRunIdsOf(path))));
  const [ids, idsOfBareFiles] = [idsIn(places), idsIn(places.filter(({ isRunFolder }) => !isRunFolder))];
  return all
    .filter((place) => !places.includes(place))
    .flatMap((place) =>
      place.files.filter(({ path, kind, isNamed }) => {
        const wanted = isNamed || isReportStore(place) ? ids : idsOfBareFiles;
        return kind === "report" && shortRunIdsOf(path).some((id) => wanted.has(id));
      }),
    );
}

/**
 * Divides the files so that no part has two copies of a run, as one would make up for what the other lacks. Two folders
 * are two copies if they have a file of the same MinKNOW name. Without such folders there is one part.
 */
export function splitCopies(inventory: Inventory): Inventory[] {
  const places = placesOf(inventory).sort((a, b) => Number(b.isRunFolder) - Number(a.isRunFolder));
  const parts: { places: Place[]; names: Set<string> }[] = [];
  for (const place of places) {
    const names = uniqueNames(place);
    let part = parts.find((other) => !names.some((name) => other.names.has(name)));
    if (!part) {
      part = { places: [], names: new Set() };
      parts.push(part);
    }
    part.places.push(place);
    for (const name of names) part.names.add(name);
  }
  if (parts.length <= 1) return [inventory];
  return parts.map((part) => {
    const chosen = new Set([...part.places.flatMap(({ files }) => files), ...borrowedReports(part.places, places)]);
    return inventory.of(inventory.files.filter((file) => chosen.has(file)));
  });
}

/** MinKNOW's files other than raw ones, which may have been converted and are held to the report instead. */
const namedFiles = ({ files }: Place): InventoryFile[] =>
  files.filter(({ path, kind }) => kind !== "raw" && kind !== "other" && shortRunIdsOf(path).length > 0);

/** Each copy of a run folder is a witness to what the others should have. */
export function gapsBetweenCopies(inventory: Inventory): Gap[] {
  const places = placesOf(inventory).filter(
    (place) => place.isRunFolder || (holds(place, "raw") && holds(place, "report")),
  );
  const placesByName = new Map<string, Place[]>();
  for (const place of places) for (const name of uniqueNames(place)) appendTo(placesByName, name, place);
  return places.flatMap((place) => {
    const others = new Set(uniqueNames(place).flatMap((name) => placesByName.get(name) ?? []));
    others.delete(place);
    if (others.size === 0) return [];
    const nameOf = (path: string): string => basename(path).replace(/\.gz$/i, "");
    const names = new Set(place.files.map(({ path }) => nameOf(path)));
    const ids = new Set(place.files.flatMap(({ path }) => shortRunIdsOf(path)));
    const missing = [...others].flatMap((other) =>
      namedFiles(other)
        .filter(({ path }) => !names.has(nameOf(path)) && shortRunIdsOf(path).every((id) => ids.has(id)))
        .map(({ path }) => join(place.folder, relative(other.folder, resolve(path)))),
    );
    return gapOfFiles("missing", [...new Set(missing)], "In another copy of the run but not in this one", COPY_AGAIN);
  });
}
