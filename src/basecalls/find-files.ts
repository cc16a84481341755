import { readdir, realpath, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Problem, toProblem } from "../model/errors.ts";

/** A broken link by such a name, or by a folder's, hides data; any other is a stray. */
const MAY_BE_DATA = /\.(pod5|u?bam|fastq|fq)\b|^[^.]*$/i;

export interface Found {
  path: string;
  size: number;
  isFolder: boolean;
}

/** What a folder holds, by name, through links and without dot files. */
export async function listFolder(folder: string, problems: Problem[]): Promise<Found[]> {
  const found: Found[] = [];
  const note = (path: string, error: unknown): never[] => {
    problems.push(toProblem(path, error));
    return [];
  };
  const names = await readdir(folder).catch((error) => note(folder, error));
  for (const path of names
    .filter((name) => name[0] !== ".")
    .sort()
    .map((name) => join(folder, name))) {
    await stat(path).then(
      (stats) => found.push({ path, size: stats.size, isFolder: stats.isDirectory() }),
      (error) => MAY_BE_DATA.test(basename(path)) && note(path, error),
    );
  }
  return found;
}

/** The files at any depth whose names match. What links lead to twice counts once. */
export async function findFiles(
  folder: string,
  name: RegExp,
  problems: Problem[],
  seen = new Set<string>(),
): Promise<Found[]> {
  const files: Found[][] = [];
  seen.add(await realpath(folder));
  for (const entry of await listFolder(folder, problems)) {
    if (!entry.isFolder && !name.test(entry.path)) continue;
    const real = await realpath(entry.path);
    if (seen.has(real)) continue;
    seen.add(real);
    files.push(entry.isFolder ? await findFiles(entry.path, name, problems, seen) : [entry]);
  }
  return files.flat();
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => null))?.isDirectory() ?? false;
}
