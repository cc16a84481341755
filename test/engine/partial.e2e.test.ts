import { appendFileSync, copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { merge } from "../../src/commands/merge/merge.ts";
import { scan } from "../../src/commands/scan/scan.ts";
import { Inventory } from "../../src/engine/inventory.ts";
import { channelsTsv } from "../../src/render/channels-tsv.ts";
import { qcJson } from "../../src/render/qc-json.ts";
import { fixture, porescope, tempDir, textOfParts } from "../support/index.ts";
import { expectFixtureTotals, saved, slow5Text } from "../support/raw.ts";
import { simulatedRuns } from "../support/simulated.ts";

async function partialOf(...inputs: string[]) {
  const partial = join(tempDir(), "shard.partial");
  await scan(inputs, { partial });
  return partial;
}

const reads = (...ids: string[]) => saved("reads.slow5", slow5Text(ids.map((id) => ({ id }))));

describe("merging", () => {
  it("equals one analysis for any split and order, with runs and duplicates across shards", async () => {
    const output = tempDir();
    await simulatedRuns(
      {
        flowCell: "flongle",
        runs: 2,
        reads: 600,
        files: 3,
        hours: 4,
        faults: ["duplicate-reads:2"],
      },
      output,
    );
    saved("empty.pod5", "", output);
    const inventory = new Inventory([output]);
    const sideFiles = inventory.paths("sideFile");
    const expected = await scan([output]);
    const files = inventory.paths("raw", "report");
    const property = fc.asyncProperty(
      fc.array(fc.nat(3), { minLength: files.length, maxLength: files.length }),
      async (shardOf) => {
        const shards = [...new Set(shardOf)].map((shard) => files.filter((_, i) => shardOf[i] === shard));
        const partials = [];
        for (const shard of shards) partials.push(await partialOf(...shard, ...sideFiles));
        expect(await merge(partials)).toEqual(expected);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 10 });
  });

  it("writes the tables of `run` after the run folder has gone", async () => {
    const [{ folder, files, reportPath }] = await simulatedRuns({
      flowCell: "flongle",
      reads: 500,
      files: 2,
      hours: 2,
    });
    const [direct, merged] = [tempDir(), tempDir()];
    expect(porescope("run", folder, "-o", direct).status).toBe(0);
    const partials = [
      await partialOf(files[0].path, ...new Inventory([folder]).paths("sideFile")),
      await partialOf(files[1].path, reportPath),
    ];
    rmSync(folder, { recursive: true });
    expect(porescope("merge", ...partials, "-o", merged).status).toBe(0);
    for (const name of ["qc.json", "summary.tsv", "channels.tsv", "porescope_mqc.json"]) {
      expect(readFileSync(join(merged, name), "utf8")).toBe(readFileSync(join(direct, name), "utf8"));
    }
  });

  it("counts a partial that is given twice once", async () => {
    const partial = await partialOf(reads("a", "b"));
    copyFileSync(partial, `${partial}.copy`);
    expect((await merge([partial, `${partial}.copy`])).runs[0].raw).toMatchObject({ reads: 2, duplicateReads: 0 });
  });

  it("removes a shard of duplicates only, without the raw files", async () => {
    const paths = [reads("a", "b", "c"), reads("b", "c")];
    const partials = [await partialOf(paths[1]), await partialOf(paths[0])];
    for (const path of paths) rmSync(path);
    const { runs, problems } = await merge(partials);
    expect([problems, runs[0].raw]).toMatchObject([[], { reads: 3, samples: 3, duplicateReads: 2, files: 2 }]);
  });

  it("drops a shard whose files are all in others, without the raw files", async () => {
    const [a, b, c, d] = ["a", "b", "c", "d"].map((id) => reads(id));
    const partials = [await partialOf(b, c), await partialOf(a, b), await partialOf(c, d)];
    const expected = await scan([a, b, c, d]);
    rmSync(b);
    expect(await merge(partials)).toEqual(expected);
  });

  it("forgets the damage of a file that a later partial found whole", async () => {
    const text = slow5Text([{ id: "a" }, { id: "b" }]);
    const path = saved("growing.slow5", text.slice(0, -4));
    const early = await partialOf(path);
    appendFileSync(path, text.slice(-4));
    expect(await merge([early, await partialOf(path)])).toEqual(await scan([path]));
  });

  it("says so when duplicates cannot be removed exactly", async () => {
    const paths = [reads("a", "b", "c"), reads("c", "d")];
    const partials = [await partialOf(paths[0]), await partialOf(paths[1])];
    rmSync(paths[0]);
    const { runs, problems } = await merge(partials);
    expect(runs[0].raw).toMatchObject({ reads: 4, duplicateReads: 1, overcountedReads: 1 });
    expect(problems).toMatchObject([
      { path: partials[1], message: expect.stringContaining("cannot be removed exactly") },
    ]);
  });
});

describe("a partial file", () => {
  it("never replaces a file of another kind", () => {
    const [first, second] = [reads("a"), reads("b")];
    expect(porescope("scan", "--partial", first, second).status).toBe(2);
    expect(readFileSync(first, "utf8")).toBe(slow5Text([{ id: "a" }]));
  });

  it("is refused by name wherever it is cut or changed, and the others still count", async () => {
    const good = await partialOf(reads("a"));
    const bytes = readFileSync(await partialOf(reads("b")));
    for (let at = 0; at < bytes.length; at += at < 60 || at > bytes.length - 20 ? 1 : 13) {
      const flipped = Buffer.from(bytes);
      flipped[at] ^= 1;
      for (const content of [bytes.subarray(0, at), flipped]) {
        const path = saved("bad.partial", content);
        expect(await merge([good, path])).toMatchObject({ runs: [{ raw: { reads: 1 } }], problems: [{ path }] });
      }
    }
  });

  it.each([1, 2])("of format %i still opens whole, and its reads are still recognised", async (format) => {
    const stored = fixture(`partial/format-${format}.partial`);
    const alone = await merge([stored]);
    expect(alone.problems).toEqual([]);
    expectFixtureTotals(
      alone.runs.filter(({ acquisitionId }) => acquisitionId.startsWith("run_")),
      "pod5/batches.json",
    );
    const [truth] = JSON.parse(readFileSync(fixture("partial/format-1-truth.json"), "utf8"));
    const { reads, samples, n50, activePores, endReasons, adcSum } = truth;
    expect(alone.runs.find(({ acquisitionId }) => acquisitionId === truth.acquisitionId)).toMatchObject({
      report: { reads },
      raw: {
        reads,
        samples,
        n50,
        activePores,
        endReasons,
        signal: { adcSum },
        timeline: truth.timeline.map(({ events: _events, bases: _bases, ...bin }) => bin),
      },
      crossCheck: {
        status: "match",
        checks: expect.arrayContaining([expect.objectContaining({ name: "fileCount", status: "match" })]),
      },
    });
    const again = await merge([
      stored,
      await partialOf(saved("copy.pod5", readFileSync(fixture("pod5/batches.pod5")))),
    ]);
    expect(again.runs.find(({ acquisitionId }) => acquisitionId === "run_0")?.raw).toMatchObject({
      reads: 1067,
      duplicateReads: 1067,
    });
  });
});

it("writes the same tables when a large cohort's runs are summarised on other threads", async () => {
  const output = tempDir();
  await simulatedRuns({ flowCell: "minion", runs: 16, reads: 400, hours: 2, files: 1, samples: 10 }, output);
  const partial = join(tempDir(), "cohort.partial");
  const direct = await scan([output], { partial });
  const merged = await merge([partial], { threads: 2 });
  expect(Object.getOwnPropertyDescriptor(merged.runs[0].raw, "channels")?.get).toBeDefined();
  expect(await textOfParts(qcJson(merged))).toBe(await textOfParts(qcJson(direct)));
  expect(await textOfParts(channelsTsv(merged.runs, { threads: 2 }))).toEqual(
    await textOfParts(channelsTsv(direct.runs)),
  );
});
