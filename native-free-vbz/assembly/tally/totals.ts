// The tables with one row for a run. The cells are those of `TOTALS` and `OPEN_PORE` in src/metrics/.
import { Column, cell, isCounted } from "./columns";
import { higher, lower, WIDE_STEPS, WIDE_UNIT } from "./sums";
import { defineTable, TableName, tableNamed } from "./table";

@unmanaged
class Totals {
  reads: f64;
  samples: f64;
  events: f64;
  copiedEvents: f64;
  samplesWithEvents: f64;
  untimedReads: f64;
  badCalibrationReads: f64;
  lowestRate: f64;
  highestRate: f64;
}
defineTable<Totals>(TableName.totals, 2);

@unmanaged
class OpenPore {
  reads: f64;
  sum: f64;
  squares: f64; squaresFine: f64;
}
defineTable<OpenPore>(TableName.openPore, 2);

export function tallyTotals(reads: usize, hasCopiedEvents: bool): void {
  const totals = tableNamed(TableName.totals).row<Totals>(0, 0);
  if (totals.reads == 0) {
    totals.lowestRate = Infinity;
    totals.highestRate = -Infinity;
  }
  let counted = 0, samples: i64 = 0, events: i64 = 0, samplesWithEvents: i64 = 0;
  for (let row: usize = 0, rate: f64 = NaN; row < reads; row++) {
    if (!isCounted(row)) continue;
    counted++;
    samples += cell<i32>(Column.wholeSamples, row);
    events += cell<i32>(Column.wholeEvents, row);
    samplesWithEvents += select(cell<i32>(Column.wholeSamples, row), 0, cell<i32>(Column.wholeEvents, row) > 0);
    if (cell<i32>(Column.endBin, row) < 0) totals.untimedReads += 1;
    const scale = cell<f64>(Column.calibrationScale, row);
    if (!(scale > 0 && scale < 1 && isFinite(cell<f64>(Column.calibrationOffset, row)))) totals.badCalibrationReads += 1;
    if (cell<f64>(Column.sampleRate, row) == rate) continue;
    rate = cell<f64>(Column.sampleRate, row);
    totals.lowestRate = lower(totals.lowestRate, rate);
    totals.highestRate = higher(totals.highestRate, rate);
  }
  totals.reads += counted;
  totals.samples += f64(samples);
  if (hasCopiedEvents) totals.copiedEvents += f64(events);
  else totals.events += f64(events);
  totals.samplesWithEvents += f64(samplesWithEvents);
}

export function tallyOpenPore(reads: usize): void {
  let counted = 0, sum: u64 = 0, squares: u64 = 0, squaresFine: u64 = 0;
  for (let row: usize = 0; row < reads; row++) {
    if (!isCounted(row)) continue;
    const level: u64 = cell<u32>(Column.level, row);
    counted += i32(level > 0);
    sum += level;
    squares += (level * level) / u64(WIDE_UNIT);
    squaresFine += (level * level) % u64(WIDE_UNIT);
  }
  const openPore = tableNamed(TableName.openPore).row<OpenPore>(0, 0);
  openPore.reads += counted;
  openPore.sum += f64(sum);
  openPore.squares += f64(squares);
  openPore.squaresFine += f64(squaresFine) * WIDE_STEPS;
}
