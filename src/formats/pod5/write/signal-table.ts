import { Field, LargeBinary, Message, Schema, Uint32 } from "apache-arrow";
import { BufferRegion, FieldNode, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { READ_ID_BYTES } from "../../../model/read-id.ts";
import type { FileSink } from "../../writing/file-sink.ts";
import { ArrowFile } from "./arrow-file.ts";
import { copyId, extension, READ_ID_FIELD, setUint64 } from "./columns.ts";

/** ONT's library takes all batches but the last to be equally long. */
const BATCH_ROWS = 100;
const FIELDS = [
  READ_ID_FIELD,
  new Field("signal", new LargeBinary(), true, extension("minknow.vbz")),
  new Field("samples", new Uint32(), true),
];

/** Where the buffers lie in a batch's body. The sample counts follow the signal. */
const OFFSETS_AT = READ_ID_BYTES * BATCH_ROWS;
const SIGNAL_AT = OFFSETS_AT + 8 * (BATCH_ROWS + 1);
const ZEROS = new Uint8Array(8);

const padded = (length: number): number => 8 * Math.ceil(length / 8);

function encodeHeader(rows: number, signalBytes: number): { message: Uint8Array; bodyLength: number } {
  const samplesAt = SIGNAL_AT + padded(signalBytes);
  // Each column begins with its validity bits, which are left out.
  const buffers = [
    [0, 0],
    [0, READ_ID_BYTES * rows],
    [OFFSETS_AT, 0],
    [OFFSETS_AT, 8 * (rows + 1)],
    [SIGNAL_AT, signalBytes],
    [samplesAt, 0],
    [samplesAt, 4 * rows],
  ].map(([offset, length]) => new BufferRegion(offset, length));
  const nodes = FIELDS.map(() => new FieldNode(rows, 0));
  const bodyLength = samplesAt + padded(4 * rows);
  return { message: Message.encode(Message.from(new RecordBatch(rows, nodes, buffers, null), bodyLength)), bodyLength };
}

/** The continuation mark, the length and the message, whose size does not depend on its numbers. */
const HEADER_BYTES = 8 + padded(encodeHeader(1, 1).message.length);

/**
 * Writes the signal table. Rows go straight to the file, after a gap that is filled in when their batch is complete, so
 * that no signal waits in memory however many files are being written.
 */
export class SignalTableWriter {
  readonly #sink: FileSink;
  readonly #file: ArrowFile;
  /** All of a batch that comes before its signal. */
  readonly #head = Buffer.alloc(HEADER_BYTES + SIGNAL_AT);
  readonly #ids = new Uint8Array(this.#head.buffer, HEADER_BYTES);
  readonly #offsets = new Uint32Array(this.#head.buffer, HEADER_BYTES + OFFSETS_AT);
  readonly #samples = new Uint32Array(BATCH_ROWS);
  #rows = 0;
  #batchStart = 0;
  #signalBytes = 0;

  constructor(sink: FileSink, metadata: Map<string, string>) {
    this.#sink = sink;
    this.#file = new ArrowFile(new Schema(FIELDS, metadata), sink);
  }

  /** The id is row `idRow` of `ids`. */
  add(ids: Uint8Array, idRow: number, vbz: Uint8Array, samples: number): void {
    const index = this.#rows++ % BATCH_ROWS;
    if (index === 0) {
      this.#batchStart = this.#sink.position;
      this.#signalBytes = 0;
      this.#sink.write(this.#head.fill(0));
    }
    this.#sink.write(vbz);
    this.#signalBytes += vbz.length;
    copyId(ids, idRow, this.#ids, index);
    setUint64(this.#offsets, index + 1, this.#signalBytes);
    this.#samples[index] = samples;
    if (index + 1 === BATCH_ROWS) this.#endBatch(BATCH_ROWS);
  }

  close(): void {
    if (this.#rows % BATCH_ROWS > 0) this.#endBatch(this.#rows % BATCH_ROWS);
    this.#file.finish();
  }

  #endBatch(rows: number): void {
    this.#sink.write(ZEROS.subarray(0, padded(this.#signalBytes) - this.#signalBytes));
    this.#sink.write(new Uint8Array(this.#samples.fill(0, rows).buffer, 0, padded(4 * rows)));
    const { message, bodyLength } = encodeHeader(rows, this.#signalBytes);
    this.#head.writeInt32LE(-1, 0);
    this.#head.writeInt32LE(HEADER_BYTES - 8, 4);
    this.#head.set(message, 8);
    this.#sink.overwrite(this.#head, this.#batchStart);
    this.#file.noteBatch(HEADER_BYTES, bodyLength);
  }
}
