// Adds the reads in the columns to a run's tables. Each table has a loop of its own, short enough for the processor to
// overlap the waits for several reads' rows.
import { findBins } from "./bins";
import { Column, columnAddress } from "./columns";
import { tallyEndReasons } from "./end-reasons";
import { tallyPores } from "./pores";
import { tallySignal } from "./signal";
import { emptyTables, isAnyTableFull } from "./table";
import { tallyEarlierBins, tallyEndBins } from "./timeline";
import { tallyOpenPore, tallyTotals } from "./totals";

/** As in src/metrics/open-pore.ts. */
const STEPS_PER_PA: f64 = 1000;
/** An open pore passes about 200 pA; writers use 0 and absurd values for "unknown". */
const MAX_LEVEL_PA: f64 = 10_000;

@inline
function twoCells(column: Column, row: usize): v128 {
  return v128.load(columnAddress(column) + 8 * row);
}

/** Rounds two values down. NaN and negative ones give 0. */
@inline
function setTwoWhole(column: Column, row: usize, values: v128): void {
  const whole = i32x4.max_s(i32x4.trunc_sat_f64x2_s_zero(values), i32x4.splat(0));
  v128.store_lane<u64>(columnAddress(column) + 4 * row, whole, 0);
}

@inline
function areBelievable(levels: v128): v128 {
  return v128.and(f64x2.gt(levels, f64x2.splat(0)), f64x2.lt(levels, f64x2.splat(MAX_LEVEL_PA)));
}

/** Readers refuse counts that would not fit. The level is the recorded one, else that just before the read, else 0. */
function findWholeNumbers(reads: usize): void {
  for (let row: usize = 0; row < reads; row += 2) {
    setTwoWhole(Column.wholeSamples, row, twoCells(Column.samples, row));
    setTwoWhole(Column.wholeEvents, row, twoCells(Column.events, row));
    const recorded = twoCells(Column.openPoreLevel, row);
    const levels = v128.bitselect(recorded, twoCells(Column.medianBefore, row), areBelievable(recorded));
    const steps = f64x2.add(f64x2.mul(levels, f64x2.splat(STEPS_PER_PA)), f64x2.splat(0.5));
    setTwoWhole(Column.level, row, v128.and(steps, areBelievable(levels)));
  }
}

/** Runs a loop that stops when a table is full, and returns the first row that it did not reach. */
function tallyAll(reads: usize, tallyFrom: (row: usize, reads: usize) => usize): void {
  for (let row: usize = 0; row < reads; ) {
    row = tallyFrom(row, reads);
    if (isAnyTableFull) emptyTables();
  }
}

export function tallyReads(reads: usize, hasCopiedEvents: bool): void {
  findBins(reads);
  findWholeNumbers(reads);
  tallyTotals(reads, hasCopiedEvents);
  tallyOpenPore(reads);
  tallyAll(reads, tallyPores);
  tallyAll(reads, tallyEndBins);
  tallyAll(reads, tallyEarlierBins);
  tallyAll(reads, tallyEndReasons);
  tallyAll(reads, tallySignal);
}
