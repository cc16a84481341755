// One part of the inputs, as `splitCopies` divides them: at most one copy of each run.
import { basename, isAbsolute, relative, resolve } from "node:path";
import type { FileDigests } from "../../engine/file-digests.ts";
import { isWithin } from "../../engine/file-stamp.ts";
import type { Inventory, InventoryFile } from "../../engine/inventory.ts";
import { wroteNothing } from "../../formats/minknow/final-summary.ts";
import type { Problem } from "../../model/errors.ts";
import { appendTo } from "../../model/groups.ts";
import { some } from "../../model/words.ts";
import type { QcResult, RunResult } from "../../qc/result.ts";
import { Owners } from "../../qc/run-files/owners.ts";
import { readSideFiles, type ScanOptions } from "../scan/conclude.ts";
import { scanInventory } from "../scan/scan.ts";
import { gapsOfOverwrittenFiles, recordedDigests } from "./accounts/digests.ts";
import { gapsOfLostRuns } from "./accounts/lost-runs.ts";
import { type CopyRecords, gapsInRecords } from "./accounts/records.ts";
import { placeFinder } from "./copies.ts";
import { type ProvenFiles, proofLevel } from "./proof.ts";
import type { Account, Gap, RunCopy } from "./result.ts";

export interface PartRecords extends Omit<CopyRecords, "runs" | "owners"> {
  /** The digests in its `output_hash` files, by path. */
  recorded: Map<string, string>;
  problems: Problem[];
}

export interface Part extends PartRecords, CopyRecords, Account {
  /** The run folders that hold each run's raw files, or else its report. */
  folders: Map<RunResult, string[]>;
  /** Whether a `final_summary` shows a run that wrote nothing. */
  hasEmptyRun: boolean;
}

export async function readPartRecords(inventory: Inventory, { signal }: ScanOptions): Promise<PartRecords> {
  const sideFiles = await readSideFiles(inventory, { hashes: true, signal });
  const lists = sideFiles.flatMap((side) => ("list" in side ? side.list : []));
  return {
    inventory,
    lists,
    summaries: sideFiles.flatMap((side) => ("summary" in side ? side.summary : [])),
    problems: sideFiles.flatMap((side) => ("problem" in side ? side.problem : [])),
    recorded: recordedDigests(inventory, lists),
  };
}

function foldersOfRuns(inventory: Inventory, runs: readonly RunResult[]): Map<RunResult, string[]> {
  const placeOf = placeFinder(inventory);
  const foldersOf = ({ raw, report }: RunResult): string[] => {
    const folders = new Set<string>();
    for (const path of raw?.paths ?? (report ? [report.path] : [])) {
      const file = inventory.find(path);
      if (file) folders.add(isAbsolute(path) ? placeOf(file) : relative(".", placeOf(file)) || ".");
    }
    return [...folders];
  };
  return new Map(runs.map((run) => [run, foldersOf(run)]));
}

type PartOptions = ScanOptions & { digests: FileDigests; against?: string };

/** A scan refuses basecalls that are named, and archives of raw files. Here the first are counted, and both can be compared. */
async function scanPart(inventory: Inventory, options: PartOptions): Promise<Pick<QcResult, "runs" | "problems">> {
  const isLeftOut = ({ kind }: InventoryFile): boolean =>
    kind === "basecalls"
      ? !options.basecalls
      : options.against !== undefined && (kind === "unread" || kind === "partial");
  const scanned = inventory.of(inventory.files.filter((file) => !isLeftOut(file)));
  const canScan =
    scanned.ofKind("raw", "report").length + scanned.problems("raw", "report", "sequencingSummary").length > 0;
  return canScan ? scanInventory(scanned, { ...options, strict: true }) : { runs: [], problems: [] };
}

/** Scans the part, and holds it to what MinKNOW recorded. */
export async function examinePart(records: PartRecords, options: PartOptions): Promise<Part> {
  const { inventory, recorded, summaries } = records;
  const { runs, problems } = await scanPart(inventory, options);
  const copy = { ...records, runs, owners: new Owners(runs) };
  const gaps = [...gapsOfLostRuns(copy), ...gapsInRecords(copy)];
  for (const run of runs) gaps.push(...(await gapsOfOverwrittenFiles(run, recorded, options.digests, options)));
  const folders = foldersOfRuns(inventory, runs);
  const withRecords = new Set(
    [...summaries, ...records.lists].flatMap(({ path }) => copy.owners.namedIn(path) ?? copy.owners.near(path)),
  );
  const unrecorded = runs
    .filter((run) => run.report && run.raw && !withRecords.has(run))
    .map((run) => run.flowCellId ?? run.acquisitionId);
  const notes = [...folders]
    .filter(([, places]) => places.length > 1)
    .map(
      ([run, places]) =>
        `The raw files of run ${run.acquisitionId} lie in ${some(places, 4)}, and were counted together: none of these folders was checked by itself.`,
    );
  if (unrecorded.length > 0)
    notes.push(`No final_summary or output_hash says how many basecall files there should be: ${some(unrecorded)}.`);
  return {
    ...copy,
    problems: [...records.problems, ...problems],
    gaps,
    notes,
    folders,
    hasEmptyRun: summaries.some(wroteNothing),
  };
}

/** Each run of the part, with what is proven of it. A gap counts against the runs that its files belong to. */
export function copiesIn(part: Part, gaps: readonly Gap[], proven: ProvenFiles, isCompared: boolean): RunCopy[] {
  const { inventory, owners, runs, folders } = part;
  const ownersOf = (path: string): RunResult[] => {
    const readers = owners.readFrom(path);
    return readers.length > 0 ? readers : (owners.namedIn(path) ?? owners.near(path));
  };
  const liesWith = (run: RunResult, path: string): boolean =>
    inventory.find(path) !== undefined ||
    (folders.get(run) ?? []).some((folder) => isWithin(resolve(folder), resolve(path)));
  const faulty = new Set(
    gaps.flatMap(({ paths }) => paths.flatMap((path) => ownersOf(path).filter((run) => liesWith(run, path)))),
  );
  const files = new Map<RunResult, string[]>();
  for (const path of inventory.paths("raw", "basecalls")) for (const run of ownersOf(path)) appendTo(files, run, path);
  return runs.map((run) => {
    const folder = folders.get(run)?.[0] ?? basename(inventory.inputs[0]);
    // To a comparison, a report or summary without its raw files is a file like any other.
    const sources = run.report ? [run.report.path] : (run.sequencingSummary?.paths ?? []);
    const subject = files.get(run) ?? (isCompared ? sources : []);
    return { folder, run, proven: faulty.has(run) ? null : proofLevel(run, subject, proven, isCompared) };
  });
}
