import { expect, it } from "vitest";
import { analyse } from "../../src/qc/analyse.ts";
import { packDetail } from "../../src/qc/packed-detail.ts";
import { simulate } from "../../src/simulate/simulate.ts";
import { tempDir } from "../support/index.ts";

it("changes nothing that a reader of the runs can see", async () => {
  const output = tempDir();
  await simulate({ output, runs: 2, reads: 2000, hours: 40, files: 1 });
  const { runs } = await analyse([output]);
  const before = JSON.stringify(runs);
  for (const { raw } of runs) packDetail(raw);
  expect(Object.getOwnPropertyDescriptor(runs[0].raw, "channels")?.get).toBeDefined();
  expect(JSON.stringify(runs)).toBe(before);
});
