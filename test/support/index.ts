import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.js");

/** The folder of real files; tests that need it are skipped without it. */
export const CORPUS = process.env.PORESCOPE_CORPUS ? resolve(process.env.PORESCOPE_CORPUS) : "";

/** A Python with the reference tools of .ci/requirements.txt; tests that need it are skipped without it. */
export const PYTHON = process.env.PORESCOPE_PYTHON ?? "";

const scratch = mkdtempSync(join(tmpdir(), "porescope-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new empty folder, removed after the test file. */
export const tempDir = () => mkdtempSync(join(scratch, "t-"));

export const fixture = (name: string) => join(ROOT, "fixtures", name);

/** Runs the built command line. */
export function porescope(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  return { status, stdout, stderr };
}

/** Runs a script of test/peers and parses the JSON that it prints. */
export function peer(script: string, ...args: string[]) {
  const result = spawnSync(PYTHON, [join(ROOT, "test/peers", script), ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (result.status !== 0) throw new Error(`${script} failed: ${result.stderr}`);
  return JSON.parse(result.stdout);
}

export async function collect(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** The text of an output that comes as strings and bytes. */
export async function textOfParts(parts) {
  return Buffer.concat((await collect(parts)).map((part) => Buffer.from(part))).toString();
}
