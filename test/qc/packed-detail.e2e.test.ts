import { expect, it } from "vitest";
import { scan } from "../../src/commands/scan/scan.ts";
import { makeEditable, packDetail } from "../../src/qc/packed-detail.ts";
import { qcJson } from "../../src/render/qc-json.ts";
import { tempDir, textOfParts } from "../support/index.ts";
import { simulatedRuns } from "../support/simulated.ts";

it("changes nothing that a reader of the runs can see", async () => {
  const output = tempDir();
  await simulatedRuns({ runs: 2, reads: 2000, hours: 40, files: 1 }, output);
  const { runs } = await scan([output]);
  const before = JSON.stringify(runs);
  for (const { raw } of runs) packDetail(raw);
  expect(Object.getOwnPropertyDescriptor(runs[0].raw, "channels")?.get).toBeDefined();
  expect(JSON.stringify(runs)).toBe(before);
});

it("keeps a library caller's edits", async () => {
  const output = tempDir();
  await simulatedRuns({ runs: 2, reads: 2000, hours: 40, files: 1 }, output);
  const result = await scan([output]);
  const [first, second] = result.runs.map(({ raw }) => raw);
  const json = await textOfParts(qcJson(result));
  for (const raw of [first, second]) packDetail(raw);
  makeEditable(result);
  expect(await textOfParts(qcJson(result))).toBe(json);
  first.channels[0].reads = -1;
  expect(second.channels[0].reads).toBeGreaterThan(0);
  second.timeline = null;
  expect([first.channels[0].reads, second.timeline]).toEqual([-1, null]);
});
