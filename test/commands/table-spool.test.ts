import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { TableSpool } from "../../src/commands/merge/table-spool.ts";
import { packRows, unpackRows } from "../../src/qc/packed-rows.ts";
import { tempDir } from "../support/index.ts";

const rowsOf = (count) => Array.from({ length: count }, (_, i) => ({ channel: count + i, share: i / 8 }));

it("gives back the tables that did not fit in memory, to any thread, and leaves no file", () => {
  const output = join(tempDir(), "out");
  const counts = [10, 500, 20, 700];
  const tables = counts.map((count) => packRows(rowsOf(count)));
  const spool = new TableSpool(output, 1000);
  spool.add(tables[0]);
  expect(existsSync(output)).toBe(false);
  for (const table of tables.slice(1)) spool.add(table);
  expect(readdirSync(output)).toHaveLength(1);
  expect(tables.map((table) => unpackRows(structuredClone(table)))).toEqual(counts.map(rowsOf));
  spool.close();
  expect(readdirSync(output)).toEqual([]);
});

it("names a folder that it cannot write in", () => {
  const file = join(tempDir(), "file");
  writeFileSync(file, "");
  expect(() => new TableSpool(file, 0).add(packRows(rowsOf(1)))).toThrow(`cannot write in ${file}`);
});
