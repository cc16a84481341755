import fc from "fast-check";
import { expect, it } from "vitest";
import { FingerprintSet, fingerprintsOf } from "../../src/engine/read-ids/fingerprints.ts";
import { defineColumns, KeyedTable, wideValue } from "../../src/metrics/keyed-table.ts";
import { LengthCounts } from "../../src/metrics/length-counts.ts";
import { summariseLengths } from "../../src/metrics/lengths.ts";
import { mixWord, packReadId } from "../../src/model/read-id.ts";

const RUNS = { seed: 1, numRuns: 200 };

it("gives the length figures of a plain sorted list, however the reads are split", () => {
  const lengths = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 2e6 })), {
    minLength: 1,
    size: "medium",
  });
  const property = fc.property(fc.array(lengths, { minLength: 1 }), (parts) => {
    const merged = new LengthCounts();
    for (const part of parts) {
      const counts = new LengthCounts();
      for (const length of part) counts.add(length);
      merged.merge(counts.toData());
    }
    const all = parts.flat().sort((a, b) => b - a);
    const sum = (list: number[]) => list.reduce((a, b) => a + b, 0);
    const long = all.filter((length) => length >= 1e5);
    const summary = summariseLengths(merged.sorted());
    expect(summary).toMatchObject({
      reads: all.length,
      bases: sum(all),
      longest: all[0],
      n50: all.find((_, i) => 2 * sum(all.slice(0, i + 1)) >= sum(all)),
      median: (all[(all.length - 1) >> 1] + all[all.length >> 1]) / 2,
      over100kb: { reads: long.length, bases: sum(long) },
    });
    for (const { from, to, reads } of summary?.histogram ?? []) {
      expect(reads).toBe(all.filter((length) => length >= from && length < to).length);
    }
  });
  fc.assert(property, { ...RUNS, numRuns: 50 });
});

it("merges tables to the same bits in any order", () => {
  const columns = defineColumns({ total: "wide", least: "min" });
  const entry = fc.tuple(fc.constantFrom(0, 7, 2 ** 32 - 1), fc.double({ min: -1e15, max: 1e15, noNaN: true }));
  const property = fc.property(fc.array(entry, { minLength: 1, size: "medium" }), (entries) => {
    const tableOf = (list: typeof entries) => {
      const table = new KeyedTable(columns);
      for (const [key, value] of list) {
        const part = new KeyedTable(columns);
        part.at(key, 3);
        const high = Math.floor(value / 4096);
        part.values.set([high, Math.round((value - 4096 * high) * 1024)], columns.total);
        part.values[columns.least] = value + 0;
        table.merge(part.toData());
      }
      return table;
    };
    const [forward, backward] = [tableOf(entries), tableOf(entries.toReversed())];
    for (const [key] of entries) expect(forward.find(key, 3)).toEqual(backward.find(key, 3));
    const magnitude = entries.reduce((sum, [, value]) => sum + Math.abs(value), 0);
    const error = wideValue(forward.total(), columns.total) - entries.reduce((sum, [, value]) => sum + value, 0);
    expect(Math.abs(error)).toBeLessThanOrEqual(entries.length * (2 ** -11 + magnitude * 2 ** -52));
    expect(forward.total()[columns.least]).toBe(Math.min(...entries.map(([, value]) => value + 0)));
  });
  fc.assert(property, RUNS);
});

it.each([
  ["counted UUIDs", (i: number) => `00000000-0000-0000-0000-${String(i).padStart(12, "0")}`],
  ["squigulator's ids", (i: number) => `S1_${i}!chr1!${i % 97}!${i % 89}!+`],
])("finds the repeats among %s, and no others", (_, idOf) => {
  const prints = (numbers: number[]) => {
    const ids = new Uint8Array(16 * numbers.length);
    for (const [row, number] of numbers.entries()) {
      const text = Buffer.from(idOf(number));
      packReadId(text, 0, text.length, ids, 16 * row);
    }
    return fingerprintsOf(ids, Uint32Array.from(numbers.keys()));
  };
  const set = new FingerprintSet();
  for (let from = 0; from < 300_000; from += 50_000) {
    expect(set.addAll(prints(Array.from({ length: 50_000 }, (_, i) => from + i)))).toEqual([]);
  }
  expect(set.addAll(prints([5, 300_000, 299_999, 300_000]))).toEqual([0, 2, 3]);
  expect(set.addAll(set.toData())).toHaveLength(300_001);
});

it.each([0, 10, 5000, 1e6])("a set that expects %i reads finds the same repeats as a plain one", (expected) => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(2000), { maxLength: 600, size: "max" })), (parts) => {
      const set = new FingerprintSet(expected);
      const plain = new Set();
      for (const numbers of parts) {
        const ids = new Uint8Array(Uint32Array.from(numbers.flatMap((number) => [number, 0, 0, 0])).buffer);
        const repeats = [...numbers.keys()].filter((i) => plain.size === plain.add(numbers[i]).size);
        expect(set.addAll(fingerprintsOf(ids, Uint32Array.from(numbers.keys())))).toEqual(repeats);
      }
      expect(set.size).toBe(plain.size);
    }),
    { seed: 1, numRuns: 10 },
  );
});

it("gives the fingerprints that stored partial results hold", () => {
  const words = Int32Array.from({ length: 4 * 5003 }, (_, i) => mixWord(i));
  const found = fingerprintsOf(new Uint8Array(words.buffer), 5003);
  for (const row of [0, 1, 2, 3, 4095, 4096, 5002]) {
    const a = mixWord(words[4 * row]);
    const b = mixWord(words[4 * row + 1] + a);
    const c = mixWord(words[4 * row + 2] + b);
    const first = mixWord(a + mixWord(words[4 * row + 3] + c));
    const second = mixWord(b + first);
    expect([...found.words.subarray(2 * row, 2 * row + 2), found.shards[row]]).toEqual([
      first >>> 0,
      second >>> 0,
      mixWord(c + second) & 255,
    ]);
  }
  expect([...fingerprintsOf(new Uint8Array(32), Uint32Array.of(1)).words]).toEqual([1, 0]);
});
