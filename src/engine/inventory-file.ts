import { basename, join } from "node:path";
import { shortRunIdOf } from "../formats/minknow/file-names.ts";
import type { Problem } from "../model/errors.ts";
import type { FileKind } from "./file-kinds.ts";

/** All that is known of a file besides its path. Like files of one folder share one such object. */
export interface FileTraits {
  kind: FileKind | null;
  isNamed: boolean;
  isLink: boolean;
  runFolder: string;
  /** A file from a folder's listing lies in `realFolder` under its own name. Any other has a `realPath`. */
  realFolder?: string;
  realPath?: string;
  problem?: Problem;
}

/** A file under a command's inputs. It has only two fields of its own, as a run may have a million files. */
export class InventoryFile {
  /** As the user named it, or below the folder that they named. */
  readonly path: string;
  readonly #traits: FileTraits;

  constructor(path: string, traits: FileTraits) {
    this.path = path;
    this.#traits = traits;
  }

  get realPath(): string {
    return this.#traits.realPath ?? join(this.#traits.realFolder as string, basename(this.path));
  }

  /** `null` for a folder or named input that could not be looked into, and so may hold anything. */
  get kind(): FileKind | null {
    return this.#traits.kind;
  }

  /** Whether it is itself one of the inputs. */
  get isNamed(): boolean {
    return this.#traits.isNamed;
  }

  /** Whether it was reached through a link inside a folder. */
  get isLink(): boolean {
    return this.#traits.isLink;
  }

  /** The start of its run's id, if its name shows one. */
  get shortRunId(): string | null {
    return shortRunIdOf(this.path);
  }

  /** The folder of the copy of the run that it lies in. */
  get runFolder(): string {
    return this.#traits.runFolder;
  }

  /** Why it cannot be reached. */
  get problem(): Problem | undefined {
    return this.#traits.problem;
  }

  withKind(kind: FileKind): InventoryFile {
    return new InventoryFile(this.path, { ...this.#traits, kind });
  }
}
