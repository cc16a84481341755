import type { Value } from "../page-data.ts";
import { type Child, h } from "./dom.ts";

const NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 3 });

const formatValue = (value: Value): string => (typeof value === "number" ? NUMBERS.format(value) : (value ?? "–"));

/** Lets a wide table scroll sideways by itself, also from the keyboard. */
export const scroller = (table: HTMLElement): HTMLElement => h("div", { className: "scroller", tabIndex: 0 }, table);

export function plainTable(headers: readonly string[], rows: readonly (readonly (Value | Node)[])[]): HTMLElement {
  const classes = headers.map((_, i) => {
    if (rows.some((row) => typeof row[i] === "number")) return "number";
    return rows.some((row) => typeof row[i] === "string" && row[i].length > 40) ? "prose" : "";
  });
  const content = (cell: Value | Node | undefined): Child => (cell instanceof Node ? cell : formatValue(cell ?? null));
  const body = h("tbody");
  for (const row of rows)
    body.append(h("tr", {}, ...classes.map((className, i) => h("td", { className }, content(row[i])))));
  const head = h("tr", {}, ...headers.map((header, i) => h("th", { className: classes[i], scope: "col" }, header)));
  return scroller(h("table", { className: headers.length < 3 ? "short" : "" }, h("thead", {}, head), body));
}

/** A folded part whose content is made when it is first opened. */
export function fold(title: Child[], content: () => Child[], open = false): HTMLElement {
  const details = h("details", { open }, h("summary", {}, ...title));
  const fill = (): void => {
    if (details.open && details.children.length === 1) details.append(h("div", {}, ...content()));
  };
  details.addEventListener("toggle", fill);
  fill();
  return details;
}
