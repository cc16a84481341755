import { appendTo, setField } from "../model/groups.ts";
import { NO_FIELD, REASON_COLUMNS, type ReasonData } from "./end-reasons.ts";
import type { TallyData } from "./run-tally.ts";
import { tableFrom } from "./table-from.ts";

/** The tallies by the label that outputs give them, in order; `null` if no file of the run records end reasons. */
export function labelledReasons(tallies: TallyData["endReasons"]): [string, ReasonData[]][] | null {
  if (tallies.every(([label]) => label === NO_FIELD)) return null;
  const labelled = new Map<string, ReasonData[]>();
  for (const [stored, tally] of tallies) appendTo(labelled, stored === NO_FIELD ? "unknown" : stored, tally);
  return [...labelled].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Looks up the reads by label for one channel or bin, leaving out the labels that have none. */
export function endReasonCounts(
  tallies: TallyData["endReasons"],
  table: "byChannel" | "byBin",
): (key: number) => Record<string, number> | null {
  const reasons = labelledReasons(tallies);
  if (!reasons) return () => null;
  const countsByKey = new Map<number, Record<string, number>>();
  for (const [label, parts] of reasons) {
    const tables = parts.map((part) => part[table]);
    const { keys, values } = tables.length === 1 ? tables[0] : tableFrom(REASON_COLUMNS, ...tables).toData();
    for (let row = 0; row < values.length; row++) {
      const counts = countsByKey.get(keys[2 * row]) ?? {};
      setField(counts, label, values[row]);
      countsByKey.set(keys[2 * row], counts);
    }
  }
  return (key) => countsByKey.get(key) ?? {};
}
