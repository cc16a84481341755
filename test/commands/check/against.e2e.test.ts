import { linkSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { seal } from "../../../src/commands/seal/seal.ts";
import { subset } from "../../../src/commands/subset/subset.ts";
import { WRITABLE_FORMATS } from "../../../src/formats/registry.ts";
import { fast5Fixture } from "../../formats/fast5/support.ts";
import { strictFaults } from "../../library/strict-schema.ts";
import { porescope, tempDir } from "../../support/index.ts";
import { saved, slow5Text } from "../../support/raw.ts";
import { simulated } from "../../support/simulated.ts";
import {
  BASECALLED,
  changeBytes,
  checked,
  cohort,
  copyOf,
  expectFailure,
  expectPass,
  filesIn,
  linksTo,
  said,
  TINY,
} from "./support.ts";

const idOf = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, "0")}`;
const READS = [1, 2, 3].map((n) => ({
  id: idOf(n),
  signal: [n, 5, 9],
  channel: n,
  start: 100 * n,
  events: 7,
  level: 200.5,
  endReason: "signal_positive",
}));
const INFO = { flow_cell_id: "ABC123", sequencing_kit: "sqk-lsk114" };

async function sealOf(input) {
  const output = join(tempDir(), "run.seal");
  await seal(input, { output, threads: 1 });
  return output;
}

describe.each([
  ["a folder", (input) => input],
  ["a seal", sealOf],
])("against %s", (kind, originalOf) => {
  const compare = async (copy, input, options = {}) =>
    checked(copy, { against: await originalOf(input), strict: true, ...options });

  test("a whole copy passes, wherever it lies and with no report", async () => {
    const run = await simulated(BASECALLED);
    const archive = tempDir();
    const copy = copyOf(run.folder, join(archive, "2025"));
    const result = await compare(archive, run.folder);
    expectPass(result);
    expect(result.comparison).toMatchObject({ identicalFiles: filesIn(run.folder).length, filesWithSameReads: 0 });
    expect(result.copies).toMatchObject([{ folder: copy, proven: "bytes" }]);
    for (const name of ["pod5", "bam_pass"]) expectPass(await compare(join(copy, name), join(run.folder, name)));
  });

  test("what is missing, changed or extra is named, and an extra file fails only --strict", async () => {
    const run = await simulated(BASECALLED);
    const copy = copyOf(run.folder);
    const [lost, changed] = run.basecalls.files.map(({ path }) => path.replace(run.folder, copy));
    const extra = saved("notes.txt", "", copy);
    expectPass(await compare(copy, run.folder, { strict: false }));
    rmSync(lost);
    changeBytes(changed, (bytes) => bytes.fill(7, 4, 5));
    expect((await compare(copy, run.folder)).gaps).toMatchObject([
      { code: "missing", paths: [lost] },
      { code: "changed", paths: [changed] },
      { code: "extra", paths: [extra] },
    ]);
  });

  test("what the original lacks too is said, and is no fault of the copy", async () => {
    const run = await simulated(BASECALLED);
    rmSync(join(run.folder, "fastq_pass"), { recursive: true });
    const result = await compare(copyOf(run.folder), run.folder);
    expectPass(result);
    expect(said(result)).toMatch(/The original is incomplete too.*FASTQ/);
  });

  test("another run in the archive is still held to its own records", async () => {
    const { folder, runs } = await cohort();
    const original = copyOf(runs[0].folder);
    expectPass(await compare(folder, original, { strict: false }));
    rmSync(runs[1].basecalls.files[0].path);
    expectFailure(await compare(folder, original, { strict: false }), runs[1].basecalls.files[0].path);
  });

  test.each(WRITABLE_FORMATS)("raw data that was merged or split into %s passes read for read", async (format) => {
    const run = await simulated({ ...TINY, faults: ["duplicate-reads"] });
    const merged = join(tempDir(), `all.${format}`);
    const original = tempDir();
    for (const name of ["pod5", "pod5_recovered"]) copyOf(join(run.folder, name), original);
    await subset([original], { output: merged, threads: 1 });
    expect((await compare(merged, original)).copies).toMatchObject([{ proven: "reads" }]);
    const split = tempDir();
    await subset([merged], { output: split, splitBy: ["end_reason"], format: "pod5", threads: 1 });
    expectPass(await compare(split, original));
    expectPass(await compare(split, merged));
  });

  test("a run of which only some files were converted passes", async () => {
    const run = await simulated(TINY);
    const copy = copyOf(run.folder);
    const converted = run.files.slice(1).map(({ path }) => path.replace(run.folder, copy));
    await subset(converted, { output: join(copy, "rest.blow5"), threads: 1 });
    for (const path of converted) rmSync(path);
    expectPass(await compare(copy, run.folder));
  });

  const second = (change) => READS.map((read, i) => (i === 1 ? { ...read, ...change } : read));
  const swapped = (field) => READS.map((read, i) => ({ ...read, [field]: READS[2 - i][field] }));
  test.each([
    ["one sample", slow5Text(second({ signal: [2, 5, 8] }), INFO), "differ in signal", idOf(2)],
    ["the order of samples", slow5Text(second({ signal: [2, 9, 5] }), INFO), "differ in signal", idOf(2)],
    ["the signal of two reads, swapped", slow5Text(swapped("signal"), INFO), "differ in signal", idOf(3)],
    ["the channels of two reads, swapped", slow5Text(swapped("channel"), INFO), "differ in channel", idOf(3)],
    ["a start time", slow5Text(second({ start: 201 }), INFO), "differ in start", idOf(2)],
    ["an id", slow5Text(second({ id: idOf(9) }), INFO), "read ids differ", idOf(9)],
    ["a lost read", slow5Text(READS.slice(1), INFO), "2 reads, not 3", idOf(1)],
    [
      "the calibration",
      slow5Text(READS, INFO).replace("8192\t0\t4096", "8192\t1\t4096"),
      "calibration_offset",
      idOf(1),
    ],
    ["a level", slow5Text(second({ level: 200.51 }), INFO), "differ in median_before"],
    ["a blanked event count", slow5Text(second({ events: 0 }), INFO), "differ in num_minknow_events"],
    ["an end reason", slow5Text(second({ endReason: "mux_change" }), INFO), "differ in end_reason"],
    ["a blanked kit", slow5Text(READS, { flow_cell_id: "ABC123" }), "sequencingKit is blank"],
    ["every start time, left out", slow5Text(READS, INFO).replace("start_time", "begin"), "lack start"],
  ])("a converted copy fails by %s", async (_, text, difference, id) => {
    const result = await compare(saved("copy.slow5", text), saved("original.slow5", slow5Text(READS, INFO)));
    expectFailure(result, difference, ...(id && kind === "a folder" ? [id] : []));
  });

  test("order and precision make no difference, and a field that was left out is named", async () => {
    const original = saved("original.slow5", slow5Text(second({ level: 200.1 }), INFO));
    const reordered = slow5Text(second({ level: Math.fround(200.1) }).reverse(), INFO);
    const result = await compare(saved("copy.slow5", reordered.replace("num_minknow_events", "other")), original);
    expectPass(result);
    expect(said(result)).toContain("lack these fields or parts of the original's: num_minknow_events");
  });

  test("two versions of a read in the original must both be in the copy", async () => {
    const original = tempDir();
    saved("a.slow5", slow5Text(READS), original);
    saved("b.slow5", slow5Text([{ ...READS[0], signal: [4] }]), original);
    expectFailure(await compare(saved("copy.slow5", slow5Text(READS)), original), "3 reads, not 4");
  });

  test("a file without reads is not covered by a conversion", async () => {
    const original = tempDir();
    saved("a.slow5", slow5Text(READS), original);
    fast5Fixture("bulk", original);
    expectFailure(await compare(saved("copy.slow5", slow5Text(READS)), original), "bulk.fast5");
  });

  test("FAST5 that was converted passes", async () => {
    const original = fast5Fixture("gzip");
    const output = join(tempDir(), "reads.blow5");
    await subset([original], { output, threads: 1 });
    expectPass(await compare(output, original));
  });

  test.each(["bam", "pod5.gz", "dat"])("two single %s files are compared whatever their names", async (extension) => {
    const original = saved(`a.${extension}`, "one");
    expectPass(await compare(saved(`b.${extension}`, "one"), original));
    expectFailure(await compare(saved(`b.${extension}`, "two"), original), `b.${extension}`);
  });
});

describe("a thing is not compared with itself", () => {
  test("under any name, nor with a part of itself", async () => {
    const run = await simulated(TINY);
    const link = join(tempDir(), "link");
    symlinkSync(run.folder, link);
    for (const against of [run.folder, `${run.folder}/.`, link, dirname(run.folder), run.files[0].path]) {
      await expect(checked(run.folder, { against })).rejects.toThrow("would prove nothing");
    }
  });

  test("through links in either direction, even if they are followed, or through hard links", async () => {
    const run = await simulated(TINY);
    const links = linksTo(run.folder);
    expectFailure(await checked(links, { against: run.folder, followLinks: true }), "cannot vouch for itself");
    expectFailure(await checked(run.folder, { against: links }), "cannot vouch for itself");
    const hard = join(tempDir(), "renamed.pod5");
    linkSync(run.files[0].path, hard);
    expectFailure(await checked(hard, { against: run.files[0].path }), "cannot vouch for itself");
  });
});

test("raw files that have changed places fail, and their reads are said to be whole", async () => {
  const run = await simulated(TINY);
  const copy = copyOf(run.folder);
  const [a, b] = run.files.map(({ path }) => path.replace(run.folder, copy));
  renameSync(a, `${a}.x`);
  renameSync(b, a);
  renameSync(`${a}.x`, b);
  expectFailure(await checked(copy, { against: run.folder }), basename(a), basename(b), "hold the original's reads");
});

test("a file that appears in the original during the check fails it", async () => {
  const run = await simulated(TINY);
  const late = join(run.folder, "late.txt");
  expectFailure(
    await checked(copyOf(run.folder), { against: run.folder, onProgress: () => writeFileSync(late, "") }),
    late,
  );
});

test("the command gives 0, 1 and 2, and JSON that the schema describes", async () => {
  const run = await simulated(TINY);
  const copy = copyOf(run.folder);
  expect(porescope("check", copy, "--strict", "--against", run.folder).status).toBe(0);
  const empty = join(tempDir(), "empty");
  mkdirSync(empty);
  expect([empty, copy].map((against) => porescope("check", copy, "--against", against).status)).toEqual([2, 2]);
  rmSync(run.files[0].path.replace(run.folder, copy));
  const { status, stdout } = porescope("check", copy, "--against", run.folder, "--json");
  expect([status, JSON.parse(stdout).check.gaps[0].code, strictFaults(JSON.parse(stdout))]).toEqual([1, "missing", []]);
});
