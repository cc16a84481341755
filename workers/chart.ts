import type { TopLevelSpec } from "vega-lite";
import { svgToPng } from "../src/output/charts/png.ts";
import { drawSvg } from "../src/output/charts/svg.ts";

export default async function drawChart(spec: TopLevelSpec): Promise<Uint8Array> {
  return svgToPng(await drawSvg(spec));
}
