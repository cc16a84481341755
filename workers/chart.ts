import { setImmediate } from "node:timers/promises";
import type { TopLevelSpec } from "vega-lite";
import { svgToPng } from "../src/output/charts/png.ts";
import { drawSvg } from "../src/output/charts/svg.ts";

export default async function drawChart(spec: TopLevelSpec): Promise<Uint8Array> {
  // resvg's pixels are native memory, which is only freed when the event loop gets a turn.
  await setImmediate();
  return svgToPng(await drawSvg(spec));
}
