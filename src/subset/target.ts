import type { Compressor } from "../formats/writing/compress.ts";
import type { RawWriter } from "../formats/writing/raw-writer.ts";
import type { ReadBatch, SignalChunk, SignalEncoding } from "../model/read-batch.ts";
import type { RunInfo } from "../model/run-info.ts";
import type { Source } from "./sources.ts";
import type { Warnings } from "./warnings.ts";

/** A read on its way to one or more outputs. */
export interface CopiedRead {
  source: Source;
  batch: ReadBatch;
  row: number;
  chunks: readonly SignalChunk[];
  /** Decoded only if an output cannot take the chunks as they are. */
  samples: Int16Array | null;
}

/** Writes the reads of a set of inputs into files of one format. */
export interface Target {
  /** The chunks that are copied as they are. */
  encoding: SignalEncoding;
  /** With `runId`, the file will hold that run alone. */
  open(path: string, runId?: string): RawWriter<CopiedRead>;
  close(): void;
}

export interface TargetContext {
  compressor: Compressor;
  warnings: Warnings;
}

/** A writer that takes copied reads. `prepare` is called once for each batch. */
export function converting<Read>(
  prepare: (source: Source, batch: ReadBatch) => (read: CopiedRead) => Read,
): (writer: RawWriter<Read>) => RawWriter<CopiedRead> {
  const converters = new WeakMap<ReadBatch, (read: CopiedRead) => Read>();
  const convert = (read: CopiedRead): Read => {
    const converter = converters.get(read.batch) ?? prepare(read.source, read.batch);
    converters.set(read.batch, converter);
    return converter(read);
  };
  return (writer) => ({
    write: (reads) => writer.write(reads.map(convert)),
    close: () => writer.close(),
    abort: () => writer.abort(),
  });
}

/** The number of ADC steps. Some files have the limits the wrong way round. */
export function digitisationOf({ adcMin, adcMax }: RunInfo): number {
  return Math.abs((adcMax ?? 0) - (adcMin ?? 0)) + 1;
}

/** POD5's columns that every batch has a place for, in any version of the reads table. */
const POD5_CORE_FIELDS = new Set(
  `read_id signal start median_before num_minknow_events num_samples channel channel_32bit well calibration_offset
   calibration_scale end_reason run_info open_pore_level pore calibration`.split(/\s+/),
);

/** Warns of a POD5 file's columns of a kind that is not read, such as lists. */
export function warnOfUnreadFields({ format, layout }: Source, batch: ReadBatch, warnings: Warnings): void {
  for (const name of format === "pod5" ? layout.fields : []) {
    if (!POD5_CORE_FIELDS.has(name) && !batch.extras.has(name))
      warnings.add("fields of an unknown kind are left out", name);
  }
}
