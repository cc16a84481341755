import { join, relative, sep } from "node:path";
import type { FileKind } from "../../../engine/file-kinds.ts";
import { isFolder, statsOf } from "../../../engine/file-stamp.ts";
import { Inventory } from "../../../engine/inventory.ts";
import { checkClosed } from "../../../formats/basecalls/identify.ts";
import { isBamName } from "../../../formats/basecalls/names.ts";
import { formatOfPath, RAW_FORMATS } from "../../../formats/registry.ts";
import { cellError, readTable } from "../../../formats/tables/index.ts";
import { type Problem, toProblem, UsageError } from "../../../model/errors.ts";
import { appendAll, groupBy } from "../../../model/groups.ts";
import { sumBy } from "../../../model/numbers.ts";
import { folderByFolder } from "../../../model/order.ts";
import type { SizePair } from "./pairs.ts";

const SIZE_COLUMNS = [
  { name: "POD5 size", type: "integer", required: true },
  { name: "POD5 name", type: "text", required: true },
  { name: "UBAM size", aliases: ["BAM size"], type: "integer", required: true },
  { name: "UBAM name", aliases: ["BAM name"], type: "text", required: true },
] as const;

/** Either half of a row may be empty, as when lists of unequal length are pasted side by side. */
export async function sizesInTable(path: string, notes: string[]): Promise<SizePair> {
  const sizes: SizePair = { pod5: [], bam: [] };
  for (const { values, row, sheet } of (await readTable(path, { columns: SIZE_COLUMNS, header: false, notes })).rows) {
    for (const [side, items] of [
      ["POD5", sizes.pod5],
      ["UBAM", sizes.bam],
    ] as const) {
      const [kib, name] = [values[`${side} size`], values[`${side} name`]];
      if (kib === null && name === null) continue;
      if (name === null) throw cellError(path, { row, sheet }, `${side} name`, "a name is needed");
      if (kib === null || kib < 0)
        throw cellError(path, { row, sheet }, `${side} size`, "a size of 0 or more is needed");
      // The last line of `du -c`.
      if (name !== "total") items.push({ name, kib, row });
    }
  }
  return sizes;
}

/** The files of a kind under `root`, each with the parts of its path below it. */
function filesBelow(root: string, kind: FileKind, problems: Problem[]): { path: string; parts: string[] }[] {
  if (!isFolder(root)) throw new UsageError(`${root}: not a folder`);
  const inventory = new Inventory([root]);
  appendAll(problems, inventory.problems(kind, "basecalls"));
  const files = inventory.paths(kind).map((path) => ({ path, parts: relative(root, path).split(sep) }));
  return files.sort((a, b) => folderByFolder(a.path, b.path));
}

const kibOf = (files: readonly { path: string }[]): number =>
  Math.ceil(sumBy(files, ({ path }) => statsOf(path)?.size ?? 0) / 1024);

/** Measures `<sample>/<flow cell>` folders and `<sample>/*.bam` files by length, which compressing disks do not change. */
export async function sizesOnDisk(
  pod5Path: string,
  ubamPath: string,
  problems: Problem[],
  notes: string[],
): Promise<SizePair> {
  const found = filesBelow(pod5Path, "raw", problems).filter(({ parts }) => parts.length > 2);
  // Formats differ in size, and one may be a copy of the other, so only the first that is there is measured.
  const measured = RAW_FORMATS.find(
    (format) => format.isMinknowOutput && found.some(({ path }) => formatOfPath(path) === format),
  );
  const raw = found.filter(({ path }) => measured && formatOfPath(path) === measured);
  const folders = groupBy(raw, ({ parts }) => join(pod5Path, parts[0], parts[1]));
  const calls = filesBelow(ubamPath, "basecalls", problems).filter(({ parts }) => parts.length === 2);
  const bams = calls.filter(({ path }) => isBamName(path));
  for (const { path } of calls.filter((file) => !isBamName(file.path))) {
    notes.push(`${path}: is left out, since only sizes of BAM files compare; try --by-read`);
  }
  for (const { path } of bams) {
    await checkClosed(path).catch((error) => {
      const problem = toProblem(path, error);
      // A file of another format still has a size, which is all that this check needs.
      if (problem.code === "unsupported") notes.push(`${path}: ${problem.message}`);
      else problems.push(problem);
    });
  }
  if (raw.length === 0) throw new UsageError(`${pod5Path}: no POD5 files in folders <sample>/<flow cell>`);
  return {
    pod5: Array.from(folders, ([name, files]) => ({ name: String(name), kib: kibOf(files) })),
    bam: bams.map((file) => ({ name: file.path, kib: kibOf([file]) })),
  };
}
