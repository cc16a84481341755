import { basename, dirname, join, resolve } from "node:path";
import type { WorkOptions } from "../../../engine/driver.ts";
import type { FileDigests } from "../../../engine/file-digests.ts";
import { statsOf } from "../../../engine/file-stamp.ts";
import type { Inventory } from "../../../engine/inventory.ts";
import { numberedFile } from "../../../formats/minknow/file-names.ts";
import type { OutputHash } from "../../../formats/minknow/output-hash.ts";
import { groupBy } from "../../../model/groups.ts";
import type { RunResult } from "../../../qc/result.ts";
import { COPY_AGAIN, gapOfFiles } from "../gaps.ts";
import type { Gap } from "../result.ts";

/** The digests that MinKNOW recorded, by the path of the file here. One that was moved is found by its name. */
export function recordedDigests({ files }: Inventory, lists: readonly OutputHash[]): Map<string, string> {
  if (lists.length === 0) return new Map();
  const byPlace = new Map(files.map(({ path }) => [resolve(path), path]));
  const byName = groupBy(byPlace.values(), (path) => basename(path));
  const listed = lists.flatMap((list) =>
    list.files.map(({ path, digest }) => ({ place: resolve(join(dirname(list.path), path)), digest })),
  );
  const listedPlaces = new Set(listed.map(({ place }) => place));
  const recorded = new Map<string, string>();
  for (const { place, digest } of listed) {
    const isMoved = (path: string): boolean => !listedPlaces.has(resolve(path));
    const path = byPlace.get(place) ?? byName.get(basename(place))?.find(isMoved);
    if (path && digest) recorded.set(path, digest);
  }
  return recorded;
}

/** Where reads are both missing and repeated, one raw file may have been copied over another. */
export async function gapsOfOverwrittenFiles(
  { raw, report }: RunResult,
  recorded: ReadonlyMap<string, string>,
  digests: FileDigests,
  options: WorkOptions,
): Promise<Gap[]> {
  if (!raw?.duplicateReads || raw.reads === report?.reads) return [];
  const alike = (paths: string[], keyOf: (path: string) => unknown): string[][] =>
    [...groupBy(paths, keyOf).values()].filter((group) => new Set(group.map((path) => basename(path))).size > 1);
  const sameSize = alike(raw.paths.filter(numberedFile), (path) => statsOf(path)?.size).flat();
  await digests.take(sameSize, options);
  return alike(sameSize, (path) => digests.get(path)?.digest).flatMap((twins) => {
    const wrong = twins.filter((path) => recorded.get(path) !== digests.get(path)?.digest);
    return wrong.length < twins.length
      ? gapOfFiles("changed", wrong, "Overwritten by another file of the run", COPY_AGAIN)
      : gapOfFiles("changed", twins, "Identical, so all but one have been overwritten", COPY_AGAIN);
  });
}
