import { describe, expect, it } from "vitest";
import { readTable } from "../../../src/formats/tables/index.ts";
import { saved, workbookOf } from "./support.ts";

async function column(type, cells, { delimiter = "\t", beside = "", ...more } = {}) {
  const lines = [["a", "b"], ...cells.map((cell) => [cell, beside])].map((row) => `${row.join(delimiter)}\n`);
  const columns = [
    { name: "a", type, ...more },
    { name: "b", type: more.resolveFrom ? "timestamp" : "number" },
  ];
  return (await readTable(saved(lines.join("")), { columns })).rows.map(({ values }) => values.a);
}

describe("numbers", () => {
  it("lets the column, then the table, say what a separator means", async () => {
    expect(await column("number", ["1,234", "0,5"])).toEqual([1.234, 0.5]);
    expect(await column("number", ["1,234", "1,234,567"])).toEqual([1234, 1234567]);
    expect(await column("number", ["1,234"], { beside: "2.5" })).toEqual([1234]);
    expect(await column("number", ["1.234"], { beside: "2,5" })).toEqual([1234]);
    expect(await column("number", ["1.234"])).toEqual([1.234]);
    expect(await column("integer", ["6,977", "5,000"])).toEqual([6977, 5000]);
  });

  it("stops where nothing says", async () => {
    await expect(column("number", ["7", "1,234"])).rejects.toThrow(
      /table.txt: row 3, column "a": "1,234" is ambiguous/,
    );
    await expect(column("number", ["1.234"], { delimiter: ";" })).rejects.toThrow("could be 1.234 or 1234");
    await expect(column("number", ["1.234", "0,5", "0.5"])).rejects.toThrow("ambiguous");
  });

  it.each(["inf", "1e999", "0x10", "12 Gb", "1,2,3", "#DIV/0!"])("refuses %s", async (cell) => {
    await expect(column("number", [cell])).rejects.toThrow("is not a number");
  });
});

it("reads true and false as Python and Excel spell them", async () => {
  expect(await column("boolean", ["True", "FALSE", "WAHR", "0", "NA"])).toEqual([true, false, true, false, null]);
});

describe("dates", () => {
  const MOMENT = Date.parse("2024-03-25T16:33:00Z") / 1000;

  it.each([
    "2024-03-25T16:33:00.000000000Z",
    "2024-03-25 16:33",
    "2024-03-25T22:03:00+05:30",
    "2024-03-25 12:33:00 -0400",
    "3/25/2024 4:33 PM",
    "25.03.24 16:33:00",
    "Mon, 25 Mar 2024 16:33:00 GMT",
    "1711384380",
    "1,711,384,380",
    "1.71138438E+09",
    "1711384380000",
    "45376.6895833333",
  ])("reads the time %s", async (cell) => {
    expect(await column("timestamp", [cell])).toEqual([MOMENT]);
  });

  it.each(["25-Mar-24", "March 25, 2024", "2024/3/25", "20240325", "45376", "25/03/2024"])("reads %s", async (cell) => {
    expect(await column("date", [cell])).toEqual(["2024-03-25"]);
  });

  it("reads a workbook's own dates", async () => {
    const path = saved(await workbookOf({ S: [["a"], [new Date(MOMENT * 1000)]] }));
    expect((await readTable(path, { columns: [{ name: "a", type: "timestamp" }] })).rows[0].values.a).toBe(MOMENT);
  });

  it("takes the order of day and month from the column, or from another column", async () => {
    expect(await column("date", ["1/2/2024", "1/13/2024"])).toEqual(["2024-01-02", "2024-01-13"]);
    expect(await column("date", ["1/2/2024", "13/1/2024"])).toEqual(["2024-02-01", "2024-01-13"]);
    expect(await column("date", ["1/2/2024"], { resolveFrom: ["b"], beside: "2024-02-01T10:00Z" })).toEqual([
      "2024-02-01",
    ]);
    await expect(column("date", ["1/2/2024"])).rejects.toThrow("could be 2024-02-01 or 2024-01-02");
    expect(await column("date", ["1/2/2024"], { lenient: true })).toEqual([null]);
  });

  it("does not trust a timestamp that Excel rounded", async () => {
    await expect(column("timestamp", ["1.71E+09"])).rejects.toThrow("a spreadsheet has rounded");
    expect(await column("timestamp", ["1,71E+09"], { resolveFrom: ["b"], beside: "2024-03-25T16:33Z" })).toEqual([
      MOMENT,
    ]);
  });

  it.each(["2024-02-30", "33:25.1", "########", "12", "2024-03-25 25:00"])("refuses %s", async (cell) => {
    await expect(column("date", [cell])).rejects.toThrow("is not a date or time");
  });
});
