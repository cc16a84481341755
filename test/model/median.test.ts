import fc from "fast-check";
import { expect, it } from "vitest";
import { median } from "../../src/model/numbers.ts";

it("is the middle of the sorted values, which are left as they are", () => {
  const values = fc.array(fc.oneof(fc.nat(3), fc.integer()), { minLength: 1, size: "medium" });
  fc.assert(
    fc.property(values, (given) => {
      const sorted = given.toSorted((a, b) => a - b);
      const middle = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
      expect(median(Object.freeze(given))).toBe(middle);
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(median([])).toBe(0);
});
