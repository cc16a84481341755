import { accessSync, constants, existsSync, lstatSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isMangledName, MANGLED_NAME, reasonOf, UsageError } from "../model/errors.ts";
import { type FileKind, kindOfName, kindOfNamedFile } from "./file-kinds.ts";
import { fileIdOf, isFolder, realPathOf, statsOf } from "./file-stamp.ts";
import { Inventory, type InventoryFile } from "./inventory.ts";

/** These look like regular files when the shell redirects them to one. */
const OPEN_DESCRIPTOR = /^\/(dev\/(stdout$|stderr$|fd\/)|proc\/)/;

type OptionalPath = string | false | undefined;

export interface GuardOptions {
  /** The files that the command reads, and the searches that it made. */
  inputs?: readonly (OptionalPath | Inventory)[];
  /** The kind of data file that the command writes. It may replace one that is no input. */
  writes?: FileKind;
  /** For a command that asks before it replaces anything: whether `--force` was given. */
  force?: boolean;
}

/** Whether the path is a device, pipe or open descriptor, which is written to and never replaced. */
export function isStream(path: string): boolean {
  const stats = statsOf(path);
  return stats !== undefined && !stats.isDirectory() && (!stats.isFile() || OPEN_DESCRIPTOR.test(resolve(path)));
}

/** The same for all spellings of one output. A link of that name is replaced, not followed. */
export function realPlace(path: string): string {
  return join(realPathOf(dirname(path)), basename(path));
}

/** Decides which paths a command may write. Every output passes through one. */
export class OutputGuard {
  readonly #options: GuardOptions;
  readonly #claimed = new Set<string>();
  /** Only numbers are kept, as there may be a million inputs. */
  #inputInodes: Set<number | undefined> | undefined;

  constructor(options: GuardOptions = {}) {
    this.#options = options;
  }

  /** Refuses, before the long work starts, outputs that cannot be written or that would replace each other. */
  claim(...paths: OptionalPath[]): this {
    for (const path of paths) {
      if (!path) continue;
      this.check(path);
      if (isStream(path)) continue;
      if (isMangledName(path) && !existsSync(path)) throw new UsageError(`cannot write ${path}: ${MANGLED_NAME}`);
      if (this.#claimed.has(realPlace(path))) throw new UsageError(`cannot write ${path}: it is also another output`);
      this.#claimed.add(realPlace(path));
      checkFolderOf(path);
    }
    return this;
  }

  check(path: string): void {
    const refusal = this.#refusal(path);
    if (refusal) throw new UsageError(`cannot write ${path}: ${refusal}`);
  }

  #inputPaths(): string[] {
    const { inputs = [], writes } = this.#options;
    // A folder that is scanned again holds the partial result of the last time.
    const isInput = ({ kind, isNamed }: InventoryFile): boolean =>
      isNamed || (kind !== "other" && !(kind === "partial" && writes === "partial"));
    return inputs.flatMap((input) =>
      input instanceof Inventory ? input.files.filter(isInput).map(({ path }) => path) : input || [],
    );
  }

  #inputAt(path: string): string | undefined {
    const id = fileIdOf(path);
    if (id === null) return undefined;
    this.#inputInodes ??= new Set(this.#inputPaths().map((input) => statsOf(input)?.ino));
    if (!this.#inputInodes.has(statsOf(path)?.ino)) return undefined;
    return this.#inputPaths().findLast((input) => fileIdOf(input) === id);
  }

  #refusal(path: string): string | null {
    const { writes, force } = this.#options;
    const holdsReads = (kind: FileKind): boolean => kind !== writes && ["raw", "unread", "basecalls"].includes(kind);
    try {
      const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
      const input = exists ? this.#inputAt(path) : undefined;
      if (input !== undefined) return input === path ? "it is an input" : `it is the input ${input}`;
      // `-o *.pod5` would put a table in the place of the first file.
      if (holdsReads(kindOfName(path))) return "that is the name of a file of reads";
      if (!exists) return null;
    } catch (error) {
      return reasonOf(error);
    }
    if (isFolder(path)) return "it is a folder";
    if (writes === "raw" && isStream(path)) return "it is not a regular file";
    if (
      writes === "partial" &&
      kindOfName(path) !== "partial" &&
      statsOf(path)?.size &&
      kindOfNamedFile(path) !== "partial"
    ) {
      return "it is not a partial result, and will not be replaced";
    }
    return force === false ? "it exists; use --force to replace it" : null;
  }
}

function checkFolderOf(path: string): void {
  let nearest = dirname(resolve(path));
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
