import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { JSON_LIMITS } from "../../../src/formats/minknow/json-file.ts";
import { looksLikeReport, readReport } from "../../../src/formats/minknow/report.ts";
import { tempDir } from "../../support/index.ts";
import { sampleReport, saved, sequencing } from "./sample-report.ts";

const TEXT = JSON.stringify(sampleReport());
const read = (content) => readReport(saved(content)).map((report) => ({ ...report, path: "" }));
function edited(edit) {
  const report = sampleReport();
  edit(report.acquisitions[1].acquisition_run_info, report.acquisitions[1], report);
  return read(report)[0];
}
const failure = (code, text = "") => expect.objectContaining({ code, message: expect.stringContaining(text) });

describe("values", () => {
  test("are selected by meaning", () => {
    expect(read(TEXT)).toMatchObject([
      {
        acquisitionId: "acq1",
        productCode: "FLO-MIN114",
        minknowVersion: "24.02.8",
        reads: 2e6,
        samples: 16e10,
        estimatedBases: 12e9,
        n50: 12340,
        n50TrimmedShare: 0.03,
        passedModalQ: 14.5,
        failedModalQ: 5.5,
        speed: { starting: 400, average: 390, weightedAverage: 395 },
        qScore: { starting: 14, average: 12, weightedAverage: 13 },
        poreOccupancy: { starting: 80, average: 40 },
        adapterShare: { starting: 10, average: 5 },
        strandSamples: 72,
        poreScans: [{ seconds: 200, activePores: 1400 }, { activePores: 1200 }, { activePores: 700 }],
        yieldOverTime: [{ seconds: 600, reads: 9e5 }, { reads: 2e6 }],
      },
    ]);
    expect(read(TEXT)[0].endReasons).toEqual({ unblock_mux_change: 7 });
  });

  test("of a run that was not basecalled are missing, not 0", () => {
    const report = edited((run) => {
      run.config_summary.basecalling_enabled = false;
      for (const key of Object.keys(run.yield_summary)) if (key.startsWith("basecalled")) run.yield_summary[key] = "0";
    });
    expect(report).toMatchObject({ passedBases: null, failedReads: null, reads: 2e6 });
  });

  test("that are left out are 0 only where they can be", () => {
    expect(edited((run) => (run.yield_summary = {}))).toMatchObject({ reads: 0, estimatedBases: 0 });
    expect(edited((run) => delete run.yield_summary)).toMatchObject({ reads: null, passedBases: null });
    expect(edited((run) => delete run.yield_summary.read_count)).toMatchObject({ reads: null, events: 2e10 });
    expect(edited((run) => delete run.yield_summary.basecalled_pass_bases).passedBases).toBeNull();
  });

  test.each(["NaN", 3.40282347e38, 1.17549435e-38])("of %s are placeholders", (q50) => {
    const report = edited((_, entry) => (entry.basecall_boxplot[0].plot.datasets[0].q50 = q50));
    expect(report.speed).toEqual({ starting: 380, average: 380, weightedAverage: 380 });
  });

  test.each(["", "many", "0x10", -1, 1.5, 1e300, true, [], {}])("of %j are refused, with their place", (value) => {
    expect(() => edited((run) => (run.yield_summary.read_count = value))).toThrow(
      failure("corrupt", "acquisitions[1].acquisition_run_info.yield_summary.read_count should be a whole number"),
    );
  });

  test("of time are real, and in UTC", () => {
    expect(edited((run) => (run.start_time = "2024-03-01 01:00:00.123456+0200")).acquisitionStartTime).toBe(
      "2024-02-29T23:00:00.123456Z",
    );
    expect(() => edited((run) => (run.start_time = "2024-02-31T01:00:00Z"))).toThrow(failure("corrupt", "start_time"));
  });
});

