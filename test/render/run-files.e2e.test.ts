import { gunzipSync } from "node:zlib";
import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { channelsTsv } from "../../src/render/channels-tsv.ts";
import { htmlReport } from "../../src/render/html/report.ts";
import { RUN_OUTPUTS, runSheets } from "../../src/render/run-files.ts";
import { uniqueLabels } from "../../src/render/run-labels.ts";
import { decodedSignal } from "../../src/render/wording.ts";
import { textOfParts } from "../support/index.ts";
import { reportedRun, summarisedRun } from "./made-up-detail.ts";
import { madeUpRun, resultOf, runWithoutChannels } from "./made-up-runs.ts";

const FULL = madeUpRun(1);
const copies = (count) => Array.from({ length: count }, (_, i) => ({ ...FULL, sampleName: `s${i}` }));
const blocksOf = (sheets, name, kind) =>
  sheets.find((sheet) => sheet.name === name).blocks.filter((block) => block.kind === kind);

test("a large cohort has the sheets of one run, and says what they leave out", () => {
  const runs = copies(60);
  runs[7].verdict = "fail";
  const sheets = runSheets(resultOf(runs));
  expect(sheets.map(({ name }) => name)).toEqual(runSheets(resultOf([FULL])).map(({ name }) => name));
  expect(blocksOf(sheets, "Overview", "table")[0].rows).toHaveLength(60);
  expect(blocksOf(sheets, "Flow cell map", "note")[0].text).toContain("Shows 50 of 60 runs");
  expect(blocksOf(sheets, "Read lengths", "chart")[0].title).toBe("s7 · PAX10001");
  expect(blocksOf(sheets, "Channel table", "note")[0].text).toContain("Shows 4 of 60 runs");
  expect(blocksOf(sheets, "Channel table", "table")[0].rows).toHaveLength(4 * 2700);
});

test("data without channels gets a note in place of a map", () => {
  const sheets = runSheets(resultOf([runWithoutChannels(1)]));
  expect(blocksOf(sheets, "Flow cell map", "chart")).toEqual([]);
  expect(blocksOf(sheets, "Flow cell map", "note")[0].text).toContain("no channel numbers");
  expect(blocksOf(sheets, "Read lengths", "chart")).toHaveLength(1);
});

test("the workbook has the report's detail, and says where each figure and finding comes from", () => {
  const findings = [{ code: "fast-pore-loss", severity: "warn", message: "" }];
  const notAssessed = ["a", "b"].map((code) => ({ code, reason: "no raw files" }));
  const sheets = runSheets(resultOf([reportedRun(1, { raw: null, findings, notAssessed }), summarisedRun(2)]));
  const rows = (name) => blocksOf(sheets, name, "table")[0].rows.map((row) => row.slice(1));
  for (const name of ["Where the yield went", "Pore scan map", "Temperature and voltage", "Flow cell map"]) {
    expect(blocksOf(sheets, name, "chart")).toHaveLength(1);
  }
  expect(rows("Findings")[0].slice(-3)).toEqual([
    "Pore survival",
    "Active pores and survival",
    "docs/reading-the-report.md#fast-pore-loss",
  ]);
  expect(rows("Not assessed")).toEqual([["no raw files", "a, b"]]);
  expect(rows("Channel state table")[1]).toEqual([1, 2, 20, 0, 20, 0, 0, 0, 60]);
  expect(rows("Q score table")[0]).toEqual([8, 9, 10, 0, "report"]);
  expect(rows("Conditions table")[0]).toEqual(["Median speed (bases a second)", 1, 400, 398, 402, "report"]);
  expect(rows("Settings table")[0]).toEqual(["Kit", "SQK-NBD114-24", "report"]);
  expect(rows("Channel table")[0].at(-1)).toBe("sequencing summary");
  expect(rows("Barcode table").map(([name, , reads]) => [name, reads])).toEqual([
    ["barcode01", 80],
    ["barcode02", 0],
    ["unclassified", 20],
    ["barcode07", 100],
  ]);
});

test("a single run keeps the cohort's tables, but gets no plots of one point", async () => {
  const spec = { data: { values: [{}] }, mark: "point" };
  const cohort = [
    { name: "Statistics", description: "", blocks: [{ kind: "table", headers: ["a"], rows: [[1]] }] },
    { name: "Violin", description: "", blocks: [{ kind: "chart", title: "", spec }] },
  ];
  const lastSheet = async (...runs) => {
    const bytes = await RUN_OUTPUTS["dashboard.xlsx"](resultOf(runs), cohort, { threads: 1 });
    return (await new ExcelJS.Workbook().xlsx.load(bytes)).worksheets.at(-1).name;
  };
  const bare = madeUpRun(1, { type: "flongle", hours: 1, raw: null, report: null });
  expect(await lastSheet(bare)).toBe("Statistics");
  expect(await lastSheet(bare, bare)).toBe("Violin");
});

test("labels tell runs apart", () => {
  const run = (sampleName, acquisitionId) => ({ sampleName, flowCellId: null, acquisitionId });
  const runs = [run("a", "1"), run("b", "123456789"), run("b", "2"), run(null, ""), run(" ", "")];
  expect(uniqueLabels(runs)).toEqual(["a", "b · 12345678", "b · 2", "Run", "Run #2"]);
});

test("nearly all signal is never called all", () => {
  const decoded = (samples) => decodedSignal([{ raw: { samples: 100_000, signal: samples && { samples } } }]);
  expect(decoded(99_999)).toMatch(/^99\.9 % /);
  expect(decoded(100_000)).toMatch(/^All signal/);
  expect(decoded(null)).toMatch(/^No signal/);
});

test("channels.tsv has a row for each active channel, with NA for what is unknown", async () => {
  const run = madeUpRun(1, { type: "flongle", hours: 1, sampleName: "=1+1" });
  Object.assign(run.raw.channels[0], { busyShare: 0.0012345678, openPorePa: -2.0496, firstReadSeconds: 9.9996 });
  Object.assign(run.raw.channels[0], { reads: 5, endReasons: { signal_positive: 3, paused: 2 }, signal: null });
  const [header, ...rows] = (await textOfParts(channelsTsv([run, runWithoutChannels(2)])))
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  expect(rows).toHaveLength(126 - 12);
  expect(Object.fromEntries(header.map((name, i) => [name, rows[0][i]]))).toMatchObject({
    sample_name: "'=1+1",
    channel: "1",
    busy_share: "0.001235",
    first_read_seconds: "10.000",
    open_pore_pa: "-2.050",
    signal_positive: "3",
    mux_change: "0",
    other_end_reasons: "2",
    decoded_samples: "0",
    noise_pa: "NA",
  });
});

test("the page holds 50 PromethION runs whole, and stays under 15 MB with far more", () => {
  const charted = (page) => page.match(/id="data-run-\d+"/g).length;
  const fifty = htmlReport(resultOf(copies(50)), []);
  expect(charted(fifty)).toBe(50);
  expect(fifty).not.toContain("small enough to mail");
  const many = htmlReport(resultOf(copies(300)), []);
  expect(Buffer.byteLength(many)).toBeLessThan(15e6);
  expect(many).toContain(`charts for ${charted(many)} runs`);
  expect(JSON.parse(gunzipSync(Buffer.from(/id="data-report">([^<]+)/.exec(many)[1], "base64"))).runs).toHaveLength(
    300,
  );
});
