// Bundles our own modules, since loading them one by one would double the start-up of every thread.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });

const workers = readdirSync("workers").map((file) => ({
  in: `workers/${file}`,
  out: `workers/${file.replace(/\.ts$/, "")}`,
}));
await build({
  entryPoints: [{ in: "src/index.ts", out: "index" }, { in: "src/cli/main.ts", out: "cli" }, ...workers],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20.19",
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);

// Each step puts files of its own into dist/.
for (const step of readdirSync("scripts/build-steps").sort()) await import(`./build-steps/${step}`);

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
