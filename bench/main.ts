import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { type Job, type Settings, Unavailable } from "./job.ts";
import { runRace } from "./race.ts";
import { describeSetting, type Results, toMarkdown } from "./report.ts";
import { measureStages, STAGE_JOBS } from "./stages/measure.ts";

async function findJobs(): Promise<Job[]> {
  const files = readdirSync(join(import.meta.dirname, "jobs")).filter((file) => file.endsWith(".ts"));
  const modules = await Promise.all(files.sort().map((file) => import(`./jobs/${file}`)));
  return modules.flatMap((module) => module.default);
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Give a number above 0.");
  return Number(text);
}

const whole = (text: string): number => Math.ceil(positive(text));
/** npm runs scripts in the project's root, but paths are meant from where the user stands. */
const path = (text: string): string => resolve(process.env.INIT_CWD ?? "", text);
const { PORESCOPE_CORPUS, PORESCOPE_PYTHON } = process.env;

const program = new Command("npm run bench --")
  .description("time porescope against its peers, and print the results as Markdown")
  .argument("[job...]", "names of jobs, or their beginnings (default: all)")
  .option("--list", "list the jobs")
  .option("--prepare", "only make the inputs")
  .option("--work <dir>", "folder for inputs and results", path, join(import.meta.dirname, ".work"))
  .option("--corpus <dir>", "real files to enlarge, in pod5/ and squigulator/", path, PORESCOPE_CORPUS)
  .option("--blow5 <file>", "a squigulator BLOW5 file; enlarged if it is below --size", path)
  .option("--python <file>", "a Python that has the peers (default: install them)", PORESCOPE_PYTHON)
  .option("--size <GB>", "size of each signal input; one is ten times this", positive, 1)
  .option("--reads <n>", "reads in the largest simulated run", whole, 10_000_000)
  .option("--files <n>", "files in the run with the most", whole, 20_000)
  .option("--runs <n>", "72-hour runs in the largest merge, at 3 MB of disk each", whole, 200)
  .option("--repeats <n>", "runs of each process", whole, 3)
  .option("--threads <n>", "cores for each process", whole, availableParallelism())
  .option("--json <file>", "where to save the results (default: results.json in --work)", path)
  .parse();

const settings = program.opts<Settings & { list?: true; prepare?: true; json?: string }>();
const results: Results = { setting: describeSetting(settings), jobs: [], stages: [], notes: [] };

const tasks = [
  ...(await findJobs()).map((job) => ({
    ...job,
    async run(): Promise<void> {
      const race = await job.prepare(settings);
      if (!settings.prepare) results.jobs.push(await runRace(job, race, settings));
    },
  })),
  ...STAGE_JOBS.map((job) => ({
    ...job,
    async run(): Promise<void> {
      const input = job.input(settings);
      if (!settings.prepare) results.stages.push(measureStages(job, input, settings));
    },
  })),
];
for (const wanted of program.args) {
  if (!tasks.some(({ name }) => name.startsWith(wanted))) program.error(`no job begins with "${wanted}": see --list`);
}
const chosen = tasks.filter(({ name }) => program.args.length === 0 || program.args.some((it) => name.startsWith(it)));

if (settings.list) for (const { name, title } of chosen) console.log(name.padEnd(24), title);
else {
  mkdirSync(settings.work, { recursive: true });
  for (const task of chosen) {
    console.error(task.name);
    try {
      await task.run();
    } catch (error) {
      const isSkipped = error instanceof Unavailable;
      if (!isSkipped) process.exitCode = 1;
      results.notes.push(`${isSkipped ? "Skipped" : "Failed"} ${task.name}: ${(error as Error).message}`);
      console.error(`  ${results.notes.at(-1)}`);
    }
    // Saved as it goes, so that a run that is stopped keeps what it has.
    const file = settings.json ?? join(settings.work, "results.json");
    if (!settings.prepare) writeFileSync(file, JSON.stringify(results, null, 2));
  }
  if (!settings.prepare) console.log(toMarkdown(results));
}
