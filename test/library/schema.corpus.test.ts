import { describe, expect, it } from "vitest";
import { CORPUS, porescope } from "../support/index.ts";
import { strictFaults } from "./strict-schema.ts";

describe.skipIf(!CORPUS)("the schema of qc.json", () => {
  it("describes every field that real raw files and reports give", () => {
    const result = JSON.parse(porescope("scan", CORPUS, "--signal", "all", "--json").stdout);
    expect(result.runs.filter((run) => run.raw).length).toBeGreaterThan(10);
    expect(result.runs.filter((run) => run.report).length).toBeGreaterThan(3);
    expect(strictFaults(result)).toEqual([]);
  });
});
