import fc from "fast-check";
import { expect, it } from "vitest";
import { packRows, rowsAsJson, unpackRows } from "../../src/qc/packed-rows.ts";

function expectSameAsJson(rows) {
  const packed = structuredClone(packRows(rows));
  const json = rows.map((row) => JSON.stringify(row)).join(",\n  ");
  expect(Buffer.from(rowsAsJson(packed, ",\n  ")).toString()).toBe(json);
  expect(JSON.stringify(unpackRows(packed))).toBe(JSON.stringify(rows));
}

it("keeps the numbers at each edge of the packed form", () => {
  const wholes = [0, 191, 192, 255, 256, 2 ** 16, 2 ** 24, 2 ** 31, 2 ** 32, 2 ** 40, 2 ** 48, 1e15, 2 ** 53, 1e21];
  const edges = wholes.flatMap((whole) => [whole - 1, whole, whole + 1]);
  const scaled = edges.flatMap((units) => Array.from({ length: 10 }, (_, places) => units / 10 ** places));
  const others = [0.1 + 0.2, 9e-7, 1e-6, 1.1e-6, Number.MIN_VALUE, Number.NaN, Number.POSITIVE_INFINITY];
  expectSameAsJson([...scaled, ...others].map((value) => ({ value, negative: -value })));
});

it("keeps any decimal", () => {
  const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(15), fc.nat(8));
  fc.assert(
    fc.property(fc.array(decimal, { size: "medium" }), (parts) => {
      expectSameAsJson(parts.map(([n, cut, places]) => [Math.trunc(n / 10 ** cut) / 10 ** places]));
    }),
    { seed: 1 },
  );
});

it("keeps any JSON, and labels that objects inherit", () => {
  expectSameAsJson([JSON.parse('{"__proto__":1,"constructor":2,"7":3,"\\"é":{}}'), { ["k".repeat(100_000)]: [] }]);
  fc.assert(fc.property(fc.array(fc.dictionary(fc.string({ unit: "binary" }), fc.jsonValue())), expectSameAsJson), {
    seed: 1,
  });
});
