import { statSync } from "node:fs";
import { readJson, readJsonHead } from "../formats/minknow/json-file.ts";
import { headerKey } from "../formats/tables/header.ts";
import { readTable } from "../formats/tables/index.ts";
import { InputError, toInputError } from "../model/errors.ts";
import { FLOW_CELLS } from "../model/flow-cell.ts";

/** The warranty applies before loading, and ONT expects the first scan to differ from it by about a tenth. */
const FIRST_SCAN_SHARE = 0.9;

/** Every limit of the findings and of the checks that have a tolerance. docs/checking.md explains each. */
export const DEFAULT_THRESHOLDS = {
  minPoresFlongle: FIRST_SCAN_SHARE * FLOW_CELLS.flongle.warrantyPores,
  minPoresMinion: FIRST_SCAN_SHARE * FLOW_CELLS.minion.warrantyPores,
  minPoresPromethion: FIRST_SCAN_SHARE * FLOW_CELLS.promethion.warrantyPores,
  minPoreHalfLifeHours: 6,
  maxDeadPatchPercent: 5,
  maxUnblockPercent: 10,
  maxGapMinutes: 30,
  maxNoiseRatio: 2,
  maxClippedPercent: 1,
  maxFlatPercent: 25,
  maxBadChannelPercent: 5,
  maxOpenPoreDriftPa: 30,
  maxDuplicatePercent: 0,
  eventsTolerancePercent: 1,
  basesTolerancePercent: 1,
  n50TolerancePercent: 3,
  sequencingTimeTolerancePercent: 20,
  poreScanTolerancePercent: 10,
  endReasonTolerancePercent: 2,
};

export type Thresholds = typeof DEFAULT_THRESHOLDS;

const NAMES = new Map(Object.keys(DEFAULT_THRESHOLDS).map((name) => [headerKey(name), name as keyof Thresholds]));

const COLUMNS = [
  { name: "name", aliases: ["threshold", "key"], type: "text", filled: true },
  { name: "value", aliases: ["limit"], type: "number", filled: true },
] as const;

async function readEntries(path: string): Promise<[string, unknown][]> {
  // A pipe can be read only once, so it is not looked into first.
  if (statSync(path).isFile() && /^\s*\{/.test(readJsonHead(path))) return Object.entries(readJson(path) as object);
  const { rows } = await readTable(path, { columns: COLUMNS });
  return rows.map(({ values }) => [values.name, values.value]);
}

/**
 * The default limits, with those that a file changes: a JSON object, or a table with the columns `name` and `value`.
 *
 * @throws InputError if the file cannot be read, or has an unknown name or a value that is no number.
 */
export async function loadThresholds(path?: string): Promise<Thresholds> {
  if (path === undefined) return { ...DEFAULT_THRESHOLDS };
  const entries = await readEntries(path).catch((error: unknown) => {
    throw toInputError(path, error);
  });
  const changed: Partial<Thresholds> = {};
  for (const [given, value] of entries) {
    const name = NAMES.get(headerKey(given));
    const refusal = (reason: string): InputError => new InputError(path, "corrupt", reason);
    if (!name) throw refusal(`"${given}" is no threshold; they are ${[...NAMES.values()].join(", ")}`);
    if (typeof value !== "number" || !Number.isFinite(value) || value < 0) {
      throw refusal(`${name} must be a number, 0 or more, not ${JSON.stringify(value)}`);
    }
    if ((changed[name] ?? value) !== value) throw refusal(`${name} is given twice, as ${changed[name]} and ${value}`);
    changed[name] = value;
  }
  return { ...DEFAULT_THRESHOLDS, ...changed };
}
