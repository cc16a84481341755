import type { TopLevelSpec } from "vega-lite";
import { GRID_STRIDE, QV_BIN } from "../../metrics/basecall-tally.ts";
import { lengthQualityGrid } from "../../metrics/length-quality.ts";
import type { LengthQualityGrid } from "../../model/basecall-metrics.ts";
import type { Distributions } from "../../model/basecall-summary.ts";
import { largest, sumBy } from "../../model/numbers.ts";
import { quantity } from "../charts/axes.ts";
import type { MarkLayer } from "../charts/spec.ts";
import { COLORS } from "../charts/theme.ts";
import type { ChartBlock } from "../sheet.ts";

/** A cell or a sample. */
export interface Series extends Distributions {
  name: string;
}

interface Bin {
  from: number;
  to: number;
  amount: number;
}

type Point = [x: number, y: number];

const LENGTH_AXIS = {
  title: "Read length (bases)",
  scale: { type: "log", nice: true },
  axis: { format: "~s", labelOverlap: true, labelSeparation: 6 },
} as const;
const QV_AXIS = { title: "Read QV", scale: { zero: true }, axis: { tickCount: 10 } } as const;

function squaresOf({ grid }: Series): { length: number; qv: number; reads: number }[] {
  return Array.from(grid.squares, (square, i) => ({
    length: Math.floor(square / GRID_STRIDE),
    qv: (square % GRID_STRIDE) * QV_BIN,
    reads: grid.reads[i],
  }));
}

function qvBins(series: Series): Bin[] {
  const reads = new Map<number, number>();
  for (const square of squaresOf(series)) reads.set(square.qv, (reads.get(square.qv) ?? 0) + square.reads);
  return [...reads].map(([from, amount]) => ({ from, to: from + QV_BIN, amount })).sort((a, b) => a.from - b.from);
}

const lengthBins =
  (key: "reads" | "bases") =>
  (series: Series): Bin[] =>
    series.lengths.map(({ from, to, [key]: amount }) => ({ from, to, amount }));

/** The outline of a histogram, which drops to 0 wherever a bin is empty. */
function outline(bins: Bin[]): Point[] {
  return bins.flatMap(({ from, to, amount }, i): Point[] => [
    ...(bins[i - 1]?.to === from ? [] : [[from, 0] as Point]),
    [from, amount],
    [to, amount],
    ...(bins[i + 1]?.from === to ? [] : [[to, 0] as Point]),
  ]);
}

/** The amount at or above each bin edge. */
function atLeast(bins: Bin[]): Point[] {
  let left = sumBy(bins, ({ amount }) => amount);
  return bins.flatMap(({ from, to, amount }): Point[] => {
    left -= amount;
    return [
      [from, left + amount],
      [to, left],
    ];
  });
}

const CUMULATIVE_BASES = {
  title: "Cumulative bases",
  x: LENGTH_AXIS,
  y: "Bases in reads at least this long",
  bins: lengthBins("bases"),
  shape: atLeast,
};

const CURVES = [
  { title: "Reads by length", x: LENGTH_AXIS, y: "Reads", bins: lengthBins("reads"), shape: outline },
  { title: "Bases by read length", x: LENGTH_AXIS, y: "Bases", bins: lengthBins("bases"), shape: outline },
  CUMULATIVE_BASES,
  { title: "Reads by QV", x: QV_AXIS, y: "Reads", bins: qvBins, shape: outline },
  { title: "Cumulative reads by QV", x: QV_AXIS, y: "Reads of at least this QV", bins: qvBins, shape: atLeast },
];

function curveLayer(curve: (typeof CURVES)[0], all: readonly Series[], withLegend = true): MarkLayer {
  const values = all.flatMap((series) =>
    curve.shape(curve.bins(series)).map(([x, y], order) => ({ x, y, order, name: series.name })),
  );
  const highest = largest([1, ...values.map(({ y }) => y)]);
  return {
    data: { values },
    mark: { type: "line", strokeWidth: 1.6, strokeJoin: "round" },
    encoding: {
      x: quantity("x", { ...curve.x }),
      y: quantity("y", {
        title: curve.y,
        axis: { labelExpr: "format(datum.value, '~s')", tickCount: Math.min(6, highest) },
      }),
      order: { field: "order" },
      color: {
        field: "name",
        scale: { domain: all.map(({ name }) => name) },
        legend: withLegend ? { title: null, labelLimit: 420 } : null,
      },
    },
  };
}

function curveSpec(curve: (typeof CURVES)[0], all: readonly Series[], subtitle: string): TopLevelSpec {
  return { title: { text: curve.title, subtitle }, height: 280, ...curveLayer(curve, all) } as TopLevelSpec;
}

/** The curve of cumulative bases, for a histogram of lengths alone. */
export function cumulativeBasesLayer(lengths: Series["lengths"]): MarkLayer {
  const curve = { ...CUMULATIVE_BASES, y: "Bases" };
  return curveLayer(curve, [{ name: "All", lengths } as Series], false);
}

type Tile = Record<"x" | "x2" | "y" | "y2" | "reads", number>;

export function gridTiles(grid: LengthQualityGrid | null): Tile[] {
  const { lengthEdges = [], qEdges = [], reads: rows = [] } = grid ?? {};
  const tiles = rows.flatMap((row, q) =>
    row.map((reads, at) => ({ x: lengthEdges[at], x2: lengthEdges[at + 1], y: qEdges[q], y2: qEdges[q + 1], reads })),
  );
  return tiles.filter(({ reads }) => reads > 0);
}

/** Draws tiles that are coloured by their reads. */
export function densityLayer(tiles: readonly Tile[], qTitle: string = QV_AXIS.title): MarkLayer {
  const most = largest([10, ...tiles.map(({ reads }) => reads)]);
  return {
    mark: { type: "rect" },
    encoding: {
      x: quantity("x", { ...LENGTH_AXIS }),
      x2: { field: "x2" },
      y: quantity("y", { ...QV_AXIS, title: qTitle, axis: { tickCount: 6 } }),
      y2: { field: "y2" },
      color: quantity("reads", {
        title: "Reads",
        scale: { type: "log", domain: [1, most], reverse: true },
        legend: { format: "~s" },
      }),
    },
  };
}

function densitySpec(all: readonly Series[], subtitle: string): TopLevelSpec {
  const values = all.flatMap(({ name, grid }) =>
    gridTiles(lengthQualityGrid(grid.squares, grid.reads)).map((tile) => ({ ...tile, name })),
  );
  const header = { title: null, labelColor: COLORS.ink, labelLimit: 280 };
  return {
    title: { text: "Length against QV", subtitle },
    data: { values },
    facet: { field: "name", sort: all.map(({ name }) => name), header },
    columns: 3,
    resolve: { axis: { x: "independent" } },
    spec: {
      width: all.length === 1 ? 560 : 280,
      height: all.length === 1 ? 280 : 180,
      ...densityLayer(values),
    },
  };
}

/** Histograms, cumulative curves and length against QV, with a line or panel for each series. */
export function distributionCharts(all: readonly Series[], subtitle: string): ChartBlock[] {
  const curves = CURVES.filter(({ bins }) => all.some((series) => bins(series).length > 0));
  const charts = curves.map((curve) => ({ title: curve.title, spec: curveSpec(curve, all, subtitle) }));
  if (all.some(({ grid }) => grid.reads.length > 0))
    charts.push({ title: "Length against QV", spec: densitySpec(all, subtitle) });
  return charts.map((chart) => ({ kind: "chart", ...chart }));
}
