// Converting FAST5 to POD5 and back, against ONT's converters, and an old run of single-read files.
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { cached, realPod5 } from "../inputs.ts";
import type { Job, Race, Settings } from "../job.ts";
import { porescope, run } from "../processes.ts";
import { python, pythonScript } from "../python.ts";
import { pod5, writing } from "./subset.ts";

const FILE_READS = 4000;
const SINGLE_READ_BYTES = 12_000;
/** More than any of the repeated reads takes. */
const MOST_READ_GIGABYTES = 50e-6;

const filesIn = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));

/** ONT's converters give a file to each process, so there is one for every core. */
function pod5Folder(settings: Settings): string {
  const files = settings.threads;
  const source = realPod5(settings, "medium", Number((files * FILE_READS * MOST_READ_GIGABYTES).toFixed(2)));
  return cached(settings, `${basename(source)}-${files}-parts`, (path) => {
    const deal = `import sys, pod5
ids = pod5.Reader(sys.argv[1]).read_ids[: ${files * FILE_READS}]
with open(sys.argv[2], "w") as table: table.write("read_id\\tpart\\n" + "".join(f"{id}\\t{n // ${FILE_READS}}\\n" for n, id in enumerate(ids)))`;
    const table = cached(settings, `${basename(source)}-${files}-parts.tsv`, (name) => {
      run([python(settings), "-c", deal, source, name]);
    });
    run(pod5(settings, "subset", source, "--summary", table, "--columns", "part", "--output", path));
  });
}

function fast5Folder(settings: Settings): string {
  const source = pod5Folder(settings);
  return cached(settings, `${basename(source)}-fast5`, (path) => {
    mkdirSync(path);
    run(pod5(settings, "convert", "to_fast5", ...filesIn(source), "--output", path));
  });
}

function race(
  settings: Settings,
  folder: string,
  rival: string,
  output: (out: string) => string[],
  ours: string[],
): Race {
  const out = join(settings.work, "fast5-output");
  const args = [...filesIn(folder), ...output(out), "--threads", String(settings.threads)];
  return {
    inputs: [folder],
    subject: writing("porescope", out, porescope("subset", ...args, ...ours)),
    rivals: [writing(`pod5 convert ${rival}`, out, pod5(settings, "convert", rival, ...args))],
  };
}

/** An old run: a simulated file for each read, of 12 kB. `--size 12` gives a million. */
function singleReadFolder(settings: Settings): string {
  const files = Math.round((settings.size * 1e9) / SINGLE_READ_BYTES);
  return cached(settings, `single-reads-${files}`, (path) => {
    run(pythonScript(settings, "make_single_reads.py", path, files));
  });
}

/** What each command is given besides the folder. */
const SINGLE_READ_OPTIONS: Record<string, (out: string) => string[]> = {
  scan: () => [],
  run: (out) => ["--output", out],
  check: () => [],
  seal: (out) => ["--output", join(out, "run.seal")],
  reads: (out) => ["--output", join(out, "reads.tsv")],
  subset: (out) => ["--output", join(out, "all.pod5")],
};

/** These are about memory, and have no rival. */
const singleReadJobs = Object.entries(SINGLE_READ_OPTIONS).map(
  ([name, options]): Job => ({
    name: `single-reads-${name}`,
    title: `\`${name}\` of a folder of single-read FAST5 files`,
    prepare(settings) {
      const [folder, out] = [singleReadFolder(settings), join(settings.work, "fast5-output")];
      const subject = {
        label: "porescope",
        command: porescope(name, folder, ...options(out), "--threads", settings.threads),
        // With no report there is nothing to verify the run by.
        statuses: [name === "check" ? 1 : 0],
        before: () => rmSync(out, { recursive: true, force: true }),
      };
      return { inputs: [folder], isLong: true, subject, rivals: [] };
    },
  }),
);

export default [
  {
    name: "fast5-to-pod5",
    title: "Convert FAST5 files of 4,000 reads to one POD5 file",
    prepare: (settings) =>
      race(settings, fast5Folder(settings), "fast5", (out) => ["--output", join(out, "all.pod5")], []),
  },
  {
    name: "fast5-from-pod5",
    title: "Convert POD5 to FAST5 files of 4,000 reads",
    prepare: (settings) =>
      race(settings, pod5Folder(settings), "to_fast5", (out) => ["--output", out], [
        "--one-to-one",
        "--format",
        "fast5",
      ]),
  },
  ...singleReadJobs,
] satisfies Job[];
