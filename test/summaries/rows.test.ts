import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { scan } from "../../src/commands/scan/scan.ts";
import { summaryRow } from "../../src/qc/summary.ts";
import { channelsTsv } from "../../src/render/channels-tsv.ts";
import { tempDir, textOfParts } from "../support/index.ts";
import { saved } from "../support/raw.ts";
import { judged } from "../support/simulated.ts";
import { row, savedSummary, summaryText, uuid } from "./support.ts";

const rows = (count: number, from = 0) => Array.from({ length: count }, (_, i) => row(from + i));
const scanText = (text, options = {}) => scan([saved("sequencing_summary.txt", text)], { threads: 1, ...options });
const figures = ({ runs }) => JSON.stringify(runs, (key, value) => (/paths$|dialect/i.test(key) ? undefined : value));

describe("a sequencing summary's rows", () => {
  const part = (number, more) => row(number, { parent_read_id: uuid(99), channel: 9, minknow_events: 1500, ...more });
  const mixed = [
    part(50, {
      start_time: "701.500000",
      duration: "2.000000",
      end_reason: "unblock_mux_change",
      sequence_length_template: 900,
    }),
    ...rows(3),
    row(60, { read_id: `${uuid(0)};${uuid(1)}`, sequence_length_template: 390, mean_qscore_template: "30.000000" }),
    part(51, {
      start_time: "700.000000",
      passes_filtering: "FALSE",
      mean_qscore_template: "6.000000",
      sequence_length_template: 100,
    }),
  ];

  it("count a split read once, and a duplex call only as a basecall", async () => {
    const { sequencingSummary, basecalls } = await judged([savedSummary(mixed)]);
    expect(sequencingSummary).toMatchObject({
      rows: 6,
      reads: 4,
      splitReads: 1,
      events: 3 * 800 + 1500,
      sampleRate: 4000,
      samples: 4 * 4001 + 8000,
      activeChannels: 4,
    });
    expect(sequencingSummary.endReasons.unblock_mux_change.reads).toBe(1);
    expect(sequencingSummary.channels.at(-1)).toMatchObject({ channel: 9, reads: 1, firstReadSeconds: 700 });
    expect(basecalls).toMatchObject({
      reads: 6,
      bases: 2590,
      n50: 400,
      duplexReads: 1,
      duplexBases: 390,
      medianQ: 12.5,
      barcodes: null,
    });
    expect(basecalls.meanQ).toBeCloseTo((4 * 12.5 + 30 + 6) / 6, 4);
    expect(basecalls.failed).toMatchObject({ reads: 1, bases: 100 });
    expect(basecalls.timeline.map(({ reads, passedBases, speed }) => [reads, passedBases, speed.median])).toEqual([
      [3, 1200, 400],
      [3, 1290, 500],
    ]);
    expect(basecalls.qualityHistogram[0]).toEqual({ from: 6, to: 6.5, reads: 1, passedReads: 0 });
    // The failed read has 100 bases at Q 6, and the duplex read 390 bases, between 10^2.5 and 10^2.6, at Q 30.
    const { lengthEdges, qEdges, reads } = basecalls.lengthAgainstQ;
    expect([lengthEdges[0], qEdges[0], reads[0][0], reads[30 - 6][5]]).toEqual([100, 6, 1, 1]);
    expect(reads.flat().reduce((sum, count) => sum + count)).toBe(6);
  });

  it("give the same result wherever the ranges are cut, and in any form of table", async () => {
    const text = summaryText([...mixed, ...rows(8, 2)]);
    const whole = figures(await scanText(text));
    expect(JSON.parse(whole)[0].sequencingSummary).toMatchObject({ reads: 11, duplicateReads: 1 });
    for (const taskBytes of [50, 149, 150, 151, 700]) expect(figures(await scanText(text, { taskBytes }))).toBe(whole);
    const forms = [
      gzipSync(text),
      text.trimEnd(),
      `\ufeff${text.replaceAll("\n", "\r\n")}\r\n`,
      text.replaceAll("\t", ","),
      text.replace(/(\d)\.(\d)/g, "$1,$2"),
      Buffer.from(`\ufeff${text}`, "utf16le"),
    ];
    for (const form of forms) expect(figures(await scanText(form))).toBe(whole);
  });

  it("are shared out among their runs, each at its own sample rate", async () => {
    const other = rows(4, 10).map((each) => ({ ...each, run_id: "b".repeat(40), duration: "1.000200" }));
    const { runs, problems } = await scanText(summaryText(rows(3)) + summaryText(other));
    expect(problems).toEqual([]);
    expect(runs.map(({ sequencingSummary: { reads, samples } }) => [reads, samples])).toEqual([
      [3, 3 * 4001],
      [4, 4 * 5001],
    ]);
  });

  it("give no samples where rounded durations hide the sample rate", async () => {
    const run = await judged([savedSummary(rows(3).map((each) => ({ ...each, duration: "1.5" })))]);
    expect(run.sequencingSummary).toMatchObject({ isSampleRateAssumed: true, seconds: 4.5 });
    expect(summaryRow(run)["Sample Rate (Hz)"]).toBeNull();
    expect((await textOfParts(channelsTsv([run]))).split("\n")[1].split("\t")[7]).toBe("NA");
  });

  it.each([
    ["a cut row", summaryText(rows(4)).slice(0, -40), "truncated", /has 9 cells, not 13/],
    [
      "a word for a number",
      summaryText([...rows(3), row(3, { duration: "long" })]),
      "corrupt",
      /"long" as its duration/,
    ],
    [
      "a negative length",
      summaryText([...rows(3), row(3, { sequence_length_template: -5 })]),
      "corrupt",
      /"-5" as its/,
    ],
    ["a second table", `${summaryText(rows(3))}read_id\tchannel\nx\t1\n`, "unsupported", /other columns/],
    ["cut gzip", gzipSync(summaryText(rows(3))).subarray(0, -4), "truncated", /gzip/],
  ])("before %s still count", async (_, text, code, message) => {
    const { runs, problems } = await scanText(text);
    expect(problems).toMatchObject([{ code, message: expect.stringMatching(message) }]);
    expect(runs[0].sequencingSummary.reads).toBe(3);
  });

  it.each([
    ["", /empty/],
    [summaryText(rows(1)).split("\n")[0], /no rows/],
    ["read_id\tchannel\nx\t1\n", /start_time/],
  ])("are missed with a cause", async (text, message) => {
    expect(await scanText(text)).toMatchObject({ runs: [], problems: [{ message: expect.stringMatching(message) }] });
  });

  it("add up over summaries of different reads, and not over those that share some", async () => {
    const folder = tempDir();
    savedSummary(rows(5), "sequencing_summary_a.txt", folder);
    savedSummary(rows(3, 5), "any_name.tsv", folder);
    const again = savedSummary(rows(2, 4), "sequencing_summary_c.txt", folder);
    const { sequencingSummary, basecalls } = await judged([folder]);
    expect(sequencingSummary).toMatchObject({ reads: 8, files: 2, otherPaths: [again] });
    expect(basecalls.reads).toBe(8);
  });
});
