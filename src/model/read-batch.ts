import type { SignalEncoding } from "../../native-free-vbz/index.ts";
import type { RunInfo } from "./run-info.ts";

/** How one read's signal lies in its file. */
export interface StoredSignal {
  encoding: SignalEncoding | "text" | "gzip" | null;
  /** The pieces that the signal is stored in, and their size before any compression of the whole record. */
  chunks: number;
  storedBytes: number | null;
}

/** A stretch of one read's signal as the file stores it. */
export interface SignalChunk {
  encoding: SignalEncoding;
  bytes: Uint8Array;
  samples: number;
  /** Set if the reader has already decoded the read's whole signal into this one chunk. */
  decodedFrom?(): StoredSignal;
}

/** The value of a field outside the core columns. 64-bit integers beyond 2^53 are bigints; `null` is missing. */
export type FieldValue = number | bigint | string | boolean | readonly (number | bigint | string | null)[] | null;

/** A field outside the core columns, such as `read_number` or a lab's own SLOW5 column. */
export interface ExtraColumn {
  /** The type in SLOW5's spelling (`uint32_t`, `float`, `char*`, `enum{a,b}`), or `bool`. */
  type: string;
  /** An enum is given by its label. */
  values: readonly FieldValue[];
}

/** Sums over each read's signal, in ADC units, by column. */
export interface SignalStats {
  /** 1 if the read was measured, -1 if its signal is damaged or missing, 0 if it was left out. */
  state: Int8Array;
  sum: Float64Array;
  sumSquares: Float64Array;
  min: Float64Array;
  max: Float64Array;
  /** The sum of the absolute steps between neighbouring samples. */
  absSteps: Float64Array;
  /** Samples at the ADC's limits; NaN when the limits are unknown. */
  clipped: Float64Array;
  /** Samples in flat stretches. */
  flat: Float64Array;
}

/** One strand's basecalls, by column; NaN where a read has none. */
export interface StrandCalls {
  /** Bases. */
  length: Float64Array;
  /** −10 log10 of the mean error probability. */
  qv: Float64Array;
}

/** The basecalls that old files store beside the signal. A 1D read has a template alone. */
export interface StoredCalls {
  template: StrandCalls;
  complement: StrandCalls;
  twoD: StrandCalls;
  /** Who made each read's latest basecalls, and when, in the file's own words. */
  basecallers: (Record<"name" | "version" | "time", string> | null)[];
}

/** Reads of any format, by column. Every column has `length` entries; a missing number is NaN. */
export interface ReadBatch {
  length: number;
  runs: readonly RunInfo[];
  /** Index into `runs`. */
  run: Uint32Array;
  /** 16 bytes a read: its UUID, or a hash of an id that is no UUID. `readIdAt` gives the text. */
  ids: Uint8Array;
  /** The ids that are not lower-case UUIDs, by row. */
  idTexts: ReadonlyMap<number, string>;
  /** From 1; 0 is unknown. */
  channel: Uint32Array;
  /** From 1; 0 is unknown. */
  well: Uint8Array;
  /** Samples since the acquisition began. */
  start: Float64Array;
  samples: Float64Array;
  /** MinKNOW events. Converted files hold 0. */
  events: Float64Array;
  /** The events are a converter's copy (SLOW5's optional column), not the record that POD5 keeps. */
  hasCopiedEvents?: boolean;
  /** Hz. */
  sampleRate: Float64Array;
  /** pA. */
  medianBefore: Float64Array;
  /** pA. */
  openPoreLevel: Float64Array;
  /** pA = (ADC + offset) × scale. */
  calibrationOffset: Float64Array;
  calibrationScale: Float64Array;
  /** `null` when the file has no end reason field. */
  endReasonLabels: readonly string[] | null;
  /** Index into `endReasonLabels`. */
  endReason: Uint16Array;
  /** The file's other fields under its own names, when asked for. SLOW5 adds `digitisation` and `range`. */
  extras: ReadonlyMap<string, ExtraColumn>;
  /** With `extras`: the parts of these reads that no column holds, and that a copy therefore lacks. */
  unreadFields?: readonly string[];
  /** When asked for, and if the file has any. */
  storedCalls?: StoredCalls;
  /** The reads were stored as events alone, and `samples` is their stated duration. */
  lacksSignal?: boolean;
  /** `null` when no signal was measured. */
  signalStats: SignalStats | null;
}

/** Among a batch's `unreadFields`, the sequences and qualities that a basecaller stored with the reads. Seals hold this name. */
export const STORED_BASECALLS = "stored basecalls";
