import { type FileStamp, statsOf } from "../../engine/file-stamp.ts";
import type { InventoryFile } from "../../engine/inventory.ts";

/** One state of one file. A file that changes gets a new one, so what was read from the old one can be told apart. */
export interface Arrival extends Pick<InventoryFile, "path" | "kind">, Pick<FileStamp, "size" | "modified"> {
  listed: InventoryFile;
  /** When it came to be in this state, in the watch's milliseconds. */
  since: number;
}

/** What names a run's files before they are read: the short id in the name, or else the folder. */
const keyOf = ({ shortRunId, runFolder }: InventoryFile): string => shortRunId ?? runFolder;

/** Knows for how long each file has been as it is. It goes by its own clock, as a file server's may be wrong. */
export class Arrivals {
  files = new Map<string, Arrival>();
  readonly #lastChange = new Map<string, number>();
  #isFirst = true;

  /** Takes a new listing, and tells whether anything differs from the last. */
  update(listed: readonly InventoryFile[], now: number): boolean {
    const earlier = this.files;
    this.files = new Map();
    const changed: [InventoryFile, number][] = [];
    for (const file of listed) {
      // A file that cannot be looked at is kept, so that reading it names the cause.
      const { size = -1, mtimeMs: modified = -1, ctimeMs = 0 } = statsOf(file.path) ?? {};
      const known = earlier.get(file.path);
      // Copying can keep a file's modification time, but not its change time.
      const since = this.#isFirst ? now - Math.max(0, Date.now() - ctimeMs) : now;
      const isSame = known?.size === size && known.modified === modified;
      const { path, kind } = file;
      this.files.set(path, isSame ? known : { path, kind, listed: file, size, modified, since });
      if (!isSame) changed.push([file, since]);
    }
    for (const [path, file] of earlier) if (!this.files.has(path)) changed.push([file.listed, now]);
    for (const [file, time] of changed) this.#lastChange.set(keyOf(file), Math.max(time, this.#changeOf(keyOf(file))));
    this.#isFirst = false;
    return changed.length > 0;
  }

  #changeOf(key: string): number {
    return this.#lastChange.get(key) ?? Number.NEGATIVE_INFINITY;
  }

  /** When a file last came, changed or went that has one of these run ids in its name, or is akin to one of these files. */
  lastChange(ids: readonly (string | null | undefined)[], paths: Iterable<string>): number {
    const keys = new Set(ids.flatMap((id) => id?.slice(0, 8) ?? []));
    for (const path of paths) {
      const file = this.files.get(path);
      if (file) keys.add(keyOf(file.listed));
    }
    return Math.max(...Array.from(keys, (key) => this.#changeOf(key)));
  }
}
