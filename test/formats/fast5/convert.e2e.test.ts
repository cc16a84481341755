import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { scan } from "../../../src/commands/scan/scan.ts";
import { subset } from "../../../src/commands/subset/subset.ts";
import { idsOf, pod5Of, readsOf, uuid } from "../../commands/subset/support.ts";
import { fixture, tempDir } from "../../support/index.ts";
import { expectFixtureTotals, saved, slow5Text } from "../../support/raw.ts";
import { fast5Fixture, readAll } from "./support.ts";

async function convert(input: string, name: string, options = {}) {
  const output = join(tempDir(), name);
  return { output, ...(await subset([input], { output, ...options })) };
}

describe("from FAST5", () => {
  it.each(["pod5", "blow5", "fast5"])("%s has the totals that numpy counted", async (format) => {
    const { output, warnings, problems } = await convert(fast5Fixture("gzip"), `out.${format}`);
    expect([warnings, problems]).toEqual([[], []]);
    expectFixtureTotals((await scan([output], { signalMode: "all" })).runs, "fast5/expected.json");
    expect(readsOf(output).map(({ extras, medianBefore }) => [extras.read_number, medianBefore])).toEqual(
      [0, 1, 2, 3, 4, 5].map((n) => [n, 190]),
    );
  });

  it("POD5 gets the run info that basecallers need", async () => {
    const [{ run }] = readsOf((await convert(fast5Fixture("single"), "out.pod5")).output);
    expect(run).toMatchObject({
      acquisitionId: "run_0",
      acquisitionStartTime: "2016-06-05T14:27:26.000Z",
      adcMin: -4096,
      adcMax: 4095,
      sampleRate: 5000,
      flowCellProductCode: "FLO-MIN106",
      sequencingKit: "SQK-LSK108",
      contextTags: { experiment_kit: "sqk-lsk108" },
    });
  });

  it.each(["pod5", "blow5", "fast5"])("%s lacks the stored basecalls, and says so", async (format) => {
    const { warnings } = await convert(fast5Fixture("vbz"), `out.${format}`);
    expect(warnings).toEqual([expect.stringMatching(/basecalls .* are not copied.*vbz.fast5$/)]);
  });

  it("an end reason that is a bare number is never guessed", async () => {
    const reasonIn = async (input, name) => {
      const { output, warnings } = await convert(input, name);
      return { output, reason: readsOf(output).at(-1).endReason, warned: warnings.join().includes("code_4") };
    };
    const input = fast5Fixture("faulty");
    const blow5 = await reasonIn(input, "out.blow5");
    expect(blow5.reason).toBe("code_4");
    expect((await reasonIn(input, "out.fast5")).reason).toBe("code_4");
    for (const source of [input, blow5.output]) {
      expect(await reasonIn(source, "out.pod5")).toMatchObject({ reason: "unknown", warned: true });
    }
  });

  it("files without signal are named", async () => {
    const folder = tempDir();
    for (const name of ["single", "events-only", "bulk"]) fast5Fixture(name, folder);
    const { reads, warnings, problems } = await convert(folder, "out.pod5");
    expect(reads).toBe(1);
    expect(warnings).toContainEqual(expect.stringMatching(/no reads: .*bulk.fast5/));
    expect(problems).toMatchObject([{ path: join(folder, "events-only.fast5"), code: "unsupported" }]);
  });

  it("a run that is kept as FAST5 and as POD5 counts each read once", async () => {
    const input = fast5Fixture("vbz");
    const { runs, problems } = await scan([input, (await convert(input, "out.pod5")).output], { signalMode: "all" });
    expectFixtureTotals(runs, "fast5/expected.json");
    expect([runs.map(({ raw }) => raw.duplicateReads), problems]).toEqual([[4, 2], []]);
  });
});

describe("to FAST5", () => {
  it.each(["vbz", "gzip"])("with %s, and back, POD5 is as it was", async (compression) => {
    const input = fixture("pod5/v7.pod5");
    const there = await convert(input, "out.fast5", { compression });
    const back = await convert(there.output, "back.pod5");
    expect([there.warnings, back.warnings]).toEqual([[], []]);
    expect(readAll(there.output).layout.signalEncoding).toBe(compression);
    const withoutTags = ({ run: { trackingId, contextTags, ...run }, ...read }) => ({ ...read, run });
    expect(readsOf(back.output).map(withoutTags)).toEqual(readsOf(input).map(withoutTags));
    expect(readsOf(back.output)).toMatchObject(readsOf(input).map(({ run }) => ({ run })));
  });

  it("ids that HDF5 cannot take as names are kept", async () => {
    const ids = ["a/b", "a_b", "ü"];
    const { output } = await convert(saved("in.slow5", slow5Text(ids.map((id) => ({ id })))), "out.fast5");
    expect(idsOf(output)).toEqual(ids);
  });

  it("a file holds 4,000 reads, and the rest go on in further parts", async () => {
    const numbers = [...Array(4001).keys()];
    const { outputs } = await convert(await pod5Of(numbers, () => ({ signal: Int16Array.of(1) })), "out.fast5");
    expect(outputs.map(({ path, reads }) => `${basename(path)} ${reads}`)).toEqual([
      "out.fast5 4000",
      "out.part2.fast5 1",
    ]);
    expect(outputs.flatMap(({ path }) => idsOf(path))).toEqual(numbers.map(uuid));
  });

  it("parts never take another output's name, and those of an earlier output are named", async () => {
    const [folder, output] = [tempDir(), tempDir()];
    await pod5Of([0, 1], undefined, join(folder, "a.pod5"));
    await pod5Of([2], undefined, join(folder, "a.part2.pod5"));
    await expect(subset([folder], { output, oneToOne: true, readsPerFile: 1 })).rejects.toThrow(/further part/);
    expect(readdirSync(output)).toEqual([]);
    const options = { output: join(output, "b.fast5"), force: true };
    expect((await subset([folder], { ...options, readsPerFile: 1 })).outputs).toHaveLength(3);
    expect((await subset([folder], options)).warnings).toEqual([expect.stringMatching(/earlier.*b.part2.fast5$/)]);
  });

  it.each([
    ["out.fast5", { compression: "lzf" }, /one of: vbz, gzip/],
    ["out.pod5", { compression: "gzip" }, /leave out --compression/],
    ["out.fast5", { readsPerFile: 0 }, /1 or more/],
  ])("%s refuses %j", async (name, options, message) => {
    await expect(convert(fast5Fixture("single"), name, options)).rejects.toThrow(message);
  });
});
