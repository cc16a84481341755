import { POWERS_OF_TEN } from "../model/numbers.ts";

/** Keeps `qc.json` free of digits that mean nothing, and of negative zero. */
export function rounded(value: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals];
  return Math.round(value * scale) / scale + 0;
}

/** A minimum or maximum of nothing is infinite; outputs say `null`. */
export function finiteOrNull(value: number, decimals: number): number | null {
  return Number.isFinite(value) ? rounded(value, decimals) : null;
}
