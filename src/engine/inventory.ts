import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { runFolderOf } from "../formats/minknow/file-names.ts";
import { PACKED_RAW_ADVICE } from "../formats/packed-raw.ts";
import { type Problem, toProblem } from "../model/errors.ts";
import { groupBy } from "../model/groups.ts";
import { LazyList } from "../model/lazy-list.ts";
import { ascending, indexInSorted } from "../model/order.ts";
import { type FileKind, kindInFolder, kindOfBrokenLink, kindOfNamedFile, NOT_RAW } from "./file-kinds.ts";
import { MANY_FILES, useFrugalHeap } from "./heap.ts";
import { type FileTraits, InventoryFile } from "./inventory-file.ts";

export type { InventoryFile };

const byPath = (a: InventoryFile, b: InventoryFile): number => ascending(a.path, b.path);

/** `join(folder, name)` for any name, as one flat string: `join` gives a slice of another, which takes a third more room. */
function joinerOf(folder: string): (name: string) => string {
  const prefix = join(folder, "x").slice(0, -1);
  return (name) => [prefix, name].join("");
}

/** Every file under a command's inputs, each once and sorted by path. Commands choose from it. */
export class Inventory {
  readonly inputs: readonly string[];
  readonly files: InventoryFile[] = [];
  /** The folders that were searched. An empty one can show that a run was there. */
  readonly folders: string[] = [];
  /** The dot files and folders that were skipped. */
  readonly hidden: string[] = [];
  readonly #named: ReadonlySet<string>;
  readonly #seenFolders = new Set<string>();
  /** The folders whose files were listed, by real path. Those files need no record of their own to be known again. */
  readonly #listedFolders = new Map<string, string>();
  /** The kind and real path of each file that was named or linked to. */
  readonly #visited = new Set<string>();
  /** Followed last, so that a file is known by its own name if it has one among the inputs. */
  readonly #links: string[] = [];
  readonly #searchesSubfolders: boolean;

  /** Searches files and folders, following links once and skipping dot files. The order of `inputs` does not matter. */
  constructor(inputs: readonly string[], { subfolders = true } = {}) {
    this.inputs = inputs;
    this.#named = new Set(inputs);
    this.#searchesSubfolders = subfolders;
    for (const input of [...this.#named].sort()) this.#visit(input, true);
    while (this.#links.length > 0) for (const link of this.#links.splice(0).sort()) this.#visit(link, false);
    this.files.sort(byPath);
    this.#visited.clear();
  }

  /** An inventory of some of these files, with no new search. */
  of(files: readonly InventoryFile[]): Inventory {
    return Object.assign(new Inventory([]), this, { files: files.toSorted(byPath) });
  }

  /** The file that has just this path. */
  find(path: string): InventoryFile | undefined {
    const paths = LazyList.from(this.files).map((file) => file.path);
    return this.files[indexInSorted(paths, path)];
  }

  /** The files of these kinds that can be reached. */
  ofKind(...kinds: FileKind[]): InventoryFile[] {
    return this.files.filter(({ kind, problem }) => !problem && kind !== null && kinds.includes(kind));
  }

  paths(...kinds: FileKind[]): string[] {
    return this.ofKind(...kinds).map(({ path }) => path);
  }

  /** The inputs themselves that are of these kinds. */
  named(...kinds: FileKind[]): string[] {
    return this.ofKind(...kinds).flatMap(({ path, isNamed }) => (isNamed ? [path] : []));
  }

  /** What may hold data of these kinds and cannot be read. Compressed and archived raw files take one problem a folder. */
  problems(...kinds: FileKind[]): Problem[] {
    const unreachable = this.files.flatMap(({ kind, problem }) =>
      problem && (kind === null || kinds.includes(kind)) ? [problem] : [],
    );
    const unread = kinds.includes("raw") ? this.paths("unread") : [];
    const folders = groupBy(unread, (path) => dirname(path));
    const misplaced = this.files.flatMap(({ path, kind, isNamed }): Problem[] => {
      const message = isNamed && kind && kinds.includes("raw") && !kinds.includes(kind) && NOT_RAW[kind];
      return message ? [{ path, code: "unsupported", message }] : [];
    });
    return unreachable.concat(
      misplaced,
      Array.from(folders.values(), ([path, ...rest]): Problem => {
        const others = rest.length > 0 ? ` (and ${rest.length} more like it in that folder)` : "";
        return { path, code: "unsupported", message: PACKED_RAW_ADVICE + others };
      }),
    );
  }

  #add(file: InventoryFile): void {
    this.files.push(file);
    if (this.files.length === MANY_FILES) useFrugalHeap();
  }

  /** Adds a file that was not come by in a folder's listing, unless it is known. */
  #addVisited(path: string, traits: Omit<FileTraits, "runFolder"> & { realPath: string }): void {
    const { kind, realPath, problem } = traits;
    const [folder, name] = [this.#listedFolders.get(dirname(realPath)), basename(realPath)];
    const isListed = folder !== undefined && !problem && !name.startsWith(".");
    // One file under two names, such as a link `reads.pod5` to `data.bin`, may be data by only one of them.
    if (this.#visited.has(`${kind} ${realPath}`) || (isListed && kindInFolder(join(folder, name)) === kind)) return;
    this.#visited.add(`${kind} ${realPath}`);
    this.#add(new InventoryFile(path, { ...traits, runFolder: runFolderOf(path) }));
  }

  #walk(folder: string, realFolder: string, isLink: boolean): void {
    if (this.#seenFolders.has(realFolder)) return;
    this.#seenFolders.add(realFolder);
    this.folders.push(folder);
    let entries: Dirent[] = [];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
      this.#listedFolders.set(realFolder, folder);
    } catch (error) {
      const problem = toProblem(folder, error);
      this.#addVisited(folder, { realPath: realFolder, kind: null, isNamed: false, isLink, problem });
    }
    const [pathOf, realPathOf] = [joinerOf(folder), joinerOf(realFolder)];
    let traits: FileTraits | undefined;
    for (const entry of entries) {
      const path = pathOf(entry.name);
      if (entry.name.startsWith(".")) this.hidden.push(path);
      else if (entry.isSymbolicLink()) this.#links.push(path);
      else if (!entry.isDirectory()) {
        const [kind, isNamed] = [kindInFolder(path), this.#named.has(path)];
        if (this.#visited.size > 0 && this.#visited.has(`${kind} ${realPathOf(entry.name)}`)) continue;
        if (traits?.kind !== kind || traits.isNamed !== isNamed) {
          traits = { realFolder, kind, isNamed, isLink, runFolder: runFolderOf(path) };
        }
        this.#add(new InventoryFile(path, traits));
      } else if (this.#searchesSubfolders) this.#walk(path, realPathOf(entry.name), isLink);
    }
  }

  #visit(path: string, isNamed: boolean): void {
    const isLink = !isNamed;
    try {
      const realPath = realpathSync(path);
      if (!statSync(path).isDirectory()) {
        const kind = isNamed ? kindOfNamedFile(path) : kindInFolder(path);
        this.#addVisited(path, { realPath, kind, isNamed, isLink });
      } else if (isNamed || this.#searchesSubfolders) this.#walk(path, realPath, isLink);
    } catch (error) {
      const kind = isNamed ? null : kindOfBrokenLink(path);
      this.#addVisited(path, { realPath: path, kind, isNamed, isLink, problem: toProblem(path, error) });
    }
  }
}
