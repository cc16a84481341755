import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { subset } from "../../../src/commands/subset/subset.ts";
import { fixture, tempDir } from "../../support/index.ts";
import { saved, slow5Text } from "../../support/raw.ts";
import { idsOf, pod5Of, RUN, readsOf, signalOf, spoiled, uuid } from "./support.ts";

const outputIn = (name: string) => join(tempDir(), name);

describe("duplicates", () => {
  test("are left out, and POD5's copy is the one that is kept", async () => {
    const folder = tempDir();
    await subset([await pod5Of([1, 5], () => ({ well: 4 }))], { output: join(folder, "a.blow5") });
    await pod5Of([0, 1, 1, 2], undefined, join(folder, "b.pod5"));
    await pod5Of([2, 3], undefined, join(folder, "c.pod5"));
    const output = outputIn("out.blow5");
    expect(await subset([folder], { output })).toMatchObject({
      reads: 5,
      duplicateReads: 3,
      warnings: [],
      problems: [],
    });
    expect(readsOf(output).map(({ well }) => well)).toEqual([1, 1, 1, 1, 4]);
  });

  test.each(["pod5", "blow5"])("stand in for a first copy whose signal is damaged, in %s", async (format) => {
    const folder = tempDir();
    saved("a.pod5", spoiled(await pod5Of([0, 1, 2]), 1, 0x55), folder);
    await pod5Of([1, 2], undefined, join(folder, "b.pod5"));
    const output = outputIn(`out.${format}`);
    const result = await subset([folder], { output });
    expect(result).toMatchObject({ reads: 3, duplicateReads: 1, damagedReads: 0, problems: [{ code: "corrupt" }] });
    expect(readsOf(output).map(({ signal }) => signal)).toEqual([0, 2, 1].map((n) => signalOf(n).join()));
  });

  test.each([
    ["length", { signal: signalOf(1, 10) }],
    ["signal", { signal: signalOf(7) }],
    ["calibration", { calibrationScale: 512 }],
    ["channel", { channel: 99 }],
    ["start time", { start: 1 }],
  ])("that differ in %s are a problem that names the read and both files", async (trait, change) => {
    const folder = tempDir();
    const kept = await pod5Of([0, 1, 2], undefined, join(folder, "a.pod5"));
    const other = await pod5Of([2, 1], (n) => (n === 1 ? change : {}), join(folder, "b.pod5"));
    const { problems } = await subset([folder], { output: outputIn("out.pod5") });
    const message = expect.stringContaining(
      `1 duplicate left out, though unlike the copy in ${kept} in ${trait}: ${uuid(1)} (`,
    );
    expect(problems).toEqual([{ path: other, code: "corrupt", message }]);
  });

  test("that differ are also found in SLOW5, and within one file", async () => {
    const input = saved(
      "a.slow5",
      slow5Text(
        [
          [1, 2],
          [9, 8],
        ].map((signal) => ({ id: "r1", signal })),
      ),
    );
    const { problems } = await subset([input], { output: outputIn("out.blow5") });
    expect(problems).toMatchObject([{ message: expect.stringMatching(/earlier in this file in signal: r1$/) }]);
  });

  test("are not found across runs, but the shared id is named", async () => {
    const inputs = [await pod5Of([0]), await pod5Of([0], () => ({ run: { ...RUN, acquisitionId: "other" } }))];
    const result = await subset(inputs, { output: outputIn("out.pod5") });
    expect(result).toMatchObject({ reads: 2, duplicateReads: 0, warnings: [expect.stringContaining(uuid(0))] });
  });
});

