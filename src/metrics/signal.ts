import type { RunSignal, SignalFigures } from "../model/raw-metrics.ts";
import { defineColumns, wideValue } from "./keyed-table.ts";
import { finiteOrNull, rounded } from "./rounding.ts";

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
