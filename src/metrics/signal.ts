import type { RunSignal, SignalFigures } from "../model/raw-metrics.ts";
import type { ReadBatch, SignalStats } from "../model/read-batch.ts";
import { addWide, defineColumns, type KeyedTable, wideValue } from "./keyed-table.ts";
import { finiteOrNull, rounded } from "./rounding.ts";
import type { Selection } from "./selection.ts";

/** Beyond these a calibration is noise from a damaged file, and would swamp every sum. */
const MAX_SCALE = 1e5;
const MAX_OFFSET = 1e6;

/** By channel (0 for unknown), or by bin. */
export const SIGNAL = defineColumns({
  undecodableReads: "sum",
  reads: "sum",
  samples: "sum",
  adcSum: "wide",
  adcMin: "min",
  adcMax: "max",
  samplesWithLimits: "sum",
  clipped: "sum",
  calibratedSamples: "sum",
  flat: "sum",
  paSum: "wide",
  paSquares: "wide",
  paMin: "min",
  paMax: "max",
  steps: "sum",
  paSteps: "wide",
});

function addRead(values: Float64Array, at: number, batch: ReadBatch, stats: SignalStats, row: number): void {
  if (stats.state[row] < 0) {
    values[at + SIGNAL.undecodableReads]++;
    return;
  }
  const samples = batch.samples[row];
  values[at + SIGNAL.reads]++;
  if (samples === 0) return;
  const sum = stats.sum[row];
  values[at + SIGNAL.samples] += samples;
  addWide(values, at + SIGNAL.adcSum, sum);
  values[at + SIGNAL.adcMin] = Math.min(values[at + SIGNAL.adcMin], stats.min[row]);
  values[at + SIGNAL.adcMax] = Math.max(values[at + SIGNAL.adcMax], stats.max[row]);
  if (stats.clipped[row] >= 0) {
    values[at + SIGNAL.samplesWithLimits] += samples;
    values[at + SIGNAL.clipped] += stats.clipped[row];
  }

  const offset = batch.calibrationOffset[row];
  const scale = batch.calibrationScale[row];
  if (!(scale > 0 && scale < MAX_SCALE && Math.abs(offset) < MAX_OFFSET)) return;
  values[at + SIGNAL.calibratedSamples] += samples;
  values[at + SIGNAL.flat] += stats.flat[row];
  addWide(values, at + SIGNAL.paSum, (sum + samples * offset) * scale);
  addWide(
    values,
    at + SIGNAL.paSquares,
    (stats.sumSquares[row] + offset * (2 * sum + samples * offset)) * scale * scale,
  );
  values[at + SIGNAL.paMin] = Math.min(values[at + SIGNAL.paMin], (stats.min[row] + offset) * scale);
  values[at + SIGNAL.paMax] = Math.max(values[at + SIGNAL.paMax], (stats.max[row] + offset) * scale);
  values[at + SIGNAL.steps] += samples - 1;
  addWide(values, at + SIGNAL.paSteps, stats.absSteps[row] * scale);
}

/** `keys` gives each row's key in the table; a negative one leaves the read out. */
export function tallySignal(table: KeyedTable, { batch, rows }: Selection, keys: Int32Array | Uint32Array): void {
  const stats = batch.signalStats;
  for (let i = 0; stats && i < rows.length; i++) {
    const row = rows[i];
    if (stats.state[row] === 0 || keys[row] < 0) continue;
    const at = table.at(keys[row], 0);
    addRead(table.values, at, batch, stats, row);
  }
}

/** `null` if no read was decoded. */
export function signalFigures(row: Float64Array | undefined, decimals = 3): SignalFigures | null {
  if (!row || row[SIGNAL.reads] === 0) return null;
  const calibrated = row[SIGNAL.calibratedSamples];
  const mean = wideValue(row, SIGNAL.paSum) / calibrated;
  return {
    reads: row[SIGNAL.reads],
    samples: row[SIGNAL.samples],
    meanPa: finiteOrNull(mean, decimals),
    sdPa: finiteOrNull(Math.sqrt(Math.max(wideValue(row, SIGNAL.paSquares) / calibrated - mean * mean, 0)), decimals),
    minPa: finiteOrNull(row[SIGNAL.paMin], decimals),
    maxPa: finiteOrNull(row[SIGNAL.paMax], decimals),
    noisePa: finiteOrNull(wideValue(row, SIGNAL.paSteps) / row[SIGNAL.steps], decimals),
    clippedShare: finiteOrNull(row[SIGNAL.clipped] / row[SIGNAL.samplesWithLimits], 2 * decimals),
    flatShare: finiteOrNull(row[SIGNAL.flat] / calibrated, 2 * decimals),
  };
}

export function summariseSignal(total: Float64Array): RunSignal | null {
  const figures = signalFigures(total, 6);
  if (!figures) return null;
  const adcSum = rounded(wideValue(total, SIGNAL.adcSum), 0);
  return {
    ...figures,
    adcSum,
    adcMin: finiteOrNull(total[SIGNAL.adcMin], 0),
    adcMax: finiteOrNull(total[SIGNAL.adcMax], 0),
  };
}