describe("one run that files describe differently", () => {
  const sound = { ...RUN, sequencingKit: "sqk-lsk114", flowCellId: "FAX00001", contextTags: { kit: "sqk-lsk114" } };
  async function merged(recovered: object) {
    const folder = tempDir();
    await pod5Of([0, 1], () => ({ run: recovered }), join(folder, "a_recovered.pod5"));
    await pod5Of([2, 3, 4], () => ({ run: sound }), join(folder, "b.pod5"));
    const output = outputIn("out.pod5");
    const { warnings } = await subset([folder], { output });
    return { warnings: warnings.join(), runs: readsOf(output).map(({ run }) => run) };
  }

  test("has its blanks filled from the other files", async () => {
    const { runs, warnings } = await merged({ ...RUN, sampleId: "s1", contextTags: { kit: "" } });
    expect(runs).toMatchObject(Array(5).fill({ ...sound, sampleId: "s1" }));
    expect(warnings).toMatch(/blank is filled from the others: flow_cell_id, sequencing_kit/);
  });

  test("keeps its id for the larger part", async () => {
    const { runs, warnings } = await merged({ ...sound, sequencingKit: "FLO-MIN114" });
    expect(runs.map(({ acquisitionId, sequencingKit }) => `${acquisitionId} ${sequencingKit}`)).toEqual([
      ...Array(2).fill("run_2 FLO-MIN114"),
      ...Array(3).fill("run sqk-lsk114"),
    ]);
    expect(warnings).toContain("run_2");
  });
});

test("a replaced BLOW5 file loses its old index", async () => {
  const folder = tempDir();
  const output = saved("out.blow5", "earlier", folder);
  saved("out.blow5.idx", "SLOW5IDX", folder);
  await expect(subset([saved("bad.pod5", "")], { output, force: true })).rejects.toThrow();
  expect(readdirSync(folder)).toEqual(["out.blow5", "out.blow5.idx"]);
  await subset([await pod5Of([0])], { output, force: true });
  expect(readdirSync(folder)).toEqual(["out.blow5"]);
});

describe("damaged input", () => {
  test("an unfinished POD5 file gives the reads whose signal was written", async () => {
    const output = outputIn("out.pod5");
    const result = await subset([fixture("pod5/unfinished")], { output });
    // Of its 1,200 reads, the writer had flushed one batch of 1,000.
    expect(result).toMatchObject({ reads: 1000, problems: [{ code: "truncated" }] });
    expect(readsOf(output)).toHaveLength(1000);
  });

  test("a cut BLOW5 file gives its whole records", async () => {
    const whole = fixture("slow5/zlib-svb_zd.blow5");
    const output = outputIn("out.blow5");
    const result = await subset([saved("cut.blow5", readFileSync(whole).subarray(0, -20))], { output });
    expect(result.problems).toMatchObject([{ code: "truncated" }]);
    expect(readsOf(output)).toEqual(readsOf(whole).slice(0, -1));
  });

  test.each([
    ["a file with no footer", 0x55, -40, false],
    ["a hole of zeros in a file that seems sound", 0, undefined, false],
    ["any file, with verify", 0x55, undefined, true],
  ])("damaged signal is left out of %s", async (_, fill, end, verify) => {
    const input = saved("in.pod5", spoiled(await pod5Of([0, 1, 2]), 1, fill).subarray(0, end));
    const output = outputIn("out.pod5");
    const result = await subset([input], { output, verify });
    expect(idsOf(output)).toEqual([uuid(0), uuid(2)]);
    expect(result.damagedReads).toBe(1);
    expect(result.problems.at(-1)).toMatchObject({ path: input, message: expect.stringContaining(uuid(1)) });
  });

  test("good files beside a bad one are copied; a bad one alone writes nothing", async () => {
    const bad = saved("bad.pod5", "");
    const result = await subset([bad, await pod5Of([0])], { output: outputIn("out.pod5") });
    expect(result).toMatchObject({ reads: 1, problems: [{ path: bad, code: "empty" }] });
    const folder = tempDir();
    const allSpoiled = saved("in.pod5", spoiled(await pod5Of([0]), 0, 0));
    for (const input of [bad, allSpoiled]) {
      await expect(subset([input], { output: join(folder, "out.pod5") })).rejects.toThrow(/no read could be saved/);
    }
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("an impossible calibration is copied with a warning", async () => {
  const input = saved("zero.slow5", slow5Text([{ id: uuid(1) }]).replace("\t4096\t", "\t0\t"));
  expect(await subset([input], { output: outputIn("out.blow5") })).toMatchObject({
    reads: 1,
    warnings: [expect.stringMatching(/no sequencer records.*zero\.slow5$/)],
  });
});