describe("acquisitions", () => {
  test("with none sequencing, the identity remains", () => {
    expect(edited((_run, _entry, report) => report.acquisitions.pop())).toMatchObject({
      flowCellId: "FAX00001",
      acquisitionId: null,
      reads: null,
      poreScans: [],
    });
  });

  test("several share out the scans that only messages record", () => {
    const report = sampleReport();
    report.acquisitions.push(sequencing("acq2", "2024-03-03"));
    for (const entry of report.acquisitions) delete entry.acquisition_run_info.bream_info;
    report.user_messages = [1, 2, 3].map((day) => ({
      identifier: "mux_scan_result",
      time: `2024-03-0${day}T00:10:00Z`,
      extra_data: { total_pores: `${day}00` },
    }));
    const scans = read(report).map((each) => each.poreScans.flatMap((scan) => [scan.seconds, scan.activePores]));
    expect(scans).toEqual([
      [300, 100, 86700, 200],
      [300, 300],
    ]);
  });
});

describe("files", () => {
  const utf16 = () => Buffer.from(`\ufeff${TEXT}`, "utf16le");
  test.each([
    ["pretty-printed", JSON.stringify(sampleReport(), null, 4).replaceAll("\n", "\r\n")],
    ["with a mark", `\ufeff${TEXT}`],
    ["UTF-16LE", utf16()],
    ["UTF-16BE", utf16().swap16()],
    ["UTF-16 with no mark", utf16().subarray(2)],
    ["gzipped", gzipSync(utf16())],
    ["with the mark far down", JSON.stringify({ host: {}, padding: Array(40_000).fill({}), ...sampleReport() })],
    ["with sorted keys", JSON.stringify({ acquisitions: [], padding: "x".repeat(1e5), ...sampleReport() })],
  ])("%s give the same result", (_, content) => {
    expect(read(content)).toEqual(read(TEXT));
    expect(looksLikeReport(saved(content, "any.json"))).toBe(true);
  });

  const flipped = gzipSync(TEXT);
  flipped[flipped.length - 6] ^= 1;
  test.each([
    ["empty", " \n", "empty"],
    ["cut", TEXT.slice(0, -1), "truncated"],
    ["cut inside a character", Buffer.from(TEXT).subarray(0, TEXT.indexOf("é") + 1), "truncated"],
    ["cut gzip", gzipSync(TEXT).subarray(0, 300), "truncated"],
    ["damaged gzip", flipped, "corrupt"],
    ["damaged JSON", TEXT.replace(":", ";"), "corrupt"],
    ["joined", TEXT + TEXT, "corrupt"],
    ["Latin-1", Buffer.from(TEXT, "latin1"), "corrupt"],
    ["foreign JSON", '{"host":{"protocol_run_info":{}}}', "unsupported"],
    ["a list", "[1]", "unsupported"],
    ["HTML", "<html></html>", "unsupported"],
    ["deep", `{"a":${"[".repeat(1e6)}`, "unsupported"],
    ["crowded", `{"a":[${",".repeat(JSON_LIMITS.values)}]}`, "unsupported"],
  ])("%s is named", (_, content, code) => {
    const path = saved(content);
    expect(() => readReport(path)).toThrow(failure(code, path));
  });

  test("that are missing, folders or too large are named", () => {
    expect(() => readReport(`${tempDir()}/none.json`)).toThrow(failure("unreadable", "no such file"));
    expect(() => readReport(tempDir())).toThrow(failure("unreadable", "folder"));
    const sparse = saved("{");
    truncateSync(sparse, JSON_LIMITS.bytes + 1);
    expect(() => readReport(sparse)).toThrow(failure("unsupported", "too large"));
    const bomb = Buffer.concat(Array(JSON_LIMITS.bytes / 2 ** 20 + 1).fill(gzipSync(Buffer.alloc(2 ** 20, " "))));
    expect(() => read(bomb)).toThrow(failure("unsupported", "too large"));
  });

  test("look like reports even when cut, and foreign ones never do", () => {
    expect(looksLikeReport(saved(TEXT.slice(0, 500)))).toBe(true);
    for (const content of [
      "",
      "[]",
      '{"host":"a"}',
      '{"runs":[{"protocol_run_info":{}}]}',
      Buffer.from([0x1f, 0x8b, 9]),
    ]) {
      expect(looksLikeReport(saved(content))).toBe(false);
    }
    expect(looksLikeReport(tempDir())).toBe(false);
  });
});
