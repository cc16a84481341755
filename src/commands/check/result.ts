import type { QcResult, RunResult } from "../../qc/result.ts";

export type GapCode = "missing" | "extra" | "changed" | "link" | "lost-run" | "unfinished" | "unproven";

/** Something that should be there, or should be proven, and is not. */
export interface Gap {
  code: GapCode;
  /** All the files or folders that it concerns. The message names the first few. */
  paths: string[];
  /** What is wrong, and what to do. */
  message: string;
}

/**
 * - `empty`: the run wrote no raw data, so none can be missing
 * - `counts`: reads, samples and files are as many as MinKNOW recorded
 * - `signal`: and all signal decodes
 * - `reads`: every read equals the original's, and every other file of reads does byte for byte
 * - `bytes`: every file of reads has the SHA-256 that it should have
 */
export type ProofLevel = "empty" | "counts" | "signal" | "reads" | "bytes";

/** One copy of one run. */
export interface RunCopy {
  folder: string;
  run: RunResult;
  /** `null` if the copy is not verified. */
  proven: ProofLevel | null;
}

/** `runs` has each run once: a copy that is not verified if there is one, and else the first. */
export interface CheckResult extends QcResult {
  /** Whether every expected thing of every copy of every run is accounted for, and every input was read whole. */
  verified: boolean;
  copies: RunCopy[];
  gaps: Gap[];
  /**
   * The original or seal that the inputs were compared with, and how many files matched it. `unprovenParts` are the
   * fields and parts of its reads that converted files lack, or that could not be compared.
   */
  comparison: { against: string; identicalFiles: number; filesWithSameReads: number; unprovenParts: string[] } | null;
  /** What was not looked at, and whatever else qualifies the result. */
  notes: string[];
  /** The one option that would prove more, in a sentence. */
  nextStep: string | null;
}

/** What a part of the check found. */
export interface Account {
  gaps: Gap[];
  notes: string[];
}
