import { basename, relative, resolve, sep } from "node:path";
import { kindOfName } from "../../../engine/file-kinds.ts";
import { isFolder, isWithin, realPathOf } from "../../../engine/file-stamp.ts";
import { Inventory, type InventoryFile } from "../../../engine/inventory.ts";
import { isRawName } from "../../../formats/registry.ts";
import { isSealName, readSeal } from "../../../formats/seal.ts";
import { UsageError } from "../../../model/errors.ts";
import type { RunContent } from "../../../model/run-content.ts";

/** A file of a copy or of its original. */
export interface NamedFile {
  /** From the folder that was given, with `/` between its parts. */
  name: string;
  /** In a seal, this is the name. */
  path: string;
  isRaw: boolean;
  /** Known in advance only from a seal. */
  digest?: string;
}

/** What a copy is compared with. */
export interface Original {
  path: string;
  files: NamedFile[];
  /** A folder or file has an inventory, and a seal has the content of its runs. */
  inventory?: Inventory;
  sealedRuns?: RunContent[];
}

/** Any file can be compared or sealed, so one that is named is not taken for raw data unless its name says so. */
export function inventoryOfAnyFiles(inputs: readonly string[]): Inventory {
  const inventory = new Inventory(inputs);
  const isMistaken = ({ kind, path }: InventoryFile): boolean => kind === "raw" && !isRawName(path);
  return inventory.of(inventory.files.map((file) => (isMistaken(file) ? file.withKind(kindOfName(file.path)) : file)));
}

/** A file's name from the input that it lies under. */
export function nameUnder(input: string, path: string): string {
  const name = relative(input, path).split(sep).join("/") || basename(path);
  // A slice takes no room for its text.
  return path.endsWith(name) ? path.slice(-name.length) : name;
}

/** The files that can be reached under one input. */
export function filesUnder(input: string, { files }: { files: readonly InventoryFile[] }): NamedFile[] {
  return files
    .filter(({ path, problem }) => !problem && isWithin(resolve(input), resolve(path)))
    .map(({ path, kind }) => ({ name: nameUnder(input, path), path, isRaw: kind === "raw" }));
}

const isReachable = (file: InventoryFile | undefined): boolean => file !== undefined && !file.problem;

/** The files that have appeared in the original, or left it, since it was searched. */
export function filesChangedSince({ path, inventory }: Original): string[] {
  if (!inventory) return [];
  const now = new Inventory([path]);
  const onlyIn = ({ files }: Inventory, other: Inventory): string[] =>
    files.filter((file) => isReachable(file) && !isReachable(other.find(file.path))).map((file) => file.path);
  return [...onlyIn(inventory, now), ...onlyIn(now, inventory)];
}

/** Throws unless the path is a seal, or a folder or file that lies apart from the copies. */
export function openOriginal(path: string, copies: readonly string[]): Original {
  const seal = isFolder(path) ? null : readSeal(path);
  if (seal) {
    const files = seal.files.map(({ name, digest, hasReads }) => ({ name, path: name, isRaw: hasReads, digest }));
    return { path, files, sealedRuns: seal.runs };
  }
  if (isSealName(path) && !isFolder(path)) throw new UsageError(`${path}: it does not begin as a seal does`);
  for (const copy of copies) {
    const [a, b] = [realPathOf(copy), realPathOf(path)];
    if (!isWithin(a, b) && !isWithin(b, a)) continue;
    const relation = a === b ? "they are one and the same" : "one lies inside the other";
    throw new UsageError(`cannot compare ${copy} with ${path}: ${relation}, so that would prove nothing`);
  }
  const inventory = inventoryOfAnyFiles([path]);
  if (inventory.files.length === 0) throw new UsageError(`${path} holds no file to compare with`);
  return { path, files: filesUnder(path, inventory), inventory };
}
