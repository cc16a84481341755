// Simulates a small cohort into demo/ and runs the main job on it.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";

/** @param {string} command */
function porescope(command) {
  console.log(`\n$ porescope ${command}`);
  execFileSync(process.execPath, ["dist/cli.js", ...command.split(" ")], { stdio: "inherit" });
}

rmSync("demo", { recursive: true, force: true });
const promethion = "simulate -o demo/runs --flow-cell promethion --samples 40 --files 6";
porescope(`${promethion} --experiment brain --runs 3 --fault dead-patch:2 fast-pore-loss:3`);
porescope(`${promethion} --experiment panel --sample targets --seed 9 --adaptive`);
porescope("simulate -o demo/runs --experiment pilot --sample isolate --seed 12 --format blow5 --files 6");
// Simulated runs have few reads, so the limits on output are scaled down too.
porescope("run demo/runs -o demo/qc --run-cutoff 0 --output-cutoff 0.3");
