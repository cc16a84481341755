// Makes the manual's pictures and quoted messages from simulated runs: `npm run docs:pictures [-- NAME...]`.
// A name is that of a chart's picture, `cohort`, `messages` or `screenshots`. Screenshots need Chromium on the PATH.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { renderCharts } from "../../src/render/charts/render.ts";
import { REPORT_GUIDE } from "../../src/render/manual.ts";
import { cohortPlots } from "./cohort.ts";
import { exampleRuns } from "./examples.ts";
import { withMessages } from "./messages.ts";
import { PAIRS, pairSpec } from "./pairs.ts";
import { screenshots } from "./screenshots.ts";

const names = process.argv.slice(2);
const known = [...PAIRS.map(({ name }) => name), "cohort", "messages", "screenshots"];
const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`unknown picture ${unknown.join(", ")}: choose from ${known.join(", ")}`);
  process.exit(2);
}
const isWanted = (name: string): boolean => names.length === 0 || names.includes(name);

function save(name: string, png: Uint8Array): void {
  const path = join("docs/images", `${name}.png`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, png);
  console.log(`${path} ${Math.round(png.length / 1000)} kB`);
}

const folder = mkdtempSync(join(tmpdir(), "porescope-pictures-"));
try {
  const runOf = exampleRuns(folder);
  for (const pair of PAIRS.filter(({ name }) => isWanted(name))) {
    const [png] = await renderCharts([pairSpec(pair, await runOf("healthy"), await runOf(pair.example))]);
    save(`charts/${pair.name}`, png);
  }
  if (isWanted("cohort")) {
    for (const [name, spec] of await cohortPlots(folder)) save(name, (await renderCharts([spec]))[0]);
  }
  if (isWanted("messages")) writeFileSync(REPORT_GUIDE, await withMessages(readFileSync(REPORT_GUIDE, "utf8"), runOf));
  if (isWanted("screenshots")) {
    execFileSync(process.execPath, ["scripts/demo.mjs"], { stdio: "inherit" });
    for (const [name, png] of Object.entries(await screenshots(folder))) save(name, png);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
