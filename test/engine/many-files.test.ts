// What keeps a run of a million files in bounded memory.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { Driver } from "../../src/engine/driver.ts";
import { Inventory } from "../../src/engine/inventory.ts";
import { groupByRun, planRawFiles } from "../../src/engine/raw/plan.ts";
import { inBatches } from "../../src/engine/task-batches.ts";
import { LazyList } from "../../src/model/lazy-list.ts";
import { tempDir } from "../support/index.ts";

function heapInUse() {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

function folderOf(files: number) {
  const folder = join(tempDir(), "fast5");
  mkdirSync(folder);
  for (let n = 0; n < files; n++) writeFileSync(join(folder, `${"sequencing_run_".repeat(5)}read_${n}.fast5`), "");
  return relative(".", folder);
}

async function planned(folder: string) {
  const [inventory, driver] = [new Inventory([folder]), new Driver()];
  const plan = () => ({
    format: "fast5",
    runs: [{ id: "a" }],
    ranges: [{ from: 0, to: 1 }],
    expectedReads: 1,
    damage: [],
  });
  return { inventory, groups: groupByRun(await planRawFiles(driver, driver.stampPaths(inventory.paths("raw")), plan)) };
}

it("keeps one copy of a planned file's path, and little else", async () => {
  const files = 10_000;
  const folder = folderOf(files);
  await planned(folder);
  const before = heapInUse();
  const { inventory, groups } = await planned(folder);
  const bytesPerFile = (heapInUse() - before) / files;
  expect(groups.map(({ length }) => length)).toEqual([files]);
  // A second path, or two more records, would exceed this.
  expect(bytesPerFile - inventory.files[0].path.length).toBeLessThan(170);
});

it("stamps a file by its real path, through linked folders and files, and leaves out one that is gone", () => {
  const root = tempDir();
  mkdirSync(join(root, "real"));
  for (const name of ["a", "bb"]) writeFileSync(join(root, "real", name), name);
  symlinkSync("real", join(root, "linked"));
  symlinkSync("real/bb", join(root, "alias"));
  const stamped = new Driver().stampPaths(["linked/a", "gone", "linked/bb", "alias"].map((name) => join(root, name)));
  expect(Array.from(stamped, ({ index, stamp }) => [index, relative(root, stamp.realPath), stamp.size])).toEqual([
    [0, "real/a", 1],
    [2, "real/bb", 2],
    [3, "real/bb", 2],
  ]);
});

it("filters, sorts and groups a lazy list as an array would be", () => {
  const list = LazyList.from([5, 2, 9, 4, 7, 6]).map((value) => ({ value }));
  const sorted = list.filter(({ value }) => value !== 9).toSorted((a, b) => a.value - b.value);
  const groups = sorted.groups(({ value }) => value % 2);
  expect([...groups[1].concat(groups[0]).map(({ value }) => value)]).toEqual([5, 7, 2, 4, 6]);
});

describe("tasks in batches", () => {
  async function runAll(tasks: number[]) {
    const sent = [];
    const run = inBatches(3, async (batch: number[]) => {
      sent.push(batch);
      if (batch.includes(0)) throw new Error("died");
      return batch.map((task) => 10 * task);
    });
    return { sent, results: await Promise.all(tasks.map((task) => run(task).catch(({ message }) => message))) };
  }

  it("go together, and a last batch need not be full", async () => {
    expect(await runAll([1, 2, 3, 4])).toEqual({ sent: [[1, 2, 3], [4]], results: [10, 20, 30, 40] });
  });

  it("do not fail for one of them", async () => {
    expect((await runAll([1, 0, 3])).results).toEqual([10, "died", 30]);
  });
});
