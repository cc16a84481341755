import { type Data, Message, makeData, RecordBatch, RecordBatchFileWriter, type Schema, Struct } from "apache-arrow";
import { FileBlock } from "apache-arrow/ipc/metadata/file";
import { toUint8Array } from "apache-arrow/util/buffer";
import type { FileSink } from "../../writing/file-sink.ts";

/** An Arrow IPC file that hands each piece on as it is made, where the library would queue it in memory. */
export class ArrowFile extends RecordBatchFileWriter {
  readonly #schema: Schema;
  readonly #target: Pick<FileSink, "write">;

  constructor(schema: Schema, target: Pick<FileSink, "write">) {
    super();
    this.#schema = schema;
    this.#target = target;
    this.reset(undefined, schema);
  }

  /** Adds a record batch: one `Data` for each field of the schema. */
  writeColumns(length: number, children: Data[]): void {
    const data = makeData({ type: new Struct(this.#schema.fields), length, nullCount: 0, children });
    this._writeRecordBatch(new RecordBatch(this.#schema, data));
  }

  /** Lists in the footer a record batch that the caller has put into the sink itself. */
  noteBatch(headerLength: number, bodyLength: number): void {
    this._recordBatchBlocks.push(new FileBlock(headerLength, bodyLength, this._position));
    this._position += headerLength + bodyLength;
  }

  protected override _write(chunk: Parameters<typeof toUint8Array>[0]): this {
    const bytes = toUint8Array(chunk);
    this.#target.write(bytes);
    this._position += bytes.length;
    return this;
  }

  /** The library puts the schema in the footer alone, but recovery reads a cut file as a stream from its start. */
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}
