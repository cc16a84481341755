import type { SignalEncoding } from "../../../native-free-vbz/index.ts";
import { type ReadBatch, type SignalChunk, STORED_BASECALLS } from "../../model/read-batch.ts";
import type { RunInfo } from "../../model/run-info.ts";
import { POD5 } from "../pod5/format.ts";
import { CORE_FIELDS } from "../pod5/reads-table.ts";
import type { Pod5Read } from "../pod5/write/pod5-read.ts";
import type { FileLayout, RawBatch, RawFormatEntry, ReadOptions } from "../raw-types.ts";
import type { Compressor } from "./compress.ts";
import type { RawWriter } from "./raw-writer.ts";
import type { Warnings } from "./warnings.ts";

/** A raw file whose reads are being copied. */
export interface CopySource {
  path: string;
  format: RawFormatEntry;
  layout: FileLayout;
  /** By the index that a read holds, as are `runIds`. */
  runs: readonly RunInfo[];
  runIds: readonly string[];
  /** Goes through the reads ahead of the copy, for a format whose header must describe them all. */
  preview(options: Pick<ReadOptions, "extras">): AsyncIterable<ReadBatch>;
}

/** A batch with the rows that passed the filter. */
export interface ChosenBatch {
  source: CopySource;
  batch: RawBatch;
  rows: Uint32Array;
}

/** A read on its way to one or more outputs. */
export interface CopiedRead {
  from: ChosenBatch;
  row: number;
  chunks: readonly SignalChunk[];
  /** Decoded only if an output cannot take the chunks as they are. */
  samples: Int16Array | null;
}

/** Writes the reads of a set of inputs into files of one format. */
export interface Target {
  /** The chunks that are copied as they are; `null` if all are decoded. */
  encoding: SignalEncoding | null;
  /** With `runId`, the file will hold that run alone. */
  open(path: string, runId?: string): RawWriter<CopiedRead>;
  close(): void;
}

export interface TargetContext {
  compressor: Compressor;
  /** One of a format's `compressions`. */
  compression?: string;
  warnings: Warnings;
}

/** A read that no file holds yet, as the simulator makes them. */
export interface NewRead extends Pod5Read {
  signal: Int16Array;
  medianBefore: number;
  openPoreLevel: number;
}

/** The two ways of writing a format. */
export interface FormatWriter {
  /** For reads that are copied from raw files of any format. */
  target(sources: readonly CopySource[], context: TargetContext): Target | Promise<Target>;
  /** For new reads of one run. */
  create(path: string, run: RunInfo, fileId: string): RawWriter<NewRead>;
}

/** Converts reads, with `prepare` called once for each batch however many files it feeds. */
export function converterOf<Read>(
  prepare: (chosen: ChosenBatch) => (read: CopiedRead) => Read,
): (read: CopiedRead) => Read {
  const converters = new WeakMap<ChosenBatch, (read: CopiedRead) => Read>();
  return (read) => {
    let convert = converters.get(read.from);
    if (!convert) {
      convert = prepare(read.from);
      converters.set(read.from, convert);
    }
    return convert(read);
  };
}

/** The number of ADC steps. Some files have the limits the wrong way round. */
export function digitisationOf({ adcMin, adcMax }: RunInfo): number {
  return Math.abs((adcMax ?? 0) - (adcMin ?? 0)) + 1;
}

/** A read's ADC steps and the pA that they span: its own where the format has them, else from the run info. */
export function adcStepsOf({ source, batch }: ChosenBatch): (row: number) => { digitisation: number; range: number } {
  const [digitisations, ranges] = ["digitisation", "range"].map((name) => batch.extras.get(name)?.values as number[]);
  if (digitisations && ranges) return (row) => ({ digitisation: digitisations[row], range: ranges[row] });
  return (row) => {
    const digitisation = digitisationOf(source.runs[batch.run[row]]);
    return { digitisation, range: batch.calibrationScale[row] * digitisation };
  };
}

const LOST_BASECALLS =
  "the basecalls (sequences and qualities) stored in these files are not copied, and are lost if the files are deleted";

/** Warns of what the reader does not hand over, such as a POD5 file's lists or a FAST5 file's analyses. */
export function warnOfUnreadFields({ source, batch }: ChosenBatch, warnings: Warnings): void {
  const { format, layout } = source;
  for (const name of batch.unreadFields ?? []) {
    if (name === STORED_BASECALLS) warnings.add(LOST_BASECALLS, source.path);
    else warnings.add("these parts of the inputs are not copied", name);
  }
  for (const name of format === POD5 ? layout.fields : []) {
    if (!CORE_FIELDS.has(name) && !batch.extras.has(name)) warnings.add("fields of an unknown kind are left out", name);
  }
}
