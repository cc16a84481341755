import { type Columns, KeyedTable, type TableData } from "./keyed-table.ts";

/** The parts as one table, for looking rows up. Large tables are quicker to read as the plain data that they are. */
export function tableFrom(columns: Columns, ...parts: TableData[]): KeyedTable {
  const table = new KeyedTable(columns);
  for (const part of parts) table.merge(part);
  return table;
}
