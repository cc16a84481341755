import { dirname, join, posix } from "node:path";
import { isFolder, realPathOf } from "../../../engine/file-stamp.ts";
import type { Inventory } from "../../../engine/inventory.ts";
import { groupBy } from "../../../model/groups.ts";
import { filesUnder, type NamedFile, type Original } from "./original.ts";
import { type PairedFiles, pairFiles } from "./pairs.ts";

interface Copy {
  root: string;
  files: NamedFile[];
}

/** One copy, with its files set beside the original's. */
export interface PairedCopy extends PairedFiles {
  root: string;
}

/** The subfolders that hold the original's files under their own paths, each ending in `/`. None if the root does. */
function nestedRoots(files: readonly NamedFile[], originals: readonly NamedFile[]): string[] {
  const names = new Set(files.map(({ name }) => posix.basename(name)));
  const namesakes = originals.filter(({ name }) => names.has(posix.basename(name)));
  const byName = groupBy(namesakes, ({ name }) => posix.basename(name));
  const prefixes = files.flatMap((file) =>
    (byName.get(posix.basename(file.name)) ?? [])
      .filter(({ name }) => `/${file.name}`.endsWith(`/${name}`))
      .map(({ name }) => file.name.slice(0, -name.length)),
  );
  const counts = Array.from(groupBy(prefixes, (prefix) => prefix).values(), (same) => ({
    prefix: same[0],
    count: same.length,
  }));
  const most = counts.reduce((best, { count }) => Math.max(best, count), 0);
  const roots = counts.filter(({ count }) => count > most / 2).map(({ prefix }) => prefix);
  return roots.includes("") ? [] : roots;
}

/** An archive may hold the copy deep inside it, or several copies. What lies in none of them goes with the first. */
function copiesInside(copy: Copy, original: Original): Copy[] {
  const roots = nestedRoots(copy.files, original.files);
  if (roots.length === 0) return [copy];
  const rootOf = ({ name }: NamedFile): string => roots.findLast((root) => name.startsWith(root)) ?? roots[0];
  const filesByRoot = groupBy(copy.files, rootOf);
  return roots.map((root) => ({
    root: join(copy.root, root),
    files: (filesByRoot.get(root) ?? []).map((file) => ({
      ...file,
      name: posix.relative(`/${root}`, `/${file.name}`),
    })),
  }));
}

/** The inputs are the parts of one copy, unless they have a file in common: then each is a copy. */
export function pairCopies(inventory: Inventory, original: Original): PairedCopy[] {
  if (inventory.inputs.length === 0) return [];
  const seal = original.sealedRuns && realPathOf(original.path);
  const own = inventory.files.filter(({ realPath }) => realPath !== seal);
  // A file list can name tens of thousands, each of which is found without a search.
  const byPath = groupBy(own, ({ path }) => path);
  const inputs = [...new Set(inventory.inputs)].map((input) => ({
    root: isFolder(input) ? input : dirname(input),
    files: filesUnder(input, { files: byPath.get(input) ?? own }),
  }));
  const files = [...new Map(inputs.flatMap((input) => input.files).map((file) => [file.path, file])).values()];
  const isOneCopy = new Set(files.map(({ name }) => name)).size === files.length;
  return (isOneCopy ? [{ root: inputs[0].root, files }] : inputs)
    .flatMap((copy) => copiesInside(copy, original))
    .map((copy) => ({ root: copy.root, ...pairFiles(copy.files, original.files) }));
}
