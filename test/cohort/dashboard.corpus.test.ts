import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CORPUS, porescope, tempDir } from "../support/index.ts";
import { readWorkbook } from "./rows.ts";

const MODE = 6;
const file = (name) => join(CORPUS, "cohorts", name);
const withoutMode = (tables) =>
  Object.entries(tables).map(([name, rows]) => [name, rows.map((row) => row.toSpliced(MODE, 1))]);
/** The expected values have three decimals. */
const near = (value) => {
  if (Array.isArray(value)) return value.map(near);
  return typeof value === "number"
    ? expect.toSatisfy((found) => found !== null && Math.abs(found - value) < 0.000501)
    : value;
};
const GROUPS = [1, 2, 3, 4, 5];

describe.skipIf(!CORPUS)("CARD's examples", () => {
  test.each([
    ["single", ["-input", file("single.tsv")]],
    ["groups", ["-input", ...GROUPS.map((n) => file(`group_${n}.tsv`)), "-names", ...GROUPS.map((n) => `Cohort ${n}`)]],
  ])("%s gives CARD's sheets and values", { timeout: 120_000 }, async (name, args) => {
    const output = join(tempDir(), "out.xlsx");
    const checks = file(`${name}_platform_qc.csv`);
    expect(porescope("dashboard", ...args, "-platform_qc", checks, "-output", output).status).toBe(0);
    const found = await readWorkbook(output);
    const expected = JSON.parse(readFileSync(file(`expected_${name}.json`), "utf8"));
    expect(found.plots).toEqual(expected.plots);
    expect(withoutMode(found.tables)).toEqual(near(withoutMode(expected.tables)));
  });
});
