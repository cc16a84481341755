import type { Timing } from "./processes.ts";

/** What a run of the benchmark was asked for. Sizes are those of the largest input of their kind. */
export interface Settings {
  /** A folder for inputs, which later runs reuse, and for outputs. */
  work: string;
  threads: number;
  repeats: number;
  /** Gigabytes in each signal input. */
  size: number;
  reads: number;
  files: number;
  /** Full runs in the largest merge. */
  runs: number;
  corpus?: string;
  blow5?: string;
  python?: string;
}

/** One whole process. */
export interface Contender {
  label: string;
  /** Of rivals that share a label and differ in this, the fastest is reported. */
  way?: string;
  command: string[];
  /** Default: `Settings.threads`. */
  cores?: number;
  /** Exit statuses that count as success. Default: 0. */
  statuses?: number[];
  /** Untimed, before each run. */
  before?(): void;
  /** Untimed, after each run: what else there is to say of it, such as how much it read. */
  remark?(timing: Timing): string;
  /** What the process found. Contenders of a job that give an answer must all give the same. */
  answer?(stdout: string): string | Promise<string>;
}

export interface Race {
  /** Files and folders that are read once beforehand, so that the page cache holds them. */
  inputs: string[];
  /** Takes so long that it gets a third of the repeats. */
  isLong?: boolean;
  subject: Contender;
  /** Each makes a row of the table. With none, the subject has a row to itself. */
  rivals: Contender[];
}

/** The default export of a file in `bench/jobs/` is a job or a list of them. */
export interface Job {
  name: string;
  title: string;
  /** Makes the inputs, unless they exist, and says what to run. */
  prepare(settings: Settings): Race | Promise<Race>;
}

/** Something that a job needs was not given. The job is skipped, with this reason. */
export class Unavailable extends Error {}
