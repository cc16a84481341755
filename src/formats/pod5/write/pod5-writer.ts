import { randomUUID } from "node:crypto";
import { encodeSvb16 } from "../../../../native-free-vbz/index.ts";
import type { RunInfo } from "../../../model/run-info.ts";
import { type Compress, compressZstd, settle } from "../../writing/compress.ts";
import { FileSink } from "../../writing/file-sink.ts";
import type { RawWriter } from "../../writing/raw-writer.ts";
import { Container } from "./container.ts";
import type { Pod5Read } from "./pod5-read.ts";
import { READ_BATCH_ROWS, type ReadRow, readColumns } from "./read-columns.ts";
import { RUN_BATCH_ROWS, runColumns } from "./run-columns.ts";
import { SIGNAL_BATCH_ROWS, type SignalRow, signalColumns } from "./signal-columns.ts";
import { Spool } from "./spool.ts";
import { Table } from "./table.ts";

/** The release of ONT's library whose layout is written. */
const POD5_VERSION = "0.3.49";
const ROW_SAMPLES = 102_400;

export interface Pod5WriterOptions {
  /** The file's UUID; random by default. */
  fileId?: string;
  /** Runs to list even if no read belongs to them. */
  runs?: readonly RunInfo[];
}

/** Streams reads into a POD5 file. This module loads apache-arrow, so import it with `await import()`. */
export class Pod5Writer implements RawWriter<Pod5Read> {
  readonly #sink: FileSink;
  readonly #spool: Spool;
  readonly #container: Container;
  readonly #metadata: Map<string, string>;
  readonly #signal: Table<SignalRow>;
  readonly #reads: Table<ReadRow>;
  readonly #runs: Map<string, RunInfo>;

  constructor(path: string, { fileId = randomUUID(), runs = [] }: Pod5WriterOptions = {}) {
    const stamp = { fileId, software: "porescope", pod5Version: POD5_VERSION };
    this.#metadata = new Map([
      ["MINKNOW:file_identifier", stamp.fileId],
      ["MINKNOW:software", stamp.software],
      ["MINKNOW:pod5_version", stamp.pod5Version],
    ]);
    this.#runs = new Map(runs.map((run) => [run.acquisitionId, run]));
    this.#sink = new FileSink(path);
    this.#spool = new Spool(`${path}.reads`);
    this.#container = new Container(this.#sink, stamp);
    this.#signal = new Table(signalColumns(), SIGNAL_BATCH_ROWS, this.#metadata, (bytes) => this.#sink.write(bytes));
    this.#reads = new Table(readColumns(), READ_BATCH_ROWS, this.#metadata, (bytes) => this.#spool.write(bytes));
  }

  async write(reads: readonly Pod5Read[]): Promise<void> {
    const foreign = reads.some(({ signal }) => Array.isArray(signal) && signal.some((c) => c.encoding !== "vbz"));
    if (foreign) throw new TypeError("POD5 takes samples or VBZ chunks");
    const frames: ReturnType<Compress>[] = [];
    const rows: { id: Uint8Array; samples: number }[] = [];
    for (const read of reads) {
      const { id, signal, run } = read;
      const first = rows.length;
      let samples = 0;
      if (signal instanceof Int16Array) {
        for (; samples < signal.length; samples += rows[rows.length - 1].samples) {
          const part = signal.length <= ROW_SAMPLES ? signal : signal.subarray(samples, samples + ROW_SAMPLES);
          frames.push(compressZstd(encodeSvb16(part)));
          rows.push({ id, samples: part.length });
        }
      } else {
        for (const chunk of signal) {
          frames.push(chunk.bytes);
          rows.push({ id, samples: chunk.samples });
          samples += chunk.samples;
        }
      }
      if (!this.#runs.has(run.acquisitionId)) this.#runs.set(run.acquisitionId, run);
      this.#reads.add({ read, samples, firstSignalRow: this.#signal.rows + first, signalRows: rows.length - first });
    }
    const settled = await settle(frames);
    for (let i = 0; i < rows.length; i++)
      this.#signal.add({ id: rows[i].id, vbz: settled[i], samples: rows[i].samples });
  }

  close(): void {
    const emit = (bytes: Uint8Array): void => this.#sink.write(bytes);
    this.#signal.close();
    this.#container.endTable("signal");
    const runs = new Table(runColumns(), RUN_BATCH_ROWS, this.#metadata, emit);
    for (const run of this.#runs.values()) runs.add(run);
    runs.close();
    this.#container.endTable("runs");
    this.#reads.close();
    this.#spool.drainTo(emit);
    this.#container.endTable("reads");
    this.#container.writeFooter();
    this.#sink.close();
  }

  abort(): void {
    this.#spool.discard();
    this.#sink.abort();
  }
}
