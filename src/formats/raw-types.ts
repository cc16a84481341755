import { CodecError } from "../../native-free-vbz/index.ts";
import { FormatError, type ProblemCode } from "../model/errors.ts";
import type { SignalMode } from "../model/raw-metrics.ts";
import type { ReadBatch, SignalChunk } from "../model/read-batch.ts";
import type { RunInfo } from "../model/run-info.ts";

export type RawFormat = "pod5" | "blow5" | "slow5";

/** The longest read accepted: 11 hours at 5 kHz. */
export const MAX_READ_SAMPLES = 200_000_000;

/** A fault in a file that leaves the rest of it readable. */
export interface Damage {
  code: ProblemCode;
  message: string;
}

/** What bad bytes did, as damage. Any other error, such as a failing disk, is thrown on. */
export function toDamage(error: unknown, place: string): Damage {
  const isBadBytes = error instanceof CodecError || (error instanceof FormatError && error.code !== "unreadable");
  if (!isBadBytes) throw error;
  return { code: error.code, message: `${place}: ${error.message}` };
}

/** A part of a file that one task reads: bytes of a SLOW5 or BLOW5 file, or POD5 read batches (with fractions). */
export interface FileRange {
  from: number;
  to: number;
  /** Whether a record is known to begin at `from`; if not, the reader looks for the first one. */
  exact: boolean;
}

/** Where the records of a range really began and ended, so that neighbouring ranges can be checked for a gap. */
export interface RangeEdges {
  /** `null` if no record begins in the range. */
  first: number | null;
  /** Where the next record begins; `null` if damage hid it. */
  next: number | null;
}

/** Repeated values as [value, times]. */
export type RunLengths = [number, number][];

export interface FilePlan {
  ranges: FileRange[];
  /** The rows of each POD5 signal batch, so that no task has to count them again. */
  signalBatchRows: RunLengths | null;
  /** About how many reads the file holds, where that is known without reading it; for setting memory aside. */
  expectedReads?: number;
  damage: Damage[];
}

export interface ReadOptions {
  /** The whole file by default. */
  range?: FileRange;
  /** From the plan that the range belongs to. */
  signalBatchRows?: RunLengths | null;
  /** Which reads get `signalStats`; none by default. */
  measure?: SignalMode;
  /** Fill in `extras`. */
  extras?: boolean;
  /** With `extras`: also the SLOW5 fields that have a core column, exactly as they are stored. */
  storedFields?: boolean;
  /** Allow `signalChunks`. SLOW5 and BLOW5 batches then hold their reads' signal, a few megabytes each. */
  keepSignal?: boolean;
  /** Where `signalChunks` puts POD5 signal. It then reads ahead, and the bytes last as long as this memory does. */
  signalMemory?(length: number): Uint8Array;
  /** Lets each batch take over the memory of the one before it, which must no longer be used. */
  lendBatches?: boolean;
  /** Hears of each fault that reading goes on after. */
  onDamage(damage: Damage): void;
}

export interface RawBatch extends ReadBatch {
  /** One read's signal as it is stored, in playing order. The bytes are the caller's to keep. Throws if damaged. */
  signalChunks(row: number): SignalChunk[];
}

/** How a file is built. */
export interface FileLayout {
  /** The version that the file states. */
  version: string | null;
  /** The program that wrote a POD5 file. */
  software: string | null;
  fileIdentifier: string | null;
  /** POD5's reads-table version, 0 to 7, told by its columns. */
  readsTableVersion: number | null;
  recordCompression: "none" | "zlib" | "zstd" | null;
  signalEncoding: SignalChunk["encoding"] | "text" | null;
  readBatches: number | null;
  signalBatches: number | null;
  /** The fields of a read, under the file's own names. */
  fields: string[];
}

/** An open raw file of any format. */
export interface RawFile {
  readonly format: RawFormat;
  readonly size: number;
  readonly layout: FileLayout;
  readonly runs: readonly RunInfo[];
  /** Faults seen on opening, such as a missing end. What is whole can still be read. */
  readonly damage: readonly Damage[];
  /** Splits the file into tasks. The split depends on the file and the arguments alone. */
  plan(mode: SignalMode, taskBytes?: number): FilePlan;
  /** The reads in file order. */
  read(options: ReadOptions): Generator<RawBatch, RangeEdges>;
  close(): void;
}
