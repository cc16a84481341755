import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { openFileSource, readBytes } from "../../src/formats/byte-source.ts";
import { PrefetchingSource } from "../../src/formats/prefetching-source.ts";
import { openRawFile } from "../../src/formats/registry.ts";
import { ROOT } from "../support/index.ts";

const CONTENT = Buffer.from(Uint32Array.from({ length: 1_500_000 }, (_, i) => i).buffer);

/** A file that fails in `[badFrom, badTo)`, and counts the reads that its reader waits for. */
function fileOf(bytes, badFrom = 0, badTo = 0) {
  const fill = (target, offset) => {
    const end = offset + target.length;
    const isGood = end <= bytes.length && (end <= badFrom || offset >= badTo);
    if (isGood) target.set(bytes.subarray(offset, end));
    return isGood;
  };
  const file = {
    size: bytes.length,
    waits: 0,
    readInto(target, offset) {
      file.waits++;
      if (!fill(target, offset)) throw new Error("bad sector");
    },
    tryReading: async (target, offset) => fill(target, offset),
    close() {},
  };
  return file;
}

const slow = (file) => Object.assign(new PrefetchingSource(file), { isSlow: true });

it("gives a slow file's own bytes, whatever is fetched and freed meanwhile", async () => {
  const extent = fc
    .tuple(fc.nat(CONTENT.length), fc.oneof(fc.nat(100), fc.nat(2_000_000)))
    .map(([from, length]) => [from, Math.min(from + length, CONTENT.length)]);
  const step = fc.record({ fetched: fc.array(extent, { maxLength: 4 }), read: extent, frees: fc.boolean() });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
    const source = slow(fileOf(CONTENT));
    const releases = [];
    for (const { fetched, read, frees } of steps) {
      releases.push(await source.prefetch(fetched));
      if (frees) releases.shift()();
      for (const [from, to] of [read, ...fetched]) {
        expect(CONTENT.subarray(from, to).equals(readBytes(source, from, to - from))).toBe(true);
      }
    }
    source.close();
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

it("fails only the reads that touch a bad place", async () => {
  const source = slow(fileOf(CONTENT, 5000, 5010));
  await source.prefetch([[0, 10_000]]);
  expect(CONTENT.subarray(4000, 5000).equals(readBytes(source, 4000, 1000))).toBe(true);
  expect(() => readBytes(source, 4000, 1001)).toThrow("bad sector");
});

it("takes a file to be slow once three of its reads have waited", () => {
  const file = fileOf(CONTENT);
  const readInto = (target, offset) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    file.readInto(target, offset);
  };
  const source = new PrefetchingSource({ ...file, readInto });
  for (let offset = 0; offset < 1_000_000; offset += 1000) readBytes(source, offset, 1000);
  // Three reads, then windows of 64 KiB, 256 KiB and 1 MiB.
  expect(file.waits).toBe(6);
});

describe.each(["pod5/batches.pod5", "pod5/uncompressed.pod5", "slow5/zlib-svb_zd.blow5"])("%s", (name) => {
  it("foresees every byte that a range reads", () => {
    const path = `${ROOT}/fixtures/${name}`;
    const system = openFileSource(path);
    const reads = [];
    const readInto = (target, offset) => {
      reads.push([offset, offset + target.length]);
      system.readInto(target, offset);
    };
    const file = openRawFile(path, () => ({ ...system, readInto }));
    const { ranges } = file.plan("all", 3000);
    const unforeseen = ranges.flatMap((range) => {
      reads.length = 0;
      const extents = [...file.foresee("all", range)].flat();
      Array.from(file.read({ range, measure: "all", onDamage: expect.unreachable }));
      return reads.filter(([from, to]) => !extents.some(([first, last]) => first <= from && to <= last));
    });
    file.close();
    expect(ranges.length).toBeGreaterThan(1);
    expect(unforeseen).toEqual([]);
  });
});

it.each([
  ["every read waits", 1, true],
  ["one read in twenty loses its core", 20, false],
])("tells slow storage from a busy machine: %s", (_, every, isSlow) => {
  let [now, reads] = [0n, 0];
  const clock = vi.spyOn(process.hrtime, "bigint").mockImplementation(() => now);
  const readInto = () => {
    if (reads++ % every === 0) now += 30_000_000n;
  };
  const source = new PrefetchingSource({ size: 1 << 30, readInto, tryReading: async () => true, close() {} });
  for (let i = 0; i < 200; i++) source.readInto(new Uint8Array(100), 100 * i);
  clock.mockRestore();
  expect(source.isSlow).toBe(isSlow);
});
