import { cellError, readTable } from "../formats/tables/index.ts";
import { InputError } from "../model/errors.ts";
import { roundTo, type SummaryRow } from "../qc/summary.ts";
import { DAY, dateText, FLOW_CELL, flowCellKey, groupBy, numberIn, startOf, textIn } from "./values.ts";

/** Something that happened to a flow cell before it was used. */
interface FlowCellEvent {
  flowCellId: string | null;
  seconds: number;
  /** The columns that it adds to a run. */
  columns(run: SummaryRow): SummaryRow;
}

/** Gives the columns to add to a run, or `null` when the table has nothing from before it. */
export type Join = (run: SummaryRow) => SummaryRow | null;

const CHECK_COLUMNS = [
  { name: "position", type: "text" },
  { name: "flow_cell_id", type: "text", required: true },
  { name: "product_code", type: "text" },
  { name: "passed", type: "boolean" },
  { name: "total_pore_count", type: "integer", required: true },
  { name: "timestamp", type: "timestamp", required: true },
] as const;

const DELIVERY_COLUMNS = [
  { name: FLOW_CELL, type: "text", required: true },
  { name: "Batch", aliases: ["TPL Batch"], type: "text" },
  { name: "Delivery date timestamp", aliases: ["Delivery date"], type: "timestamp" },
  { name: "Shipped date", type: "timestamp" },
] as const;

export const CHECK_HEADERS = [
  ...CHECK_COLUMNS.map((column) => column.name),
  "Pore Difference",
  "Time Difference",
  "Platform QC active pores",
  "Platform QC date",
];
export const DELIVERY_HEADERS = ["Batch", "Delivery date timestamp", "Storage Time (Days)"];

function latestBefore(events: FlowCellEvent[]): Join {
  const byFlowCell = groupBy(
    events.sort((a, b) => a.seconds - b.seconds),
    (event) => flowCellKey(event.flowCellId),
  );
  return (run) => {
    const start = startOf(run);
    if (!start) return null;
    const latest = start.isExact ? start.seconds : start.seconds + DAY - 1;
    const own = byFlowCell.get(flowCellKey(textIn(run, FLOW_CELL)));
    return own?.findLast((event) => event.seconds <= latest)?.columns(run) ?? null;
  };
}

/** Reads a table of flow cell checks. A check with no count or time did not finish, and is passed over. */
export async function readChecks(path: string): Promise<Join> {
  const { rows } = await readTable(path, { columns: CHECK_COLUMNS });
  const events = rows.flatMap((row): FlowCellEvent[] => {
    const { flow_cell_id: flowCellId, total_pore_count: pores, timestamp: seconds, passed } = row.values;
    if (pores === null || seconds === null) return [];
    if (pores < 0) throw cellError(path, row, "total_pore_count", `${pores} is negative`);
    const columns = (run: SummaryRow): SummaryRow => {
      const [startingPores, start] = [numberIn(run, "Starting Active Pores"), startOf(run)];
      return {
        ...row.values,
        passed: passed === null ? null : passed ? "True" : "False",
        "Pore Difference": startingPores === null ? null : Math.abs(pores - startingPores),
        "Time Difference": start?.isExact ? roundTo(start.seconds - seconds, 3) : null,
        "Platform QC active pores": pores,
        "Platform QC date": dateText(seconds),
      };
    };
    return [{ flowCellId, seconds, columns }];
  });
  return latestBefore(events);
}

/** Reads a table of deliveries, or ONT's shipping workbook, where delivery is taken as a day after shipping. */
export async function readDeliveries(path: string): Promise<Join> {
  const { headers, rows } = await readTable(path, { columns: DELIVERY_COLUMNS, sheets: "all" });
  if (!headers.includes("Delivery date timestamp") && !headers.includes("Shipped date")) {
    throw new InputError(path, "unsupported", 'no column "Delivery date timestamp" or "Shipped date"');
  }
  const events = rows.flatMap(({ values }): FlowCellEvent[] => {
    const shipped = values["Shipped date"];
    const seconds = values["Delivery date timestamp"] ?? (shipped === null ? null : shipped + DAY);
    if (seconds === null) return [];
    const columns = (run: SummaryRow): SummaryRow => ({
      Batch: values.Batch,
      "Delivery date timestamp": seconds,
      "Storage Time (Days)": roundTo(Math.max(0, (startOf(run)?.seconds ?? seconds) - seconds) / DAY, 6),
    });
    return [{ flowCellId: values[FLOW_CELL], seconds, columns }];
  });
  return latestBefore(events);
}
