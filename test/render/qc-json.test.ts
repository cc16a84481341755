import { expect, it } from "vitest";
import { qcJson } from "../../src/render/qc-json.ts";
import { collect } from "../support/index.ts";

it.each([0, 1, 256, 257, 20_000])("a run with %i paths is written a path a line, in short parts", async (count) => {
  const paths = Array.from({ length: count }, (_, i) => `/archive/old_run/"${i}"/read_${i}_strand.fast5`);
  const result = { schemaVersion: 1, runs: [{ raw: { paths, absent: undefined, empty: {} } }], problems: [] };
  const parts = await collect(qcJson(result as never));
  expect(parts.join("")).toBe(`${JSON.stringify(result, null, 2)}\n`);
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(100_000);
});
