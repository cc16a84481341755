import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/formats/tables/index.ts";
import { PYTHON, peer, tempDir } from "../../support/index.ts";

describe.skipIf(!PYTHON)("a workbook from openpyxl", () => {
  it("is read past its comments and charts", async () => {
    const path = join(tempDir(), "checks.xlsx");
    peer("write_annotated_workbook.py", path);
    const columns = [
      { name: "Pores", type: "integer" },
      { name: "Checked", type: "timestamp" },
    ] as const;
    const { rows } = await readTable(path, { columns });
    expect(rows).toMatchObject([{ values: { Pores: 7918, Checked: Date.parse("2024-03-25T16:33:25Z") / 1000 } }]);
  });
});
