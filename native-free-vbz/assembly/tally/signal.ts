// Adds up the statistics of reads whose signal was measured. The cells are those of `SIGNAL` in src/metrics/signal.ts.
import { Column, cell, isCounted } from "./columns";
import { addWide } from "./sums";
import { defineTable, isAnyTableFull, Table, TableName, tableNamed } from "./table";

/** Beyond these a calibration is noise from a damaged file, and would swamp every sum. */
const MAX_SCALE: f64 = 1e5;
const MAX_OFFSET: f64 = 1e6;

@unmanaged
class SignalCells {
  undecodableReads: f64;
  reads: f64;
  samples: f64;
  adcSum: f64; adcSumFine: f64;
  adcMin: f64;
  adcMax: f64;
  samplesWithLimits: f64;
  clipped: f64;
  calibratedSamples: f64;
  flat: f64;
  paSum: f64; paSumFine: f64;
  paSquares: f64; paSquaresFine: f64;
  paMin: f64;
  paMax: f64;
  steps: f64;
  paSteps: f64; paStepsFine: f64;
}
defineTable<SignalCells>(TableName.signalByChannel, 1 << 13);
defineTable<SignalCells>(TableName.signalByBin, 1 << 12);

function addRead(table: Table, key: u32, row: usize): void {
  const cells = table.row<SignalCells>(key, 0);
  const address = changetype<usize>(cells);
  if (cells.reads + cells.undecodableReads == 0) {
    cells.adcMin = cells.paMin = Infinity;
    cells.adcMax = cells.paMax = -Infinity;
  }
  if (cell<i8>(Column.state, row) < 0) {
    cells.undecodableReads += 1;
    return;
  }
  const samples = cell<f64>(Column.samples, row);
  cells.reads += 1;
  if (samples == 0) return;
  const sum = cell<f64>(Column.sum, row);
  const lowest = cell<f64>(Column.min, row);
  const highest = cell<f64>(Column.max, row);
  cells.samples += samples;
  addWide(address + offsetof<SignalCells>("adcSum"), sum);
  cells.adcMin = min(cells.adcMin, lowest);
  cells.adcMax = max(cells.adcMax, highest);
  if (cell<f64>(Column.clipped, row) >= 0) {
    cells.samplesWithLimits += samples;
    cells.clipped += cell<f64>(Column.clipped, row);
  }

  const offset = cell<f64>(Column.calibrationOffset, row);
  const scale = cell<f64>(Column.calibrationScale, row);
  if (!(scale > 0 && scale < MAX_SCALE && abs(offset) < MAX_OFFSET)) return;
  const squares = cell<f64>(Column.sumSquares, row) + offset * (2 * sum + samples * offset);
  cells.calibratedSamples += samples;
  cells.flat += cell<f64>(Column.flat, row);
  addWide(address + offsetof<SignalCells>("paSum"), (sum + samples * offset) * scale);
  addWide(address + offsetof<SignalCells>("paSquares"), squares * scale * scale);
  cells.paMin = min(cells.paMin, (lowest + offset) * scale);
  cells.paMax = max(cells.paMax, (highest + offset) * scale);
  cells.steps += samples - 1;
  addWide(address + offsetof<SignalCells>("paSteps"), cell<f64>(Column.absSteps, row) * scale);
}

export function tallySignal(row: usize, reads: usize): usize {
  for (; row < reads && !isAnyTableFull; row++) {
    if (!isCounted(row) || cell<i8>(Column.state, row) == 0) continue;
    addRead(tableNamed(TableName.signalByChannel), cell<u32>(Column.channel, row), row);
    const endBin = cell<i32>(Column.endBin, row);
    if (endBin >= 0) addRead(tableNamed(TableName.signalByBin), endBin, row);
  }
  return row;
}
