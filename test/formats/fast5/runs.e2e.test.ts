import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Hdf5Writer } from "../../../src/formats/hdf5/write/hdf5-writer.ts";
import { NUMBER_TYPES } from "../../../src/formats/hdf5/write/new-attributes.ts";
import { FileSink } from "../../../src/formats/writing/file-sink.ts";
import { merge, scan, simulate, subset } from "../../../src/index.ts";
import { headline, headlineSources } from "../../../src/qc/headline.ts";
import { runSeries } from "../../../src/render/run-charts/series.ts";
import { terminalSummary } from "../../../src/render/terminal.ts";
import { uuid } from "../../commands/subset/support.ts";
import { porescope, tempDir } from "../../support/index.ts";
import { saved, slow5Text } from "../../support/raw.ts";
import { fast5Fixture, readAll } from "./support.ts";

describe("stored basecalls", () => {
  it("are the run's basecalls, also after a merge and with a second copy", async () => {
    const [path, partial] = [fast5Fixture("vbz"), join(tempDir(), "a.partial")];
    const expected = [
      { source: "rawFiles", reads: 4, bases: 100, n50: 30, meanQ: 15, timeline: [{ bases: 100 }] },
      { source: "rawFiles", reads: 2, bases: 110, n50: 60, meanQ: 15 },
    ];
    const results = [await scan([path], { partial }), await merge([partial]), await scan([path, fast5Fixture("vbz")])];
    for (const { runs } of results) expect(runs.map(({ basecalls }) => basecalls)).toMatchObject(expected);
  });

  it("are not given in part where a converted copy counts for some reads", async () => {
    const [path, output] = [fast5Fixture("vbz"), join(tempDir(), "some.pod5")];
    await subset([path], { output, filter: { channels: [[1, 1]] } });
    expect((await scan([path, output])).runs.map(({ basecalls }) => basecalls?.reads)).toEqual([undefined, 2]);
  });

  it("are in the read table, for reads with and without signal", () => {
    const columns = "channel,start_time,duration,acquisition_id,template_length,complement_length,two_d_length";
    const { status, stdout } = porescope(
      "reads",
      fast5Fixture("single"),
      fast5Fixture("events-only"),
      "--columns",
      columns,
    );
    expect(status).toBe(0);
    expect(stdout.trim().split("\n").slice(1).sort()).toEqual([
      "3\t16.00000000\t0.18000000\trun_0\t40\t30\t50",
      "4\t10.00000000\t2.00000000\trun_0\t12\tNA\tNA",
    ]);
  });
});

it("reads without signal and bulk files are noted, and are no raw reads", async () => {
  const notes = [];
  const { runs, problems } = await scan([fast5Fixture("events-only"), fast5Fixture("bulk")], {
    onNote: (note) => notes.push(note),
  });
  expect(problems).toEqual([]);
  expect(runs).toMatchObject([
    { acquisitionId: "run_0", raw: { reads: 0, samples: 0, readsWithoutSignal: 1 }, basecalls: { bases: 12 } },
  ]);
  expect(notes.map((note) => /bulk FAST5|stored as events/.exec(note)?.[0]).sort()).toEqual([
    "bulk FAST5",
    "stored as events",
  ]);
});

it("a run without signal has its occupancy, also after a merge", async () => {
  const partial = join(tempDir(), "a.partial");
  // The fixture's read is on channel 4, from second 10 to 12.
  for (const { runs } of [await scan([fast5Fixture("events-only")], { partial }), await merge([partial])]) {
    expect(runs[0].raw.occupancyWithoutSignal).toEqual({
      flowCellType: "minion",
      channels: [{ channel: 4, reads: 1 }],
      timeline: [{ startSeconds: 0, reads: 1, activeChannels: 1 }],
    });
    const { map, activeChannels, reads } = runSeries(runs[0]);
    expect(map.metrics[0].slice(0, 5)).toEqual([null, null, null, 1, null]);
    expect([activeChannels, reads.raw.at(-1)]).toEqual([[[0, 1]], [600, 1]]);
  }
});

it("a run without signal is shown by its stored basecalls and channels, and says so", async () => {
  const result = await scan([fast5Fixture("events-only")]);
  const [run] = result.runs;
  expect(headline(run)).toMatchObject({ reads: 1, bases: 12 });
  expect(headlineSources(run)).toMatchObject({ reads: "basecalls", bases: "basecalls" });
  expect(runSeries(run).passedReads.source).toBe("raw files");
  expect(terminalSummary(result)).toMatch(/Active +1 channel\n/);
});

