import { randomUUID } from "node:crypto";
import { encodeSvb16 } from "../../../../native-free-vbz/index.ts";
import type { RunInfo } from "../../../model/run-info.ts";
import { type Compressed, Compressor, settle } from "../../writing/compress.ts";
import { FileSink } from "../../writing/file-sink.ts";
import type { RawWriter } from "../../writing/raw-writer.ts";
import { Container } from "./container.ts";
import type { Pod5Read } from "./pod5-read.ts";
import { ReadsTableWriter } from "./reads-table.ts";
import { writeRunTable } from "./run-table.ts";
import { SignalTableWriter } from "./signal-table.ts";
import { Spool } from "./spool.ts";

/** The release of ONT's library whose layout is written. */
const POD5_VERSION = "0.3.49";
const ROW_SAMPLES = 102_400;

export interface Pod5WriterOptions {
  /** The file's UUID; random by default. */
  fileId?: string;
  /** Runs to list even if no read belongs to them. */
  runs?: readonly RunInfo[];
  /** For writers that work side by side. The caller closes it. */
  spool?: Spool;
  compressor?: Compressor;
}

/** Streams reads into a POD5 file. This module loads apache-arrow, so import it with `await import()`. */
export class Pod5Writer implements RawWriter<Pod5Read> {
  readonly #sink: FileSink;
  readonly #ownSpool: Spool;
  readonly #compressor: Compressor;
  readonly #container: Container;
  readonly #metadata: Map<string, string>;
  readonly #signal: SignalTableWriter;
  readonly #reads: ReadsTableWriter;
  readonly #runs: Map<string, RunInfo>;

  constructor(path: string, { fileId = randomUUID(), runs = [], spool, compressor }: Pod5WriterOptions = {}) {
    const stamp = { fileId, software: "porescope", pod5Version: POD5_VERSION };
    this.#metadata = new Map([
      ["MINKNOW:file_identifier", stamp.fileId],
      ["MINKNOW:software", stamp.software],
      ["MINKNOW:pod5_version", stamp.pod5Version],
    ]);
    this.#runs = new Map(runs.map((run) => [run.acquisitionId, run]));
    this.#compressor = compressor ?? new Compressor();
    this.#sink = new FileSink(path);
    this.#ownSpool = new Spool(`${path}.reads`);
    this.#container = new Container(this.#sink, stamp);
    this.#signal = new SignalTableWriter(this.#sink, this.#metadata);
    this.#reads = new ReadsTableWriter(spool ?? this.#ownSpool);
  }

  async write(reads: readonly Pod5Read[]): Promise<void> {
    const frames: Compressed[] = [];
    const rows: { id: Uint8Array; samples: number }[] = [];
    for (const read of reads) {
      const { id, signal, run } = read;
      const first = rows.length;
      let samples = 0;
      if (signal instanceof Int16Array) {
        for (; samples < signal.length; samples += rows[rows.length - 1].samples) {
          const part = signal.length <= ROW_SAMPLES ? signal : signal.subarray(samples, samples + ROW_SAMPLES);
          frames.push(this.#compressor.compress("zstd", encodeSvb16(part)));
          rows.push({ id, samples: part.length });
        }
      } else {
        for (const chunk of signal) {
          if (chunk.encoding !== "vbz") throw new TypeError("POD5 takes samples or VBZ chunks");
          frames.push(chunk.bytes);
          rows.push({ id, samples: chunk.samples });
          samples += chunk.samples;
        }
      }
      if (!this.#runs.has(run.acquisitionId)) this.#runs.set(run.acquisitionId, run);
      this.#reads.add(read, samples, rows.length - first);
    }
    const settled = await settle(frames);
    for (let i = 0; i < rows.length; i++) this.#signal.add(rows[i].id, settled[i], rows[i].samples);
  }

  close(): void {
    this.#signal.close();
    this.#container.endTable("signal");
    writeRunTable(this.#runs.values(), this.#sink, this.#metadata);
    this.#container.endTable("runs");
    this.#reads.writeTo(this.#sink, this.#metadata);
    this.#container.endTable("reads");
    this.#container.writeFooter();
    this.#sink.close();
    this.#ownSpool.close();
  }

  abort(): void {
    this.#ownSpool.close();
    this.#sink.abort();
  }
}
