import { checkClosed } from "../../formats/basecalls/identify.ts";
import { cellError, readTable } from "../../formats/tables/index.ts";
import { type Problem, toProblem, UsageError } from "../../model/errors.ts";
import { type Found, findFiles, isFolder, listFolder } from "../find-files.ts";
import type { Pair } from "./pairs.ts";

const SIZE_COLUMNS = [
  { name: "POD5 size", type: "integer", required: true },
  { name: "POD5 name", type: "text", required: true },
  { name: "UBAM size", aliases: ["BAM size"], type: "integer", required: true },
  { name: "UBAM name", aliases: ["BAM name"], type: "text", required: true },
] as const;

/** Either half of a row may be empty, as when lists of unequal length are pasted side by side. */
export async function sizesInTable(path: string): Promise<Pair> {
  const sizes: Pair = { pod5: [], bam: [] };
  for (const { values, row, sheet } of (await readTable(path, { columns: SIZE_COLUMNS, header: false })).rows) {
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

/** What the sample folders under `root` hold. */
async function insideSamples(root: string, problems: Problem[]): Promise<Found[]> {
  if (!(await isFolder(root))) throw new UsageError(`${root}: not a folder`);
  const entries: Found[] = [];
  for (const sample of await listFolder(root, problems)) {
    if (sample.isFolder) entries.push(...(await listFolder(sample.path, problems)));
  }
  return entries;
}

/** Measures `<sample>/<flow cell>` folders and `<sample>/*.bam` files by length, which compressing disks do not change. */
export async function sizesOnDisk(pod5Path: string, ubamPath: string, problems: Problem[]): Promise<Pair> {
  const sizes: Pair = { pod5: [], bam: [] };
  for (const folder of await insideSamples(pod5Path, problems)) {
    const files = folder.isFolder ? await findFiles(folder.path, /\.pod5$/i, problems) : [];
    const bytes = files.reduce((total, { size }) => total + size, 0);
    if (files.length > 0) sizes.pod5.push({ name: folder.path, kib: Math.ceil(bytes / 1024) });
  }
  for (const { path, size, isFolder } of await insideSamples(ubamPath, problems)) {
    if (isFolder || !/\.u?bam$/i.test(path)) continue;
    sizes.bam.push({ name: path, kib: Math.ceil(size / 1024) });
    await checkClosed(path).catch((error) => problems.push(toProblem(path, error)));
  }
  if (sizes.pod5.length === 0) throw new UsageError(`${pod5Path}: no POD5 files in folders <sample>/<flow cell>`);
  return sizes;
}