it("final_summary's counts of FAST5 and POD5 files each hold by themselves", async () => {
  const settings = { flowCell: "flongle", hours: 1, reads: 60, samples: 30, files: 3 } as const;
  const [run] = await simulate({ ...settings, output: tempDir(), format: "fast5" });
  const fileCount = async () => {
    const { runs } = await scan([run.folder]);
    expect(runs[0].raw.reads).toBeLessThanOrEqual(60);
    return runs[0].crossCheck.checks.find(({ name }) => name === "fileCount").status;
  };
  expect(await fileCount()).toBe("match");

  const { outputs } = await subset([dirname(run.files[0].path)], {
    output: join(run.folder, "pod5"),
    oneToOne: true,
    format: "pod5",
  });
  writeFileSync(run.finalSummaryPath, `${readFileSync(run.finalSummaryPath)}pod5_files_in_final_dest=3\n`);
  expect(await fileCount()).toBe("match");
  const aside = join(tempDir(), basename(outputs[1].path));
  copyFileSync(outputs[1].path, aside);
  rmSync(outputs[1].path);
  expect(await fileCount()).toBe("mismatch");
  copyFileSync(aside, outputs[1].path);
  rmSync(dirname(run.files[0].path), { recursive: true });
  expect(await fileCount()).toBe("match");
});

describe("check --against", () => {
  it("proves a conversion, and names what POD5 could not take", async () => {
    const [original, copy] = [join(tempDir(), "old.fast5"), join(tempDir(), "new.pod5")];
    const reads = ["partial", "signal_positive"].map((endReason, n) => ({ id: uuid(n), endReason }));
    await subset([saved("in.slow5", slow5Text(reads))], { output: original });
    await subset([original], { output: copy });
    const { status, stdout } = porescope("check", copy, "--against", original);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/lack these fields.*old_end_reason/)]);
  });

  it("fails a strict check for basecalls that only the original stores, and else names them in the verdict", async () => {
    const [original, copy, seal] = [fast5Fixture("vbz"), join(tempDir(), "new.pod5"), join(tempDir(), "a.seal")];
    await subset([original], { output: copy });
    porescope("seal", original, "-o", seal);
    for (const against of [original, seal]) {
      const strict = porescope("check", copy, "--strict", "--against", against);
      expect([strict.status, strict.stdout]).toEqual([
        1,
        expect.stringMatching(/\[missing\].*basecalls.*the copy lacks/),
      ]);
      const plain = porescope("check", copy, "--against", against);
      expect([plain.status, plain.stdout]).toEqual([
        0,
        expect.stringMatching(/Verified.*apart from: stored basecalls\.\n$/),
      ]);
    }
    const renamed = saved("renamed.fast5", readFileSync(original));
    expect(porescope("check", renamed, "--strict", "--against", original).stdout).toMatch(/\[unproven\].*basecalls/);
  });

  it("takes a file of events for granted only by its bytes", async () => {
    const [original, copy, converted, seal] = [tempDir(), tempDir(), tempDir(), join(tempDir(), "a.seal")];
    for (const folder of [original, copy]) for (const name of ["single", "events-only"]) fast5Fixture(name, folder);
    await subset([original], { output: join(converted, "all.pod5") });
    expect(porescope("seal", original, "-o", seal).status).toBe(0);
    expect(porescope("check", copy, "--against", seal).status).toBe(0);
    for (const against of [seal, original]) {
      const { status, stdout } = porescope("check", converted, "--against", against);
      expect([status, stdout]).toEqual([1, expect.stringMatching(/missing.*events-only.fast5/)]);
    }
  });
});

it.each([
  ["vbz", { variant: "multi-read", signalEncoding: "vbz", reads: 6, samples: 2815 }],
  ["events-only", { variant: "events only", reads: 0, readsWithoutSignal: 1 }],
  ["bulk", { variant: "bulk", reads: 0, runs: [] }],
])("inspect describes %s", (name, expected) => {
  expect(JSON.parse(porescope("inspect", fast5Fixture(name), "--json").stdout)).toMatchObject(expected);
});

it("a file goes on past 4 GiB", () => {
  const path = join(tempDir(), "sparse.fast5");
  const sink = new FileSink(path);
  const file = new Hdf5Writer(sink);
  const addRead = (sample: number) => {
    const chunk = [Buffer.from(Int16Array.of(sample, sample).buffer)];
    const Signal = file.dataset(NUMBER_TYPES.int16_t, 2, chunk, { id: 2, name: "shuffle", options: [1] });
    return file.group([], { Raw: file.group([], { Signal }) });
  };
  const near = addRead(5);
  // A large write goes straight to the file, so the gap after it is a hole that takes no room.
  sink.write(new Uint8Array(1 << 16));
  sink.position = 2 ** 32 - 100;
  file.finish(
    [],
    new Map([
      ["read_near", near],
      ["read_across", addRead(6)],
      ["read_far", addRead(7)],
    ]),
  );
  const { batches, damage } = readAll(path);
  expect([damage, [...batches[0].signalStats.sum]]).toEqual([[], [10, 12, 14]]);
});
