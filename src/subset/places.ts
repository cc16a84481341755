import { existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { reasonOf, UsageError } from "../model/errors.ts";
import { isInside } from "./names.ts";

/** The same for every name, link and hard link of a file. */
function identityOf(path: string): string | null {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return null;
  }
}

/** Where a folder is, or will be once it is made. */
function realFolder(path: string): string {
  return existsSync(path) || path === dirname(path)
    ? realpathSync.native(path)
    : join(realFolder(dirname(path)), basename(path));
}

/** The same for all spellings of one output. A link of that name is replaced, not followed. */
export function realPlace(path: string): string {
  return join(realFolder(dirname(path)), basename(path));
}

/** The path of an output whose name comes from a table or a raw file. */
export function placeInFolder(folder: string, name: string): string {
  const path = join(folder, name);
  const isPlain = !isAbsolute(name) && !name.split(/[/\\]/).includes("..") && !name.includes("\0");
  if (isPlain && isInside(realFolder(folder), realPlace(path))) return path;
  throw new UsageError(`the output name ${JSON.stringify(name)} leads outside the folder ${folder}`);
}

/** Decides which paths may be written. */
export class OutputGuard {
  readonly #inputs: Map<string | null, string>;
  readonly #force: boolean;

  constructor(inputs: readonly string[], force: boolean) {
    this.#inputs = new Map(inputs.map((path) => [identityOf(path), path]));
    this.#inputs.delete(null);
    this.#force = force;
  }

  check(path: string): void {
    const refusal = this.#refusal(path);
    if (refusal) throw new UsageError(`cannot write ${path}: ${refusal}`);
  }

  #refusal(path: string): string | null {
    try {
      if (!lstatSync(path, { throwIfNoEntry: false })) return null;
      const input = this.#inputs.get(identityOf(path));
      if (input !== undefined) return input === path ? "it is an input" : `it is the input ${input}`;
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats && !stats.isFile()) return stats.isDirectory() ? "it is a folder" : "it is not a regular file";
      return this.#force ? null : "it exists; use --force to replace it";
    } catch (error) {
      return reasonOf(error);
    }
  }
}
