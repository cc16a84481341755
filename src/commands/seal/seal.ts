import { digestReads } from "../../engine/content/digest-reads.ts";
import type { WorkOptions } from "../../engine/driver.ts";
import { FileDigests } from "../../engine/file-digests.ts";
import { realPathOf } from "../../engine/file-stamp.ts";
import { writeFiles } from "../../engine/output-files.ts";
import { OutputGuard } from "../../engine/output-guard.ts";
import { threadCount } from "../../engine/workers.ts";
import { type Seal, type SealedFile, sealText } from "../../formats/seal.ts";
import { nothingUsable, type Problem, UsageError } from "../../model/errors.ts";
import { LazyList } from "../../model/lazy-list.ts";
import { inventoryOfAnyFiles, nameUnder } from "../check/against/original.ts";

export interface SealOptions extends WorkOptions {
  /** The file to write. */
  output: string;
  /** Replace it if it exists. */
  force?: boolean;
}

export interface SealResult extends Seal {
  /** The dot files and folders, which a seal leaves out. */
  hidden: string[];
}

/**
 * Records the SHA-256 of every file in a folder, and digests of its reads, so that `check` can prove a copy against
 * them when the original is gone. Nothing is written unless every file can be read whole.
 *
 * @example
 * await seal("/data/my_run", { output: "my_run.seal" });
 * const { verified } = await check(["/archive/my_run"], { against: "my_run.seal", strict: true });
 */
export async function seal(input: string, options: SealOptions): Promise<SealResult> {
  const { files, runs, hidden } = await writeSeal(input, options);
  return { files: [...files], runs, hidden };
}

/** `seal` for the command line, which has no need of an object for every file. */
export async function writeSeal(
  input: string,
  options: SealOptions,
): Promise<Omit<SealResult, "files"> & { files: LazyList<SealedFile> }> {
  const { output, force = false } = options;
  threadCount(options);
  if (!output) throw new UsageError("name a file to write the seal to");
  const found = inventoryOfAnyFiles([input]);
  const guard = new OutputGuard({ inputs: [found], force }).claim(output);
  const place = realPathOf(output);
  const inventory = found.of(found.files.filter(({ realPath }) => realPath !== place));
  if (inventory.files.length === 0) throw new UsageError(`${input} holds no file to seal`);
  const refuse = (problems: Problem[]): void => {
    if (problems.length > 0) throw nothingUsable("no seal was written, as it would vouch for damaged data:", problems);
  };
  refuse(inventory.files.flatMap(({ problem }) => problem ?? []));

  const paths = inventory.files.map(({ path }) => path);
  const digests = new FileDigests(paths);
  const { runs, hasReads, problems } = await digestReads(inventory.paths("raw"), { ...options, digests });
  refuse(problems);
  await digests.take(paths, options);
  refuse(
    paths.flatMap((path): Problem[] => {
      const message = digests.get(path)?.failure;
      return message ? [{ path, code: "unreadable", message }] : [];
    }),
  );
  const files = LazyList.from(paths).map((path) => ({
    name: nameUnder(input, path),
    digest: digests.get(path)?.digest as string,
    hasReads: hasReads(path),
  }));
  await writeFiles(guard, { path: output, content: sealText({ files, runs }) });
  return { files, runs, hidden: inventory.hidden };
}
