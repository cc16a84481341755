import type { TopLevelSpec } from "vega-lite";
import type { RunSeries } from "./series.ts";

/** A layered Vega-Lite view, which can stand alone or beside another. */
export type View = Extract<TopLevelSpec, { layer: unknown }>;
export type Layer = View["layer"][number];

export interface Layout {
  /** Of the plotting area, in pixels. */
  width: number;
  height: number;
  /** Adds the marks that only serve tooltips. */
  interactive: boolean;
}

export interface Drawing {
  /** One line on how to read the chart. */
  caption: string;
  view: View;
}

export interface RunChart {
  title: string;
  /** Gives the reason instead where the run's data cannot make this chart. */
  draw(run: RunSeries, layout: Layout): Drawing | string;
}

/** Why a chart of raw data is missing: the general cause if there is one, else `specific`. */
export function whyMissing({ source }: RunSeries, specific: string, needsChannels = true): string {
  if (source === "report") return "Only the report was read; this needs the raw files.";
  if (source === "raw without channels" && needsChannels) {
    return "The reads have no channel numbers, as in simulated data from squigulator.";
  }
  return specific;
}

export const NO_TIMES = "The reads have no start times.";

const BASE_UNITS = [
  { size: 1e12, name: "Tb" },
  { size: 1e9, name: "Gb" },
  { size: 1e6, name: "Mb" },
  { size: 1e3, name: "kb" },
];

export function baseUnit(largest: number): { size: number; name: string } {
  return BASE_UNITS.find(({ size }) => largest >= size) ?? { size: 1, name: "b" };
}

/** `12.3 kb`. */
export function formatBases(bases: number): string {
  const { size, name } = baseUnit(bases);
  return `${Number((bases / size).toPrecision(3))} ${name}`;
}

export const largest = (values: readonly number[]): number => values.reduce((max, value) => Math.max(max, value), 0);

/** A scale that leaves a little room above the highest value. */
export const fromZero = (highest: number): { domain: number[]; nice: boolean } => ({
  domain: [0, 1.06 * highest || 1],
  nice: false,
});

/** An axis of whole things, with no tick between 0 and 1. */
export function countAxis(highest: number): { labelExpr: string; tickCount: number } {
  return {
    labelExpr: `format(datum.value, '${highest < 1e5 ? ",d" : "~s"}')`,
    tickCount: Math.min(Math.max(highest, 1), 5),
  };
}

/** Below the chart, where it covers nothing, and in as many columns as the labels leave room for. */
export function legendBelow(labels: readonly string[], { width }: Layout) {
  const entryWidth = 24 + 5.3 * largest(labels.map((label) => label.length));
  return { title: null, orient: "bottom", columns: Math.max(1, Math.floor(width / entryWidth)), offset: 10 } as const;
}
