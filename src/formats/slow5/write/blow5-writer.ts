import { encodeSvbZd } from "../../../../native-free-vbz/index.ts";
import type { FieldValue, SignalChunk } from "../../../model/read-batch.ts";
import { Compressor, settle } from "../../writing/compress.ts";
import { FileSink } from "../../writing/file-sink.ts";
import type { RawWriter } from "../../writing/raw-writer.ts";
import { auxiliaryEncoder } from "./auxiliary.ts";
import { RecordBuilder } from "./record-builder.ts";
import { headerCell } from "./run-attributes.ts";

const RECORD_CODES = { none: 0, zlib: 1, zstd: 2 };
const SIGNAL_CODES = { int16: 0, "svb-zd": 1, "ex-zd": 2 };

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
  recordCompression?: keyof typeof RECORD_CODES;
  /** By default svb-zd. A file of ex-zd takes blocks only, no samples. */
  signalEncoding?: keyof typeof SIGNAL_CODES;
}

function headerText<Read>({ readGroups, auxiliary }: Blow5Layout<Read>): string {
  const cell = (text: string): string => headerCell(text) || ".";
  const groups = readGroups.map((group) => new Map(Object.entries(group)));
  const names = [...new Set(readGroups.flatMap((group) => Object.keys(group)))].sort();
  const columns = [...FIXED_COLUMNS, ...auxiliary];
  return [
    ...names.map((name) => `@${[name, ...groups.map((group) => group.get(name) ?? "")].map(cell).join("\t")}\n`),
    `#${columns.map((column) => column.type).join("\t")}\n`,
    `#${columns.map((column) => cell(column.name)).join("\t")}\n`,
  ].join("");
}

/** Records are built one at a time, so all writers share it. */
const builder = new RecordBuilder();

/** Streams reads into a BLOW5 file of version 0.2.0. */
export class Blow5Writer<Read> implements RawWriter<Read> {
  readonly #layout: Blow5Layout<Read>;
  readonly #encoders: ReturnType<typeof auxiliaryEncoder>[];
  readonly #compressor: Compressor;
  readonly #recordCompression: keyof typeof RECORD_CODES;
  readonly #signalEncoding: keyof typeof SIGNAL_CODES;
  readonly #sink: FileSink;

  constructor(path: string, layout: Blow5Layout<Read>, compressor = new Compressor()) {
    this.#layout = layout;
    this.#encoders = layout.auxiliary.map((column) => auxiliaryEncoder(column.type));
    this.#compressor = compressor;
    this.#recordCompression = layout.recordCompression ?? "zlib";
    this.#signalEncoding = layout.signalEncoding ?? "svb-zd";
    const text = Buffer.from(headerText(layout));
    const header = Buffer.alloc(68);
    header.write("BLOW5\x01\x00\x02\x00", "latin1");
    header[9] = RECORD_CODES[this.#recordCompression];
    header.writeUInt32LE(layout.readGroups.length, 10);
    header[14] = SIGNAL_CODES[this.#signalEncoding];
    header.writeUInt32LE(text.length, 64);
    this.#sink = new FileSink(path);
    this.#sink.write(header);
    this.#sink.write(text);
  }

  async write(reads: readonly Read[]): Promise<void> {
    const method = this.#recordCompression;
    const plain = reads.map((read) => this.#encode(read));
    const records = method === "none" ? plain : plain.map((record) => this.#compressor.compress(method, record));
    const length = Buffer.alloc(8);
    for (const record of await settle(records)) {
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
    const record = this.#layout.record(read);
    builder.begin();
    builder.text(record.id, 2);
    builder.unsigned(record.readGroup, 4);
    builder.double(record.digitisation);
    builder.double(record.offset);
    builder.double(record.range);
    builder.double(record.sampleRate);
    const signal = this.#signalBytes(record.signal);
    builder.uint64(this.#signalEncoding === "int16" ? signal.length / 2 : signal.length);
    builder.bytes(signal);
    const { auxiliary } = this.#layout;
    for (let i = 0; i < auxiliary.length; i++) this.#encoders[i](builder, auxiliary[i].value(read));
    return builder.finish();
  }

  #signalBytes(signal: Blow5Record["signal"]): Uint8Array {
    const encoding = this.#signalEncoding;
    if (!(signal instanceof Int16Array)) {
      if (signal.encoding === encoding || signal.bytes.length === 0) return signal.bytes;
    } else if (encoding === "svb-zd") return encodeSvbZd(signal);
    else if (encoding === "int16") return new Uint8Array(signal.buffer, signal.byteOffset, signal.byteLength);
    throw new TypeError(`the signal cannot be stored as ${encoding}`);
  }
}
