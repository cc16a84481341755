import excel from "exceljs";
import { describe, expect, test } from "vitest";
import { buildCohort } from "../../src/cohort/cohort.ts";
import { parseColor } from "../../src/cohort/colors.ts";
import { cutoffsFor } from "../../src/cohort/cutoffs.ts";
import { describe as describeValues } from "../../src/cohort/statistics.ts";
import { readCohortSetup } from "../../src/commands/dashboard/cohort-setup.ts";
import { readSummaryTable } from "../../src/commands/dashboard/summary-table.ts";
import { colorOf } from "../../src/render/cohort/chart-parts.ts";
import { saved } from "../formats/minknow/sample-report.ts";
import { cohortOf, cohortOfGroups, DAY, run, START } from "./rows.ts";

const column = (items, header) => items.map((item) => item.values[header]);

describe("runs", () => {
  test.each([
    ["a_topup", "Top up"],
    ["a_Top-Up2", "Top up"],
    ["a_TOP_UP", "Top up"],
    ["laptop_update", "Standard run"],
    ["a_Recovery", "Recovery"],
    ["a_recovered", "Standard run"],
    ["a_reconnected", "Reconnection"],
    ["a_reconnection", "Reconnection"],
  ])("%s is a %s", async (sample, type) => {
    expect((await cohortOf([run(sample, "F1", 5)])).groups[0].runs[0].runTypes).toEqual([type]);
  });

  test("of one sample on one flow cell were interrupted and reconnected", async () => {
    const rows = [run("a", "F1", 2.2, 9), run("a", "f1", 30.1, 0), run("b", "F2", 5, 1), run("c", "F2", 6, 2)];
    const [{ runs, flowCells }] = (await cohortOf(rows)).groups;
    expect(column(runs, "Run type")).toEqual(["Interrupted", "Standard run", "Standard run", "Reconnection"]);
    expect(flowCells.find((cell) => cell.name === "f1").values["Data output (Gb)"]).toBe(32.3);
  });

  test("join their experiment's top-ups, and count each flow cell once", async () => {
    const rows = [
      run("x-1", "F1", 10),
      run("x_1", "F1", 5, 1),
      run("x-1_TopUp", "F2", 2),
      run("x_1-recovery", "F3", 3),
    ];
    expect((await cohortOf(rows)).groups[0].experiments).toMatchObject([
      { name: "x_1", values: { "Flow Cells": 3, "Data output (Gb)": 20 } },
    ]);
  });

  test("with no names are not merged", async () => {
    const [group] = (await cohortOf([run(null, null, 2), run(null, null, 3)])).groups;
    expect([group.flowCells.length, group.experiments.length]).toEqual([2, 2]);
  });

  test("at or under the cutoff are left out, and named", async () => {
    const { groups, notes } = await cohortOf([run("a", "F1", 1), run("b", "F2", 1.001), run("c", "F3", null)]);
    expect(column(groups[0].runs, "Sample Name")).toEqual(["b"]);
    expect(notes).toEqual([expect.stringMatching(/2 of 3 runs.*a · F1, c · F3/)]);
  });

  test("with no known output are kept by a negative cutoff", async () => {
    expect((await cohortOf([run("a", "F1", null)], { runCutoff: -1 })).groups[0].runs).toHaveLength(1);
  });

  test("are all used, on request, if the cutoff leaves none", async () => {
    await expect(cohortOf([run("a", "F1", 0.2)])).rejects.toThrow("--run-cutoff");
    const { groups, notes } = await cohortOf([run("a", "F1", 0.2)], { useAllIfNoneLeft: true });
    expect([groups[0].runs.length, notes]).toEqual([1, [expect.stringContaining("use all runs")]]);
  });

  test("that repeat are pointed out", async () => {
    expect((await cohortOf([run("a", "F1", 5), run("a", "F1", 5)])).notes[0]).toContain("each counted as a run");
  });
});

describe("joins", () => {
  const platformQc = saved(
    `flow_cell_id,total_pore_count,timestamp\nF1,9000,${START - 500}\nf1,6800,${START - 100}\nF1,100,${START + 1}\nF2,5,${START + 9}\n`,
  );

  test("take the latest check before the run, else none", async () => {
    const { groups } = await cohortOf([run("a", "F1", 5), run("b", "F2", 5)], { platformQc });
    expect(groups[0].runs.map((each) => each.values)).toMatchObject([
      { "Platform QC active pores": 6800, "Pore Difference": 200, "Time Difference": 100 },
      { "Platform QC active pores": null, "Pore Difference": null },
    ]);
  });

  test("give no time difference for a run with only a date", async () => {
    const row = { ...run("b", "F2", 5), "Start Run Timestamp": null, "Run Date": "2024-03-01" };
    const { groups, notes } = await cohortOf([row], { platformQc });
    expect(groups[0].runs[0].values).toMatchObject({ "Platform QC active pores": 5, "Time Difference": null });
    expect(notes[0]).toContain("no start time");
  });

  test("keep runs with no delivery", async () => {
    const text = `Flow Cell ID\tBatch\tDelivery date timestamp\nF1\t2\t${START - 10 * DAY}\nF1\t1\t${START - 50 * DAY}\n`;
    const { groups } = await cohortOf([run("a", "F1", 5), run("b", "F2", 5)], { deliveryDateBatches: saved(text) });
    expect(column(groups[0].runs, "Storage Time (Days)")).toEqual([10, null]);
  });

  test("read every sheet of a shipping workbook, and add a day", async () => {
    const book = new excel.Workbook();
    const shipped = (days) => new Date((START - days * DAY) * 1000);
    book.addWorksheet("Notes").addRow(["nothing here"]);
    book.addWorksheet("Jan").addRows([["Order 1"], ["Flowcell ID", "Batch", "Shipped date"], ["F1", 7, shipped(31)]]);
    book.addWorksheet("Feb").addRows([
      ["Shipped date", "TPL Batch", "Flowcell ID"],
      [shipped(3), "008", "F2"],
    ]);
    const deliveryDateBatches = saved(Buffer.from(await book.xlsx.writeBuffer()), "shipping.xlsx");
    const [{ runs }] = (await cohortOf([run("a", "F1", 5), run("b", "F2", 5)], { deliveryDateBatches })).groups;
    expect([...column(runs, "Storage Time (Days)"), ...column(runs, "Batch")]).toEqual([30, 2, "7", "008"]);
  });
});

