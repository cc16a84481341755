import { type Data, Field, FixedSizeBinary, makeData, Utf8 } from "apache-arrow";
import { READ_ID_BYTES } from "../../../model/read-id.ts";

export function extension(name: string): Map<string, string> {
  return new Map([
    ["ARROW:extension:name", name],
    ["ARROW:extension:metadata", ""],
  ]);
}

export const READ_ID_FIELD = new Field("read_id", new FixedSizeBinary(16), true, extension("minknow.uuid"));

/** A loop, as a view for each id would cost more than the copy. */
export function copyId(from: Uint8Array, fromRow: number, to: Uint8Array, toRow: number): void {
  for (let i = 0; i < READ_ID_BYTES; i++) to[READ_ID_BYTES * toRow + i] = from[READ_ID_BYTES * fromRow + i];
}

export function utf8Data(texts: readonly string[]): Data<Utf8> {
  const parts = texts.map((text) => Buffer.from(text));
  const valueOffsets = new Int32Array(texts.length + 1);
  for (const [i, part] of parts.entries()) valueOffsets[i + 1] = valueOffsets[i] + part.length;
  return makeData({ type: new Utf8(), length: texts.length, nullCount: 0, valueOffsets, data: Buffer.concat(parts) });
}

/** Stores a whole number below 2^53 as 64 bits, without the cost of a bigint. */
export function setUint64(words: Uint32Array, index: number, value: number): void {
  words[2 * index] = value;
  words[2 * index + 1] = value / 2 ** 32;
}
