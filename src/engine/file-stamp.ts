import { realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isPipe } from "../formats/basecalls/source.ts";

/** One state of one file. */
export interface FileStamp {
  /** With links resolved. */
  realPath: string;
  size: number;
  modified: number;
}

export function stampOf(path: string): FileStamp {
  const stats = statSync(path);
  const realPath = isPipe(stats) ? resolve(path) : realpathSync.native(path);
  return { realPath, size: stats.size, modified: stats.mtimeMs };
}

/** The stamps of many files, by column. */
export class StampColumns {
  readonly #sizes: Float64Array;
  readonly #times: Float64Array;
  /** A file's real path, or if its name is real, only the folder: that ends in a separator, and serves its neighbours too. */
  readonly #realPlaces: string[];

  constructor(length: number) {
    this.#sizes = new Float64Array(length);
    this.#times = new Float64Array(length);
    this.#realPlaces = new Array(length);
  }

  set(row: number, path: string, { realPath, size, modified }: FileStamp): void {
    const name = basename(path);
    const place = basename(realPath) === name ? realPath.slice(0, realPath.length - name.length) : realPath;
    const previous = this.#realPlaces[row - 1];
    this.#realPlaces[row] = place === previous ? previous : place;
    this.#sizes[row] = size;
    this.#times[row] = modified;
  }

  get(row: number, path: string): FileStamp {
    const place = this.#realPlaces[row];
    const realPath = place.endsWith(sep) ? place + basename(path) : place;
    return { realPath, size: this.#sizes[row], modified: this.#times[row] };
  }

  has(row: number): boolean {
    return this.#realPlaces[row] !== undefined;
  }
}

/** Whether the file is still there, as it was. A pipe has no state to keep. */
export function isUnchanged({ realPath, size, modified }: FileStamp): boolean {
  const stats = statsOf(realPath);
  return isPipe(stats) || (stats?.size === size && stats.mtimeMs === modified);
}

/** With links resolved, also for a path that does not exist yet. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? resolve(path) : join(realPathOf(dirname(path)), basename(path));
  }
}

/** `undefined` if the path cannot be looked at, for whatever reason. Reading it will name the cause. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The same for every name, link and hard link of a regular file. */
export function fileIdOf(path: string): string | null {
  if (!statsOf(path)?.isFile()) return null;
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** Whether the path is the folder or lies below it, by their names alone. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export const isFolder = (path: string): boolean => statsOf(path)?.isDirectory() ?? false;
