import { gzipSync } from "node:zlib";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readTable, streamTable } from "../../../src/formats/tables/index.ts";
import { InputError } from "../../../src/model/errors.ts";
import { saved, workbookOf } from "./support.ts";

const columns = [
  { name: "Flow Cell ID", aliases: ["Cell"], type: "text", filled: true },
  { name: "Output (Gb)", type: "number", required: true },
  { name: "Pores", type: "integer" },
] as const;
const CLEAN = "Flow Cell ID\tOutput (Gb)\tPores\nZoë 1\t1234.5\t7112\n007\t0.25\tNA\n";
const VALUES = [
  { "Flow Cell ID": "Zoë 1", "Output (Gb)": 1234.5, Pores: 7112 },
  { "Flow Cell ID": "007", "Output (Gb)": 0.25, Pores: null },
];
const read = (content, options = {}) => readTable(saved(content), { columns, ...options });
const valuesOf = async (content, options = {}) => (await read(content, options)).rows.map(({ values }) => values);

describe("tables as people save them", () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      "UTF-8 with a mark": `\ufeff${CLEAN}`,
      "UTF-16": iconv.encode(CLEAN, "utf16le", { addBOM: true }),
      "UTF-16 big-endian, no mark": iconv.encode(CLEAN, "utf16be"),
      "Windows-1252": iconv.encode(CLEAN, "windows-1252"),
      gzip: gzipSync(CLEAN),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "no final line break": CLEAN.trimEnd(),
      "thousands commas": 'Cell,Output (Gb),Pores\nZoë 1,"1,234.5","7,112"\n007,0.25,\n',
      "spaces after commas": 'Cell, Output (Gb), Pores\n"Zoë 1", "1,234.5" , 7112\n="007", .25, n/a\n',
      "decimal commas": "sep=;\nCell;Output (Gb);Pores\nZoë 1;1.234,5;7.112\n007;0,25;#N/A\n",
      "spaced thousands": "Cell;Output (Gb);Pores\nZoë 1;1\u00a0234,5;7 112\n007;2,5E-01;-\n",
      "aligned with spaces": 'cell   output_gb  pores\n"Zoë 1"  1234.5 7112\n007     0.25 NA\n',
      "other case and order": " PORES ,output_gb,flow_cell_id,\n7112.0,1234.5,Zoë 1,\nNaN,0.25,007,\n,,,\n",
      "title, comment and empty rows": `Runs; week 12, final\n\n${CLEAN.replace("\n007", "\n\t\t\n# redone\n007")}`,
      "a totals row": `${CLEAN}Total\t1234.75\t7112\n`,
      "two tables joined": "Cell,Output (Gb),Pores\nZoë 1,1234.5,7112\n\ufeffOutput (Gb),Cell\n0.25,007\n",
    }),
  )("%s", async (_name, content) => {
    expect(await valuesOf(content)).toEqual(VALUES);
  });

  it("keeps row numbers, the order of the columns and the columns that it does not know", async () => {
    const { headers, rows } = await read('title\nnote,OUTPUT GB,cell\n"two\nlines",1,a\n\n1.50,2,b\n');
    expect(headers).toEqual(["note", "Output (Gb)", "Flow Cell ID"]);
    expect(rows.map(({ row, other }) => [row, other.get("note")])).toEqual([
      [3, "two\nlines"],
      [5, "1.50"],
    ]);
  });

  it("keeps a typed cell's own text on request", async () => {
    const { rows } = await read("SIZE\n1.50\n", { columns: [{ name: "Size", type: "number", keepText: true }] });
    expect([rows[0].values.Size, rows[0].other.get("Size")]).toEqual([1.5, "1.50"]);
  });

  it.each([
    ["a\t1.5\t3\n", 1],
    ["a;1,5;3\n", 1],
    ["Sizes by run\na,1.5,3\n", 2],
    ["Pores,Cell,Output (Gb)\n3,a,1.5\n", 2],
  ])("takes columns in order without a header: %j", async (content, row) => {
    const { rows } = await read(content, { header: false });
    expect(rows).toMatchObject([{ row, values: { "Flow Cell ID": "a", "Output (Gb)": 1.5, Pores: 3 } }]);
  });

  it("streams a long table with quoted line breaks", async () => {
    const lines = Array.from({ length: 60_000 }, (_, i) => `"c\r\n${i}",${i}\r\n`);
    const batches = [];
    for await (const { rows } of streamTable(saved(`Cell,Output (Gb)\r\n${lines.join("")}`), { columns }))
      batches.push(rows);
    expect(batches.length).toBeGreaterThan(2);
    const seen = batches.flat().map(({ row, values }) => `${row} ${values["Flow Cell ID"]}`);
    expect(seen.join()).toBe(lines.map((_, i) => `${i + 2} c\n${i}`).join());
  });

  it("gives the same values in any dialect", async () => {
    const text = fc.string({ unit: fc.constantFrom(...'aé€ ,;"\t\n'), maxLength: 6 }).map((middle) => `x${middle}x`);
    const row = fc.tuple(text, fc.integer({ min: -1e8, max: 1e8 }), fc.nat(1e7));
    const dialect = fc.record({
      delimiter: fc.constantFrom("\t", ",", ";"),
      record_delimiter: fc.constantFrom("\n", "\r\n", "\r"),
      locale: fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN"),
      useGrouping: fc.boolean(),
      encoding: fc.constantFrom("utf8", "utf16le", "utf16be", "windows-1252"),
      addBOM: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 6 }), dialect, async (rows, style) => {
        const number = (value, minimumFractionDigits) =>
          value.toLocaleString(style.locale, { ...style, minimumFractionDigits }).replaceAll("\u202f", "\u00a0");
        const cells = rows.map(([name, cents, pores]) => [name, number(cents / 100, 2), number(pores, 0)]);
        const { delimiter, record_delimiter } = style;
        const csv = stringify([["Cell", "Output (Gb)", "Pores"], ...cells], {
          delimiter,
          record_delimiter,
          quoted_match: /\n/,
        });
        const values = await valuesOf(iconv.encode(csv, style.encoding, style));
        expect(values.map(Object.values)).toEqual(rows.map(([name, cents, pores]) => [name, cents / 100, pores]));
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});

describe("workbooks", () => {
  const header = ["Cell", "Output (Gb)", "Pores"];

  it("reads formulas, rich text and links under a merged title, past a cover sheet", async () => {
    const rows = [
      ["Runs"],
      header,
      [{ richText: [{ text: "Zoë" }, { text: " 1" }] }, { formula: "2469/2", result: 1234.5 }, "7,112"],
      [{ text: "007", hyperlink: "#A1" }, 0.25, { error: "#N/A" }],
    ];
    const bytes = await workbookOf({ Cover: [["Notes"]], Runs: rows }, (book) =>
      book.worksheets[1].mergeCells("A1:C1"),
    );
    expect(await valuesOf(bytes)).toEqual(VALUES);
  });

  it("reads the first sheet that fits, or all", async () => {
    const bytes = await workbookOf({
      May: [header, ["a", 1]],
      Notes: [["x"]],
      June: [
        ["Output (Gb)", "Cell"],
        [2, 15],
      ],
    });
    expect((await read(bytes)).rows).toHaveLength(1);
    expect((await read(bytes, { sheets: "all" })).rows).toMatchObject([
      { sheet: "May", row: 2, values: { "Flow Cell ID": "a" } },
      { sheet: "June", row: 2, values: { "Flow Cell ID": "15", "Output (Gb)": 2 } },
    ]);
  });

  it("refuses a number that became a date, and a formula that was never calculated", async () => {
    const withCell = async (cell) => read(await workbookOf({ S: [header, ["a", cell]] }));
    await expect(withCell(new Date("2024-05-12"))).rejects.toThrow(
      'sheet "S", row 2, column "Output (Gb)": "2024-05-12" is a date',
    );
    await expect(withCell({ formula: "1+1" })).rejects.toThrow('"=1+1" is not a number');
  });
});

describe("bad tables", () => {
  it.each([
    ["", /the table is empty/],
    ["Cell,Pores\na,1\n", /no column "Output \(Gb\)"; row 1 has: Cell, Pores/],
    ["Cell,Output (Gb),output gb\na,1,2\n", /row 1: the column "output gb" appears twice/],
    ["Cell,Output (Gb)\na,1,5\n", /row 2: 3 values under 2 headers/],
    ["Cell,Output (Gb),Pores\na,1,5\nb,1", /row 3: the file ends after 2 of 3 values/],
    ['Cell,Output (Gb)\na,1\n"b,2\nc,3\n', /row 3: a quotation mark/],
    ["Cell,Output (Gb)\n,1\n", /row 2, column "Flow Cell ID": a value is needed/],
    ["Cell,Output (Gb),Pores\na,1,2.5\n", /row 2, column "Pores": "2.5" is not a whole number/],
    [gzipSync(CLEAN).subarray(0, -6), /gzip data is cut short/],
    [iconv.encode(CLEAN.replace("Zoë", "Проба"), "windows-1251"), /neither UTF-8 nor Windows-1252/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old Excel/],
    ["PK\x03\x04cut", /workbook is damaged/],
    [`${CLEAN}\0\0\0`, /zero bytes/],
  ])("names the cause (%#)", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it("names a missing file", async () => {
    await expect(readTable("absent.tsv", { columns })).rejects.toThrow("absent.tsv: no such file");
  });

  it("raises nothing but a worded InputError on random text", async () => {
    const unit = fc.constantFrom(..."\t\n\r,;\"' 1.e-é", "Cell", "Output (Gb)", "Pores");
    await fc.assert(
      fc.asyncProperty(fc.string({ unit, maxLength: 30 }), fc.boolean(), async (text, header) => {
        const error = await read(text, { header }).then(
          () => null,
          (thrown) => thrown,
        );
        if (error)
          expect([error instanceof InputError, error.cause?.name ?? "FormatError"]).toEqual([true, "FormatError"]);
      }),
      { seed: 3, numRuns: 500 },
    );
  });
});
