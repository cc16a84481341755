import fc from "fast-check";
import { expect, it } from "vitest";
import { MOST_BYTES, putFixed, putInteger, putTrimmed } from "../../src/model/digits.ts";

function written(put: typeof putFixed, value: number) {
  const view = new DataView(new ArrayBuffer(MOST_BYTES));
  return Buffer.from(view.buffer, 0, put(view, 0, value)).toString();
}

it("writes whole numbers as String does", () => {
  const edges = fc.nat(16).chain((power) => fc.constantFrom(10 ** power - 1, 10 ** power));
  const property = fc.property(fc.oneof(edges, fc.nat(), fc.maxSafeInteger(), fc.double({ noNaN: true })), (value) => {
    expect(written(putInteger, value)).toBe(String(value));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it("rounds floats as Intl does with ties to even", () => {
  const digits = { minimumFractionDigits: 8, maximumFractionDigits: 8, useGrouping: false };
  const reference = new Intl.NumberFormat("en", { ...digits, roundingMode: "halfEven" });
  const property = fc.property(fc.integer({ min: -(2 ** 24), max: 2 ** 24 }), fc.nat(20), (mantissa, shift) => {
    const value = mantissa / 2 ** shift;
    // As text, so that Intl sees the exact value.
    expect(written(putFixed, value)).toBe(reference.format(value.toFixed(30)));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it.each([
  [0, "0.0"],
  [-0, "-0.0"],
  [-2.5, "-2.5"],
  [99.999999999, "100.0"],
  [1e30, "1e+30"],
])("trims %d to %s", (value, text) => expect(written(putTrimmed, value)).toBe(text));
