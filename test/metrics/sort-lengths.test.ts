import fc from "fast-check";
import { expect, it } from "vitest";
import { sortLengths } from "../../src/metrics/length-counts.ts";
import { lengthQuantile, n50Of, totalsFrom } from "../../src/metrics/lengths.ts";

const rising = (values) => values.toSorted((a, b) => a - b);
const lengthLists = (max) => fc.uniqueArray(fc.nat(max), { size: "medium" });
const countOf = (length) => 1 + (length % 3);
const sorted = (lengths) => sortLengths(Uint32Array.from(lengths.flatMap((length) => [length, countOf(length)])));

it("sorts lengths of any size, however many are in order already", () => {
  fc.assert(
    fc.property(lengthLists(2 ** 32 - 1), fc.nat(100), (given, inOrder) => {
      const { lengths, counts } = sorted([...rising(given.slice(0, inOrder)), ...given.slice(inOrder)]);
      expect([...lengths]).toEqual(rising(given));
      expect([...counts]).toEqual(rising(given).map(countOf));
    }),
    { seed: 1 },
  );
});

it("gives several lists the figures of all their reads", () => {
  fc.assert(
    fc.property(fc.array(lengthLists(5000), { maxLength: 4 }), (parts) => {
      const reads = rising(parts.flat().flatMap((length) => Array(countOf(length)).fill(length)));
      const basesFrom = (least) => reads.reduce((sum, length) => sum + (length >= least ? length : 0), 0);
      const [lists, bases] = [parts.map(sorted), basesFrom(0)];
      expect(totalsFrom(lists)).toEqual({ reads: reads.length, bases });
      expect(n50Of(lists)).toBe(bases > 0 ? reads.findLast((length) => 2 * basesFrom(length) >= bases) : null);
      const median = (reads[(reads.length - 1) >> 1] + reads[reads.length >> 1]) / 2;
      expect(lengthQuantile(lists, 0.5)).toBe(reads.length > 0 ? median : null);
    }),
    { seed: 1 },
  );
});
