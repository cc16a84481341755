// Bundles our own modules, since loading them one by one would double the start-up of every thread.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });

const workers = readdirSync("workers").map((file) => ({
  in: `workers/${file}`,
  out: `workers/${file.replace(/\.ts$/, "")}`,
}));
/** Arrow's accessors are fifty tiny modules that every reading thread loads, so they are the exception. */
const BUNDLED = /^(apache-arrow\/fb\/|flatbuffers$)/;
/** @type {import("esbuild").Plugin} */
const keepPackagesOut = {
  name: "keep-packages-out",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === "entry-point" || BUNDLED.test(path) ? undefined : { path, external: true },
    );
  },
};
await build({
  entryPoints: [{ in: "src/index.ts", out: "index" }, { in: "src/cli/main.ts", out: "cli" }, ...workers],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  plugins: [keepPackagesOut],
  platform: "node",
  mainFields: ["module", "main"],
  format: "esm",
  target: "node20.19",
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);
copyFileSync("node_modules/apache-arrow/LICENSE.txt", "dist/chunks/apache-arrow-LICENSE.txt");
copyFileSync("node_modules/apache-arrow/NOTICE.txt", "dist/chunks/apache-arrow-NOTICE.txt");
copyFileSync("node_modules/flatbuffers/LICENSE", "dist/chunks/flatbuffers-LICENSE.txt");

// Each step puts files of its own into dist/.
for (const step of readdirSync("scripts/build-steps").sort()) await import(`./build-steps/${step}`);

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
