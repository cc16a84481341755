import { expect, it } from "vitest";
import { judgeRuns } from "../../src/commands/scan/judge-runs.ts";
import { scan } from "../../src/commands/scan/scan.ts";
import { judge } from "../../src/qc/judge.ts";
import { packDetail, packedTable } from "../../src/qc/packed-detail.ts";
import { DEFAULT_THRESHOLDS } from "../../src/qc/thresholds.ts";
import { tempDir } from "../support/index.ts";
import { simulatedRuns } from "../support/simulated.ts";

it("judges a large cohort's packed runs on other threads as it judges plain ones", async () => {
  const output = tempDir();
  await simulatedRuns({ flowCell: "minion", reads: 20_000, hours: 40, files: 1, samples: 4 }, output);
  const [scanned] = (await scan([output])).runs;
  const files = { raw: scanned.raw.paths, damaged: [], nearby: [], finalSummary: null, outputHash: null };
  const context = { files, hashFaults: null, limits: DEFAULT_THRESHOLDS };
  // Every other run has no reads in eight columns of its map.
  const runs = Array.from({ length: 100 }, (_, i) => {
    const channels = scanned.raw.channels.filter(({ x }) => i % 2 === 0 || x < 8 || x >= 16);
    return { ...scanned, acquisitionId: `run_${i}`, raw: { ...scanned.raw, channels } };
  });
  const expected = runs.map((run) => JSON.stringify(judge(run, context)));

  for (const { raw } of runs) packDetail(raw);
  const judged = await judgeRuns(
    runs.map((run) => [run, context]),
    { threads: 2 },
  );
  expect(packedTable(judged[0].raw, "channels")).toBeDefined();
  expect(judged.map((run) => JSON.stringify(run))).toEqual(expected);
  expect(judged[0].deadPatch).toBeNull();
  expect(judged[1].deadPatch.channels.length).toBeGreaterThanOrEqual(8 * 16);
});
