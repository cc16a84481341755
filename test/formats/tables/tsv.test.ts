import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readTable } from "../../../src/formats/tables/index.ts";
import { formatTsv, tsvLine } from "../../../src/formats/tables/tsv.ts";
import { tempDir } from "../../support/index.ts";

it("writes missing values as NA and leaves numbers alone", () => {
  expect(tsvLine([null, Number.NaN, -1.5, "-1.500", "007", "-"])).toBe("NA\tNA\t-1.5\t-1.500\t007\t-\n");
});

it("keeps text from running as a formula", () => {
  expect(tsvLine(["=1+1", "+A1", "-2+3", "@SUM(A1)", " =x", "a,=b"])).toBe(
    "'=1+1\t'+A1\t'-2+3\t'@SUM(A1)\t' =x\t\"a,=b\"\n",
  );
});

it("gives back any name through the table reader", async () => {
  const unit = fc.constantFrom(..."=+-@'\"\t\n,;| #`aé1");
  const name = fc.string({ unit, minLength: 1, maxLength: 8 }).filter((text) => text === text.trim());
  const path = join(tempDir(), "names.tsv");
  const columns = [
    { name: "First", type: "text", filled: true },
    { name: "Second", type: "text", filled: true },
  ] as const;
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(name, name), { minLength: 1, maxLength: 5 }), async (rows) => {
      writeFileSync(path, formatTsv(["First", "Second"], rows));
      const table = await readTable(path, { columns });
      expect(table.rows.map(({ values }) => [values.First, values.Second])).toEqual(rows);
    }),
    { seed: 1, numRuns: 300 },
  );
});
