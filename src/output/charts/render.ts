import type { TopLevelSpec } from "vega-lite";
import { createPool, defaultThreads } from "../../system/pool.ts";

/** Pixels in a PNG for each pixel of its spec, so that it stays sharp on dense screens and paper. */
export const PIXEL_RATIO = 1.5;

/** A thread spends as long loading Vega as it does on this many charts. */
const CHARTS_PER_THREAD = 6;

export interface RenderOptions {
  /** Default: the cores that the process may use. */
  threads?: number;
}

/** A PNG for each spec, in order. */
export async function renderCharts(specs: readonly TopLevelSpec[], options: RenderOptions = {}): Promise<Uint8Array[]> {
  const threads = Math.min(options.threads ?? defaultThreads(), Math.floor(specs.length / CHARTS_PER_THREAD));
  const pool = createPool<TopLevelSpec, Uint8Array>("chart", threads > 1 ? threads : 0);
  const pictures: Uint8Array[] = [];
  const queue = specs.entries();
  // A few at a time keeps every thread busy without holding hundreds of half-drawn charts in memory.
  const drawRest = async (): Promise<void> => {
    for (const [i, spec] of queue) pictures[i] = await pool.run(spec);
  };
  try {
    await Promise.all(Array.from({ length: threads > 1 ? 4 * threads : 1 }, drawRest));
    return pictures;
  } finally {
    await pool.close();
  }
}

/** One chart as an SVG document. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  const { drawSvg } = await import("./svg.ts");
  return drawSvg(spec);
}