describe("summary tables", () => {
  test("with CARD's old headers load under today's", async () => {
    const text =
      "PROM ID;Flow Cell ID;Data output (Gb);Second Pore Count;MinKNOW Version;Site\nP1;F1;9,5;7;22.10.2007;x\n";
    expect(await readSummaryTable(saved(text))).toEqual([
      {
        "Sequencer ID": "P1",
        "Flow Cell ID": "F1",
        "Data output (Gb)": 9.5,
        "Second Active Pore Count": 7,
        "MinKNOW Version": "22.10.7",
        Site: "x",
      },
    ]);
  });

  test("take a start that a spreadsheet rounded from the ISO column", async () => {
    const header = "Flow Cell ID,Data output (Gb),Run Date,Start Run ISO Timestamp,Start Run Timestamp";
    const [row] = await readSummaryTable(saved(`${header}\nF1,9,01/03/2024,2024-03-01T12:00:00.123456789Z,1.71E+09\n`));
    expect(row).toMatchObject({ "Run Date": "2024-03-01", "Start Run Timestamp": START });
    expect(row["Start Run ISO Timestamp"]).toBe("2024-03-01T12:00:00.123456789Z");
  });

  test.each([
    ["Flow Cell ID\tData output (Gb)\nF1\t-4\n", 'row 2, column "Data output (Gb)": -4 is negative'],
    ["Flow Cell ID\tData output (Gb)\nF1\tlots\n", 'row 2, column "Data output (Gb)": "lots" is not a number'],
    ["Flow Cell ID\tData output (Gb)\n", "no runs"],
    ["Sample Name\tData output (Gb)\na\t4\n", 'no column "Flow Cell ID"'],
  ])("%j is refused", async (text, message) => {
    await expect(readSummaryTable(saved(text))).rejects.toThrow(message);
  });
});

test("statistics use the population SD and the smallest repeated value", () => {
  expect(describeValues([9, 4, 2, 4, 5, 5, 7, 4])).toEqual({ min: 2, max: 9, mean: 5, median: 4.5, mode: 4, sd: 2 });
  expect([[3, 3, 1, 1], [1, 2], [5]].map((values) => describeValues(values).mode)).toEqual([1, null, null]);
  expect(describeValues([])).toBeNull();
});

test("cutoffs follow the flow cell type, unless set", async () => {
  const lines = async (ids, options) => {
    const cutoffs = cutoffsFor(
      await cohortOf(
        ids.map((id) => run("a", id, 5)),
        options,
      ),
    );
    return [...cutoffs.output, ...cutoffs.pores].map((line) => line.value);
  };
  expect(await lines(["PAA00001"])).toEqual([90, 5000, 6500]);
  expect(await lines(["FAA00001", "AAA001"])).toEqual([50, 800]);
  expect(await lines(["FAA00001"], { outputCutoff: 15, poreCutoff: 1200 })).toEqual([15, 800, 1200]);
});

describe("colours", () => {
  test.each([
    ["tab:blue", "#1f77b4"],
    ["tab:grey", "#7f7f7f"],
    ["C11", "#ff7f0e"],
    ["Firebrick", "#b22222"],
    ["g", "#008000"],
    ["#F80", "#ff8800"],
    ["0.2", "#333333"],
  ])("%s is %s", (name, hex) => expect(parseColor(name)).toBe(hex));

  test("need not be given for the runs that turn out to be in no group", async () => {
    const groups = ["a", null].map((name) => ({ name, rows: [run("a", "F1", 5)] }));
    const colorsFor = async (colors) =>
      buildCohort(groups, await readCohortSetup({ colors }, 1)).groups.map(({ color }) => color);
    expect(await colorsFor(["#ff0000"])).toEqual(["#ff0000", null]);
    expect(await colorsFor(["#ff0000", "#0000ff"])).toEqual(["#ff0000", "#0000ff"]);
  });

  test("differ for many groups", () => {
    expect(new Set(Array(30).fill({ color: null }).map(colorOf)).size).toBe(30);
  });

  test.each([
    [{ colors: ["red", "blurple"] }, '"blurple" is not a colour'],
    [{ colors: ["red"] }, "1 colour for 2 groups"],
    [{ legendColors: ["red"], legendLabels: ["a", "b"] }, "2 labels for 1 legend colour"],
    [{ outputTableWithPlatformQc: "x" }, "needs --platform-qc"],
  ])("%j is refused", async (options, message) => {
    const groups = ["a", "b"].map((name) => ({ name, rows: [run("a", "F1", 5)] }));
    await expect(cohortOfGroups(groups, options)).rejects.toThrow(message);
  });
});
