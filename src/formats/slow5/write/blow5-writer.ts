import { encodeSvbZd } from "../../../../native-free-vbz/index.ts";
import type { FieldValue, SignalChunk } from "../../../model/read-batch.ts";
import { type Compress, compressZlib, compressZstd, settle } from "../../writing/compress.ts";
import { FileSink } from "../../writing/file-sink.ts";
import type { RawWriter } from "../../writing/raw-writer.ts";
import { auxiliaryEncoder } from "./auxiliary.ts";
import { RecordBuilder } from "./record-builder.ts";

const RECORD_COMPRESSIONS = {
  none: { code: 0, compress: (bytes) => bytes },
  zlib: { code: 1, compress: compressZlib },
  zstd: { code: 2, compress: compressZstd },
} satisfies Record<string, { code: number; compress: Compress }>;

const FIXED_COLUMNS = [
  { name: "read_id", type: "char*" },
  { name: "read_group", type: "uint32_t" },
  { name: "digitisation", type: "double" },
  { name: "offset", type: "double" },
  { name: "range", type: "double" },
  { name: "sampling_rate", type: "double" },
  { name: "len_raw_signal", type: "uint64_t" },
  { name: "raw_signal", type: "int16_t*" },
];

/** The fixed columns of one record. */
export interface Blow5Record {
  id: string;
  /** Index into the layout's `readGroups`. */
  readGroup: number;
  digitisation: number;
  offset: number;
  range: number;
  sampleRate: number;
  /** Samples, or a block in the file's own signal compression, which is copied as it is. */
  signal: Int16Array | SignalChunk;
}

export interface AuxiliaryColumn<Read> {
  name: string;
  /** In SLOW5's spelling. An enum's value is its label. */
  type: string;
  value(read: Read): FieldValue;
}

/** How reads of any shape become a BLOW5 file. */
export interface Blow5Layout<Read> {
  /** The header attributes of each read group. */
  readGroups: readonly Record<string, string>[];
  record(read: Read): Blow5Record;
  auxiliary: readonly AuxiliaryColumn<Read>[];
  /** By default zlib, which every build of slow5lib reads. */
  recordCompression?: keyof typeof RECORD_COMPRESSIONS;
  /** By default svb-zd. */
  signalCompression?: "none" | "svb-zd";
}

function headerText<Read>({ readGroups, auxiliary }: Blow5Layout<Read>): string {
  const cell = (text: string): string => text.replace(/[\t\r\n]/g, " ") || ".";
  const groups = readGroups.map((group) => new Map(Object.entries(group)));
  const names = [...new Set(readGroups.flatMap((group) => Object.keys(group)))].sort();
  const columns = [...FIXED_COLUMNS, ...auxiliary];
  return [
    ...names.map((name) => `@${[name, ...groups.map((group) => group.get(name) ?? "")].map(cell).join("\t")}\n`),
    `#${columns.map((column) => column.type).join("\t")}\n`,
    `#${columns.map((column) => cell(column.name)).join("\t")}\n`,
  ].join("");
}

/** Streams reads into a BLOW5 file of version 0.2.0. */
export class Blow5Writer<Read> implements RawWriter<Read> {
  readonly #layout: Blow5Layout<Read>;
  readonly #encoders: ReturnType<typeof auxiliaryEncoder>[];
  readonly #compress: Compress;
  readonly #packsSignal: boolean;
  readonly #builder = new RecordBuilder();
  readonly #sink: FileSink;

  constructor(path: string, layout: Blow5Layout<Read>) {
    const { code, compress } = RECORD_COMPRESSIONS[layout.recordCompression ?? "zlib"];
    this.#layout = layout;
    this.#encoders = layout.auxiliary.map((column) => auxiliaryEncoder(column.type));
    this.#compress = compress;
    this.#packsSignal = layout.signalCompression !== "none";
    const text = Buffer.from(headerText(layout));
    const header = Buffer.alloc(68);
    header.write("BLOW5\x01\x00\x02\x00", "latin1");
    header[9] = code;
    header.writeUInt32LE(layout.readGroups.length, 10);
    header[14] = Number(this.#packsSignal);
    header.writeUInt32LE(text.length, 64);
    this.#sink = new FileSink(path);
    this.#sink.write(header);
    this.#sink.write(text);
  }

  async write(reads: readonly Read[]): Promise<void> {
    const records = reads.map((read) => this.#encode(read));
    const length = Buffer.alloc(8);
    for (const record of await settle(records.map((record) => this.#compress(record)))) {
      length.writeUInt32LE(record.length);
      this.#sink.write(length);
      this.#sink.write(record);
    }
  }

  close(): void {
    this.#sink.write(Buffer.from("5WOLB"));
    this.#sink.close();
  }

  abort(): void {
    this.#sink.abort();
  }

  #encode(read: Read): Uint8Array {
    const builder = this.#builder;
    const record = this.#layout.record(read);
    builder.text(record.id, 2);
    builder.unsigned(record.readGroup, 4);
    builder.double(record.digitisation);
    builder.double(record.offset);
    builder.double(record.range);
    builder.double(record.sampleRate);
    const signal = this.#signalBytes(record.signal);
    builder.uint64(this.#packsSignal ? signal.length : signal.length / 2);
    builder.bytes(signal);
    const { auxiliary } = this.#layout;
    for (let i = 0; i < auxiliary.length; i++) this.#encoders[i](builder, auxiliary[i].value(read));
    return builder.finish();
  }

  #signalBytes(signal: Blow5Record["signal"]): Uint8Array {
    if (signal instanceof Int16Array) {
      return this.#packsSignal
        ? encodeSvbZd(signal)
        : new Uint8Array(signal.buffer, signal.byteOffset, signal.byteLength);
    }
    const expected = this.#packsSignal ? "svb-zd" : "int16";
    if (signal.encoding !== expected) throw new TypeError(`this file takes samples or ${expected} blocks`);
    return signal.bytes;
  }
}
