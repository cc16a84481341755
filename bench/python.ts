import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Settings, Unavailable } from "./job.ts";
import { canRun, ROOT, run } from "./processes.ts";

const PEERS = ["pod5", "pyslow5", "escapepod", "NanoStat", "pysam"];

let installed: string | undefined;

/** A Python that has the peers, at the versions that the tests pin. */
export function python({ python, work }: Settings): string {
  if (python) return python;
  if (installed) return installed;
  const venv = join(work, "venv");
  const program = join(venv, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  if (!canRun(program, "-m", "pip", "--version") && !canRun("python3", "-m", "venv", venv)) {
    throw new Unavailable("it needs python3 with venv, or --python");
  }
  const pins = readFileSync(join(ROOT, ".ci/requirements.txt"), "utf8").split(/\s+/);
  const packages = PEERS.map((name) => pins.find((pin) => pin.startsWith(`${name}==`)) ?? name);
  run([program, "-m", "pip", "install", "--quiet", "numpy", ...packages]);
  // NanoStat brings in Python-Deprecated, which overwrites the module of that name that pod5 needs.
  run([program, "-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps", "Deprecated"]);
  installed = program;
  return program;
}

/** The command for a script in `bench/python/`. */
export function pythonScript(settings: Settings, script: string, ...args: (string | number)[]): string[] {
  return [python(settings), join(ROOT, "bench/python", script), ...args.map(String)];
}
