import { color, hsl } from "d3-color";
import { UsageError } from "../model/errors.ts";

/** matplotlib's `tab:` colours, which are also its `C0` to `C9`. */
const TABLEAU = new Map(
  Object.entries({
    blue: "#1f77b4",
    orange: "#ff7f0e",
    green: "#2ca02c",
    red: "#d62728",
    purple: "#9467bd",
    brown: "#8c564b",
    pink: "#e377c2",
    gray: "#7f7f7f",
    olive: "#bcbd22",
    cyan: "#17becf",
  }),
);
const LETTERS = new Map(
  Object.entries({ b: "blue", g: "green", r: "red", c: "#00bfbf", m: "#bf00bf", y: "#bfbf00", k: "black", w: "white" }),
);

function toCss(name: string): string {
  if (name.startsWith("tab:")) return TABLEAU.get(name.slice(4).replace("grey", "gray")) ?? name;
  if (/^c\d{1,6}$/.test(name)) return [...TABLEAU.values()][Number(name.slice(1)) % TABLEAU.size];
  // A number from 0 to 1 is a shade of grey.
  if (/^(0?\.\d+|[01](\.0*)?)$/.test(name)) return hsl(0, 0, Number(name)).formatHex();
  return LETTERS.get(name) ?? name;
}

/** A colour as matplotlib spells it, in hex. */
export function parseColor(name: string): string {
  const parsed = color(toCss(name.trim().toLowerCase()));
  if (parsed && parsed.opacity > 0) return parsed.formatHex();
  throw new UsageError(`"${name}" is not a colour; give one such as tab:blue, firebrick, r, C0 or "#0072b2"`);
}
