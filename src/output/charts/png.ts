import { Resvg } from "@resvg/resvg-js";
import { FONT_FILES } from "./font.ts";
import { PIXEL_RATIO } from "./render.ts";
import { FONT } from "./theme.ts";

export function svgToPng(svg: string): Uint8Array {
  const font = { loadSystemFonts: false, fontFiles: Object.values(FONT_FILES), defaultFontFamily: FONT };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: PIXEL_RATIO }, logLevel: "off" }).render().asPng();
}
