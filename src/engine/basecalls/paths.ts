import { holdsBasecalls } from "../../formats/basecalls/identify.ts";
import { reasonForUnreadName } from "../../formats/basecalls/names.ts";
import { isPipe, STANDARD_INPUT } from "../../formats/basecalls/source.ts";
import { readPathList } from "../../formats/tables/index.ts";
import { InputError, type Problem, throwIfMachineLimit, toProblem } from "../../model/errors.ts";
import { folderByFolder } from "../../model/order.ts";
import { isFolder, realPathOf, statsOf } from "../file-stamp.ts";
import { Inventory } from "../inventory.ts";

export const FOFN = /\.fofn(\.gz)?$/i;

const MISNAMED = "holds reads, but its name does not say so; rename it, or name it to have it read";

/** The files of a folder that hold reads, or may, under a name that is not searched for. */
export async function unreadBasecalls(inventory: Inventory): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const { path, kind, problem } of inventory.files) {
    if (problem || kind === "basecalls" || kind === "raw") continue;
    const isMisnamed = kind === "other" && (await holdsBasecalls(path).catch(throwIfMachineLimit));
    const message = isMisnamed ? MISNAMED : reasonForUnreadName(path);
    if (message) problems.push({ path, code: "unsupported", message });
  }
  return problems;
}

async function pathsInFolder(folder: string, problems: Problem[]): Promise<string[]> {
  const inventory = new Inventory([folder]);
  const paths: string[] = [];
  for (const path of inventory.paths("basecalls")) {
    if (isPipe(statsOf(path)))
      problems.push({ path, code: "unreadable", message: "is a pipe; name it to have it read" });
    else paths.push(path);
  }
  problems.push(...inventory.problems("basecalls"), ...(await unreadBasecalls(inventory)));
  if (paths.length === 0)
    throw new InputError(folder, "empty", "the folder holds no FASTQ or BAM file, nor SAM or CRAM");
  return paths.sort(folderByFolder);
}

/** The files of basecalls that a file, a `.fofn` list, a folder or `-` stands for. */
export async function basecallPaths(
  data: string,
  problems: Problem[],
  lists: readonly string[] = [],
): Promise<string[]> {
  try {
    if (data === "-") return [STANDARD_INPUT];
    if (isFolder(data)) return await pathsInFolder(data, problems);
    if (!FOFN.test(data)) return [data];
    const list = realPathOf(data);
    if (lists.includes(list)) throw new InputError(data, "corrupt", "the list names itself");
    const paths: string[][] = [];
    for (const entry of await readPathList(data)) paths.push(await basecallPaths(entry, problems, [...lists, list]));
    if (paths.length === 0) throw new InputError(data, "empty", "the list names no file");
    return paths.flat();
  } catch (error) {
    problems.push(toProblem(data, error));
    return [];
  }
}
