import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { looksLikeReport, readReport } from "../../src/formats/minknow/report.ts";
import { reportRow, rowsTsv } from "../../src/qc/summary.ts";
import { CORPUS } from "../support/index.ts";

describe.skipIf(!CORPUS)("real reports", () => {
  const paths = CORPUS ? readdirSync(join(CORPUS, "reports")).map((name) => join(CORPUS, "reports", name)) : [];

  test("give the expected table, text for text", () => {
    const rows = paths.toSorted().flatMap(readReport).map(reportRow);
    expect(rowsTsv(Object.keys(rows[0]), rows)).toBe(readFileSync(join(CORPUS, "expected_reports.tsv"), "utf8"));
  });

  test.each(paths)("%s agrees with itself", (path) => {
    const [report] = readReport(path);
    expect(looksLikeReport(path)).toBe(true);
    expect(report.estimatedBases).toBe(
      Math.trunc(Math.fround(Math.fround(report.events) * Math.fround(report.eventsToBaseRatio))),
    );
    expect(report.yieldOverTime.at(-1)).toMatchObject({ reads: report.reads, samples: report.samples });
    expect(report.n50TrimmedShare).toBeCloseTo(0.01, 3);
    for (const scan of report.poreScans) expect(Object.values(scan.counts).reduce((a, b) => a + b)).toBe(12000);
  });
});
