import { analyse } from "../../src/qc/analyse.ts";
import { toSettings } from "../../src/simulate/options.ts";
import { planRun } from "../../src/simulate/plan.ts";
import { poreHistory } from "../../src/simulate/pores.ts";
import { writeRawFiles } from "../../src/simulate/raw-files.ts";
import { simulateReads } from "../../src/simulate/reads.ts";
import { simulate } from "../../src/simulate/simulate.ts";
import { TruthCounter } from "../../src/simulate/truth.ts";
import { writeOutputs } from "../../src/system/output-files.ts";
import { tempDir } from "../support/index.ts";

export async function simulated(options) {
  const [run] = await simulate({ output: tempDir(), ...options });
  return run;
}

/** The one run among the inputs. */
export async function judged(inputs, options = {}) {
  const { runs } = await analyse(inputs, { threads: 1, ...options });
  if (runs.length !== 1) throw new Error(`expected one run, found ${runs.length}`);
  return runs[0];
}

export const codes = (run) => run.findings.map(({ code }) => code);

export const checkNamed = (run, name) => run.crossCheck.checks.find((check) => check.name === name);

/** One raw file with those reads of a simulated run that `keep` accepts. */
export async function subsetFile(options, keep) {
  const plan = planRun(toSettings({ output: tempDir(), ...options, files: 1 }), 0);
  function* kept() {
    for (const read of simulateReads(plan, poreHistory(plan))) if (keep(read)) yield read;
  }
  const [file] = await writeOutputs((stage) => writeRawFiles(plan, kept(), new TruthCounter(plan), stage));
  return file.path;
}
