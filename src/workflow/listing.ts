import { accessSync, constants, statSync } from "node:fs";
import { dirname } from "node:path";
import { discover } from "../scan/discover.ts";

/** A file as a job saw it. `side` is a final summary or list of digests; `unusable` is left for the scan to report. */
export interface ListedFile {
  path: string;
  kind: "raw" | "report" | "side" | "unusable";
  size: number;
  modified: number;
}

function listed(path: string, kind: ListedFile["kind"]): ListedFile {
  try {
    // A change of permissions leaves size and time as they were, yet calls for another try.
    accessSync(path, constants.R_OK);
    const { size, mtimeMs } = statSync(path);
    return { path, kind, size, modified: mtimeMs };
  } catch {
    return { path, kind: "unusable", size: 0, modified: 0 };
  }
}

/** Everything that `run` would read or complain of. */
export function listFiles(inputs: readonly string[]): ListedFile[] {
  const { raw, reports, sideFiles, problems } = discover(inputs);
  return [
    ...raw.map((path) => listed(path, "raw")),
    ...reports.map((path) => listed(path, "report")),
    ...sideFiles.map((path) => listed(path, "side")),
    ...problems.map(({ path }) => listed(path, "unusable")),
  ];
}

const CARD_FOLDER = /^(.*)\/(?:POD5|SEQ_REPORTS)(\/[^/]+\/[^/]+)/s;
const MINKNOW_SUBFOLDER =
  /\/(?:pod5|fast5|[bs]low5)(?:_(?:pass|fail|skip|recovered)(?:\/[^/]+)?|\/barcode\d+|\/unclassified)?$/;

/** The run folder of a file, in CARD's layout or MinKNOW's, else its own folder. No result depends on this guess. */
export function runFolderOf(path: string): string {
  const folder = dirname(path);
  const card = CARD_FOLDER.exec(folder);
  return card ? `${card[1]}/POD5${card[2]}` : folder.replace(MINKNOW_SUBFOLDER, "");
}

/** Splits a run's files, oldest first, so that a growing run changes its last shard alone. */
export function shardsOf(files: readonly ListedFile[], shardBytes: number): ListedFile[][] {
  const raw = files.filter(({ kind }) => kind === "raw");
  const shards: ListedFile[][] = [[]];
  let bytes = 0;
  for (const file of raw.sort((a, b) => a.modified - b.modified || (a.path < b.path ? -1 : 1))) {
    if (bytes > 0 && bytes + file.size > shardBytes) {
      shards.push([]);
      bytes = 0;
    }
    shards[shards.length - 1].push(file);
    bytes += file.size;
  }
  shards[shards.length - 1].push(...files.filter(({ kind }) => kind !== "raw"));
  return shards.filter((shard) => shard.some(({ kind }) => kind !== "side"));
}
