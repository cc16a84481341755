import { FormatError } from "../../model/errors.ts";
import { MOST_COLUMNS } from "./limits.ts";
import type { RawRow, TableCell, TableColumn, TableOptions } from "./types.ts";

/** How far down a header is looked for, in rows that are not empty. */
const TITLE_ROWS = 50;

/** Which cell of a row belongs to which column. */
export interface TableLayout {
  /** By cell; ours by their `name`. Empty where the header is. */
  headers: string[];
  /** By column asked for: its cell, or -1. */
  positions: number[];
  /** Whether the table has no header, so that a row may be of any width. */
  byOrder: boolean;
}

export function cellText(cell: TableCell | undefined): string {
  if (cell instanceof Date) return cell.toISOString().replace(/T00:00:00\.000Z|\.000(?=Z)/, "");
  return typeof cell === "number" ? String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(15))) : (cell ?? "");
}

/** What is left of a header without case, spacing and punctuation. */
export function headerKey(cell: TableCell): string {
  return cellText(cell)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]/gu, "");
}

export const isRequired = (column: TableColumn): boolean => Boolean(column.required || column.filled);

export const namesOf = (column: TableColumn): string[] => [column.name, ...(column.aliases ?? [])];

function positionsIn(cells: readonly TableCell[], columns: readonly TableColumn[]): number[] {
  const keys = cells.slice(0, MOST_COLUMNS).map(headerKey);
  const taken = new Set<number>();
  const claim = (index: number): number => {
    if (index < 0 || taken.has(index)) return -1;
    taken.add(index);
    return index;
  };
  // Exact spellings go first, for columns that differ in punctuation alone.
  const exact = columns.map(({ name }) => claim(cells.indexOf(name)));
  return columns.map((column, i) =>
    namesOf(column).reduce((found, name) => (found >= 0 ? found : claim(keys.indexOf(headerKey(name)))), exact[i]),
  );
}

/** The row that names most columns, and the required ones that it lacks. */
function bestHeader(
  rows: readonly RawRow[],
  columns: readonly TableColumn[],
): { index: number; matches: number; missing: TableColumn[] } {
  let best = { index: 0, matches: 0, missing: columns.filter(isRequired) };
  for (const [index, { cells }] of rows.slice(0, TITLE_ROWS).entries()) {
    const positions = positionsIn(cells, columns);
    const matches = positions.filter((position) => position >= 0).length;
    const missing = columns.filter((column, i) => isRequired(column) && positions[i] < 0);
    if (matches > best.matches) best = { index, matches, missing };
    // Later headers start tables of their own, and must not hide this one's rows.
    if (matches > 1 && missing.length === 0) break;
  }
  return best;
}

/** The layout that a row gives if it is a header with all the required columns. */
export function layoutOf({ row, cells }: RawRow, columns: readonly TableColumn[]): TableLayout | null {
  const positions = positionsIn(cells, columns);
  if (positions.every((at) => at < 0) || columns.some((column, i) => isRequired(column) && positions[i] < 0))
    return null;
  const ours = new Set(positions.filter((at) => at >= 0).map((at) => headerKey(cells[at])));
  const used = new Set(columns.map(({ name }) => name));
  const headers = cells.map((cell, at) => {
    if (positions.includes(at)) return columns[positions.indexOf(at)].name;
    const text = cellText(cell);
    if (ours.has(headerKey(cell))) {
      throw new FormatError("corrupt", `row ${row}: the column "${text}" appears twice; remove or rename one`);
    }
    let header = text;
    for (let copy = 2; text !== "" && used.has(header); copy++) header = `${text} (${copy})`;
    used.add(header);
    return header;
  });
  return { headers, positions, byOrder: false };
}

const filledCells = ({ cells }: RawRow): number => cells.filter((cell) => cell !== "").length;

/** Finds the header under any title. `start` is the index of the first row of data. */
export function findLayout(
  rows: readonly RawRow[],
  { columns, header = true }: TableOptions,
): { layout: TableLayout; start: number } | null {
  const { index, matches } = bestHeader(rows, columns);
  const isTitle = (row: RawRow): boolean => filledCells(row) === 1 && /\s/.test(row.cells.join(""));
  const hasHeader = matches > 0 && (header || rows.slice(0, index).every((row) => filledCells(row) === 1));
  const layout = hasHeader ? layoutOf(rows[index], columns) : null;
  if (layout) return { layout, start: index + 1 };
  if (header || rows.length === 0) return null;
  const start =
    columns.filter(isRequired).length > 1
      ? Math.max(
          0,
          rows.findIndex((row) => !isTitle(row)),
        )
      : 0;
  return { layout: { headers: columns.map(({ name }) => name), positions: [...columns.keys()], byOrder: true }, start };
}

/** How well rows fit the columns; for choosing a delimiter. */
export function fitScore(rows: readonly RawRow[], { columns, header = true }: TableOptions): number {
  const { index, matches, missing } = bestHeader(rows, columns);
  // Since punctuation does not count, `,read_id` fits as one cell too, but less well than as two.
  const isUnsplit = rows[index]?.cells.some((cell) => /^[,;|"]|[,;|"]$/.test(cellText(cell)));
  const score = matches > 0 && isUnsplit ? matches - 0.5 : matches;
  if (header) return score;
  if (matches > 0 && missing.length === 0) return 1 + score;
  const least = Math.max(1, columns.filter(isRequired).length);
  const share = rows.filter(({ cells }) => cells.length >= least).length / (rows.length || 1);
  return share >= 0.5 ? 1 : share;
}

/** Says what the likeliest header lacks. */
export function noHeaderError(sheets: readonly (readonly RawRow[])[], columns: readonly TableColumn[]): FormatError {
  const tries = sheets.filter((rows) => rows.length > 0).map((rows) => ({ rows, ...bestHeader(rows, columns) }));
  if (tries.length === 0) return new FormatError("empty", "the table is empty");
  const { rows, index, missing } = tries.reduce((a, b) => (b.matches > a.matches ? b : a));
  const wanted = (missing.length > 0 ? missing : columns.slice(0, 3)).map(({ name }) => `"${name}"`).join(", ");
  const seen = rows[index].cells.map(cellText).join(", ");
  const shown = seen.length > 160 ? `${seen.slice(0, 160)}…` : seen;
  return new FormatError("unsupported", `no column ${wanted}; row ${rows[index].row} has: ${shown}`);
}
