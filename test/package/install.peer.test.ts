import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { fixture, PYTHON, ROOT, tempDir } from "../support/index.ts";
import { saved } from "../support/raw.ts";

const exec = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

// These need the package registry, as the peers do.
describe.skipIf(!PYTHON)("the package", { timeout: 400_000 }, () => {
  const packed = () => {
    // A clone, because packing builds anew while other tests use dist/.
    const clone = tempDir();
    exec(clone, "git", "clone", "--quiet", ROOT, ".");
    exec(clone, "ln", "-s", join(ROOT, "node_modules"));
    exec(clone, "npm", "pack", "--silent");
    const tarball = join(clone, readdirSync(clone).find((name) => name.endsWith(".tgz")) ?? "");
    exec(ROOT, "npx", "publint", "--strict", tarball);
    return tarball;
  };

  it.each([
    ["a tarball", packed],
    ["a git URL", () => `git+${pathToFileURL(ROOT)}`],
  ])("runs its main job when installed from %s", (_, source) => {
    const project = tempDir();
    saved("package.json", '{ "private": true }', project);
    exec(project, "npm", "install", "--engine-strict", "--prefer-offline", "--no-audit", "--no-fund", source());
    const printed = exec(
      project,
      join(project, "node_modules/.bin/porescope"),
      "run",
      fixture("pod5/v7.pod5"),
      "-o",
      "qc",
    );
    expect(printed).toContain("2 runs");
    expect(readdirSync(join(project, "qc"))).toContain("dashboard.xlsx");
  });
});
