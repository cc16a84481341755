import type { TopLevelSpec } from "vega-lite";
import type { CohortData } from "../page-data.ts";
import { h, muted } from "./dom.ts";
import { chartSlot, fitted, NARROW } from "./figure.ts";
import { fold, plainTable } from "./tables.ts";

/** The page writes the title itself, where it can wrap. On a phone the legend moves below. */
function forPage({ title: _title, ...spec }: TopLevelSpec, width: number): TopLevelSpec {
  const legend = width < NARROW ? ({ orient: "bottom", direction: "vertical" } as const) : {};
  return fitted(
    { ...spec, config: { ...spec.config, legend: { ...spec.config?.legend, ...legend } } } as TopLevelSpec,
    width,
  );
}

function subtitleOf({ title }: TopLevelSpec): string {
  return typeof title === "object" && "subtitle" in title ? [title.subtitle].flat().join(" ") : "";
}

export function cohortSection({ sheets, charts }: CohortData): HTMLElement | null {
  if (sheets.length + charts.length === 0) return null;
  const folds = sheets.map(({ name, notes, tables }, i) =>
    fold([name], () => [...notes.map(muted), ...tables.map(({ headers, rows }) => plainTable(headers, rows))], i === 0),
  );
  const figures = charts.map(({ title, spec }) =>
    h(
      "figure",
      { className: "card" },
      h("figcaption", {}, h("h3", {}, title)),
      muted(subtitleOf(spec)),
      chartSlot(title, (width) => forPage(spec, width)),
    ),
  );
  return h(
    "section",
    { id: "cohort" },
    h("header", {}, h("h2", {}, "Cohort")),
    folds.length > 0 && h("div", { className: "card" }, ...folds),
    h("div", { className: "grid" }, ...figures),
  );
}
