import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { openFileSource, readBytes } from "../formats/byte-source.ts";
import { looksLikeReport } from "../formats/minknow/report.ts";
import { FAST5_ADVICE, sniff } from "../formats/signatures.ts";
import { type Problem, toProblem } from "../model/errors.ts";

/** MinKNOW writes to `.pod5.tmp` and renames the file when it is finished. */
const RAW_NAME = /\.(pod5|pod5\.tmp|blow5|slow5)$/i;
const JSON_NAME = /\.json(\.gz)?$/i;
const REPORT_NAME = /^report_.*\.json(\.gz)?$/i;
const SIDE_NAME = /^(final_summary.*\.txt|output_hash.*\.csv)$/i;
const PARTIAL_NAME = /\.partial$/i;
const FAST5_NAME = /\.fast5$/i;
/** A broken link by such a name hides data; any other is one of a run folder's many strays. */
const DATA_NAME = /pod5|[bs]low5|^report_.*\.json/i;

type Kind = "raw" | "reports" | "sideFiles" | "partials";

/** The files among the inputs, by kind, each once and sorted. */
export interface Found extends Record<Kind, string[]> {
  problems: Problem[];
}

/** A file that the user named is told by its content. What is nothing else goes to the raw reader, which says why not. */
function kindOfNamedFile(path: string): Kind {
  const source = openFileSource(path);
  try {
    const head = readBytes(source, 0, Math.min(source.size, 64));
    const kind = sniff(head);
    if (kind === "partial") return "partials";
    if (kind !== null && kind !== "gzip") return "raw";
    if (SIDE_NAME.test(basename(path))) return "sideFiles";
    if (PARTIAL_NAME.test(path)) return "partials";
    const isJson = /^[\s\0\xef\xbb\xbf\xfe\xff]*\{/.test(Buffer.from(head).toString("latin1"));
    return isJson || JSON_NAME.test(path) || (!RAW_NAME.test(path) && looksLikeReport(path)) ? "reports" : "raw";
  } finally {
    source.close();
  }
}

function kindInFolder(path: string, name: string): Kind | null {
  if (RAW_NAME.test(name)) return "raw";
  if (SIDE_NAME.test(name)) return "sideFiles";
  if (PARTIAL_NAME.test(name)) return "partials";
  return REPORT_NAME.test(name) || (JSON_NAME.test(name) && looksLikeReport(path)) ? "reports" : null;
}

class Search {
  readonly found: Found = { raw: [], reports: [], sideFiles: [], partials: [], problems: [] };
  /** Followed last, so that a file is known by its own name if it has one among the inputs. */
  readonly links: string[] = [];
  readonly #seen = new Set<string>();

  #isNew(realPath: string): boolean {
    return this.#seen.size < this.#seen.add(realPath).size;
  }

  #take(path: string, realPath: string, kind: Kind | null): void {
    if (kind && this.#isNew(realPath)) this.found[kind].push(path);
  }

  #walk(folder: string, realFolder: string): void {
    if (!this.#isNew(realFolder)) return;
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
    } catch (error) {
      this.found.problems.push(toProblem(folder, error));
      return;
    }
    for (const entry of entries) {
      const [path, realPath] = [join(folder, entry.name), join(realFolder, entry.name)];
      if (entry.isSymbolicLink()) this.links.push(path);
      else if (entry.isDirectory()) this.#walk(path, realPath);
      else if (entry.isFile() || RAW_NAME.test(entry.name)) this.#take(path, realPath, kindInFolder(path, entry.name));
    }
    const fast5 = entries
      .filter((entry) => !entry.isDirectory() && FAST5_NAME.test(entry.name))
      .map(({ name }) => name)
      .sort();
    if (fast5.length > 0) {
      const others = fast5.length > 1 ? ` (as are ${fast5.length - 1} more files beside it)` : "";
      this.found.problems.push({ path: join(folder, fast5[0]), code: "unsupported", message: FAST5_ADVICE + others });
    }
  }

  visit(path: string, isNamed: boolean): void {
    try {
      const realPath = realpathSync(path);
      const stats = statSync(path);
      if (stats.isDirectory()) this.#walk(path, realPath);
      else if (isNamed) this.#take(path, realPath, kindOfNamedFile(path));
      else if (stats.isFile()) this.#take(path, realPath, kindInFolder(path, basename(path)));
    } catch (error) {
      if (isNamed || DATA_NAME.test(basename(path))) this.found.problems.push(toProblem(path, error));
    }
  }
}

/** Searches files and folders, following links once and passing over dot files. The order of `inputs` does not matter. */
export function discover(inputs: readonly string[]): Found {
  const search = new Search();
  for (const input of [...new Set(inputs)].sort()) search.visit(input, true);
  while (search.links.length > 0) for (const link of search.links.splice(0).sort()) search.visit(link, false);
  for (const kind of ["raw", "reports", "sideFiles", "partials"] as const) search.found[kind].sort();
  return search.found;
}
