import { UsageError } from "../model/errors.ts";
import { groupBy } from "../model/groups.ts";
import { counted, numberRepeats } from "../model/words.ts";
import { parseColor } from "./colors.ts";
import { CHECK_HEADERS, DELIVERY_HEADERS, type Join } from "./joins.ts";
import { byExperiment, byFlowCell, classifyRuns, runName } from "./runs.ts";
import type { Cohort, CohortHeader, CohortOptions, CohortRow, GroupInput, Item } from "./types.ts";
import { FLOW_CELL, numberIn, OUTPUT, startOf, textIn } from "./values.ts";

const DEFAULT_RUN_CUTOFF = 1;

function listed(rows: readonly CohortRow[]): string {
  return rows.slice(0, 3).map(runName).join(", ") + (rows.length > 3 ? ` and ${rows.length - 3} more` : "");
}

function groupColors({ colors }: CohortOptions, groups: number): (string | null)[] {
  if (colors && colors.length < groups) {
    throw new UsageError(`--colors gives ${counted(colors.length, "colour")} for ${counted(groups, "group")}`);
  }
  return colors?.map(parseColor) ?? Array(groups).fill(null);
}

function customLegend({ legendLabels, legendColors }: CohortOptions, groupColors: (string | null)[]): Cohort["legend"] {
  if (!legendLabels && !legendColors) return null;
  const colors =
    legendColors?.map(parseColor) ?? (groupColors.includes(null) ? groupColors : [...new Set(groupColors)]);
  if (legendLabels?.length !== colors.length) {
    const labels = counted(legendLabels?.length ?? 0, "label");
    throw new UsageError(`--legend-labels gives ${labels} for ${counted(colors.length, "legend colour")}`);
  }
  return numberRepeats(legendLabels).map((label, index) => ({ label, color: colors[index] }));
}

interface CohortLooks {
  /** By group. One without a colour, as that of the runs in no group may be, takes the palette's. */
  colors: (string | null)[];
  legend: Cohort["legend"];
}

/** The options, checked and with their tables read. */
export interface CohortSetup extends CohortLooks {
  options: CohortOptions;
  checks: Join | null;
  deliveries: Join | null;
  /** What was left unused of the tables. */
  notes: string[];
}

/** Refuses options that do not go together, and works out the colours. */
export function cohortLooks(options: CohortOptions, groups: number): CohortLooks {
  if (options.outputTableWithPlatformQc && !options.platformQc) {
    throw new UsageError("--output-table-with-platform-qc needs --platform-qc");
  }
  if (options.outputTableWithStorageTime && !options.deliveryDateBatches) {
    throw new UsageError("--output-table-with-storage-time needs --delivery-date-batches");
  }
  const colors = groupColors(options, groups);
  return { colors, legend: customLegend(options, colors.slice(0, groups)) };
}

function applyCutoff(inputs: readonly GroupInput[], cutoff: number, useAll: boolean, notes: string[]): CohortRow[][] {
  const passes = (row: CohortRow): boolean => (numberIn(row, OUTPUT) ?? 0) > cutoff;
  const all = inputs.flatMap((input) => input.rows);
  const dropped = all.filter((row) => !passes(row));
  if (dropped.length === all.length) {
    const none = `no run has more than ${cutoff} Gb of output`;
    if (!useAll) throw new UsageError(`${none}; lower --run-cutoff (-1 keeps every run)`);
    if (all.length > 0) notes.push(`${none} (--run-cutoff), so the cohort sheets use all runs`);
    return inputs.map((input) => [...input.rows]);
  }
  if (dropped.length > 0) {
    const what = `${dropped.length} of ${all.length} runs, without more than ${cutoff} Gb of output (--run-cutoff)`;
    notes.push(`the cohort sheets leave out ${what}: ${listed(dropped)}`);
  }
  for (const { name, rows } of inputs) if (!rows.some(passes)) notes.push(`group "${name}" has no runs to show`);
  return inputs.map((input) => input.rows.filter(passes));
}

/** What would quietly bend the statistics. */
function dataWarnings(groups: readonly CohortRow[][]): string[] {
  const identity = (row: CohortRow): string | null => {
    const [id, start] = [textIn(row, FLOW_CELL), startOf(row)];
    return id && start ? `${id} ${start.seconds} ${row[OUTPUT]}` : null;
  };
  const repeats = groups.flatMap((rows) => [...groupBy(rows, identity).values()].flatMap((same) => same.slice(1)));
  const zeros = groups.flat().filter((row) => row["Passed Bases (Gb)"] === 0 && row["Failed Bases (Gb)"] === 0);
  const zerosOfLargeRuns = zeros.filter((row) => (numberIn(row, OUTPUT) ?? 0) > 0.1);
  return [
    repeats.length > 0 &&
      `${counted(repeats.length, "row")} with the flow cell, start and output of another, each counted as a run: ${listed(repeats)}`,
    zerosOfLargeRuns.length > 0 &&
      `0 passed and 0 failed bases in ${counted(zerosOfLargeRuns.length, "run")} lower those statistics; for a run that was not basecalled, porescope extract writes NA`,
  ].filter((note) => note !== false);
}

function joinTo(runs: readonly Item[], join: Join, headers: readonly CohortHeader[], what: string): string[] {
  const blank = Object.fromEntries(headers.map((header) => [header, null]));
  const unmatched = runs.filter((run) => {
    const columns = join(run.values);
    Object.assign(run.values, blank, columns);
    return columns === null;
  });
  const dayOnly = runs.filter((run) => startOf(run.values)?.isExact === false);
  return [
    unmatched.length > 0 && `no ${what} before the run for ${unmatched.length} of ${counted(runs.length, "run")}`,
    dayOnly.length > 0 &&
      `no start time for ${counted(dayOnly.length, "run")}: a ${what} on the run date counts as before the run`,
  ].filter((note) => note !== false);
}

/**
 * Turns summary rows into a cohort: applies the run cutoff, finds run types, flow cells and experiments, and joins
 * flow cell checks and deliveries.
 */
export function buildCohort(
  inputs: readonly GroupInput[],
  setup: CohortSetup,
  { useAllIfNoneLeft = false } = {},
): Cohort {
  const { options, colors, legend, checks, deliveries } = setup;
  const { runCutoff = DEFAULT_RUN_CUTOFF } = options;
  const notes = [...setup.notes];
  const kept = applyCutoff(inputs, runCutoff, useAllIfNoneLeft, notes);
  notes.push(...dataWarnings(kept));
  const names = numberRepeats(inputs.map((input) => input.name ?? "Ungrouped"));
  const groups = kept.map(classifyRuns).map((runs, index) => ({
    name: inputs.length > 1 ? names[index] : inputs[index].name,
    color: colors[index] ?? null,
    runs,
    flowCells: byFlowCell(runs),
    experiments: byExperiment(runs),
  }));
  const runs = groups.flatMap((group) => group.runs);
  if (checks) notes.push(...joinTo(runs, checks, CHECK_HEADERS, "flow cell check"));
  if (deliveries) notes.push(...joinTo(runs, deliveries, DELIVERY_HEADERS, "delivery"));
  const headers = [...new Set(inputs.flatMap((input) => Object.keys(input.rows[0] ?? {})))];
  return { groups, headers, legend, options, notes };
}
