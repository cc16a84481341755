/** Builds one record at a time in a buffer that it keeps. */
export class RecordBuilder {
  buffer = Buffer.allocUnsafe(1 << 12);
  view = new DataView(this.buffer.buffer, this.buffer.byteOffset);
  #length = 0;

  begin(): void {
    this.#length = 0;
  }

  /** Makes room for `bytes` more and gives their offset. It may replace `buffer` and `view`. */
  reserve(bytes: number): number {
    const offset = this.#length;
    this.#length += bytes;
    if (this.#length > this.buffer.length) {
      const larger = Buffer.allocUnsafe(2 * this.#length);
      this.buffer.copy(larger, 0, 0, offset);
      this.buffer = larger;
      this.view = new DataView(larger.buffer, larger.byteOffset);
    }
    return offset;
  }

  unsigned(value: number, bytes: 1 | 2 | 4): void {
    const offset = this.reserve(bytes);
    this.buffer.writeUIntLE(value, offset, bytes);
  }

  uint64(value: number): void {
    const offset = this.reserve(8);
    this.view.setUint32(offset, value, true);
    this.view.setUint32(offset + 4, value / 2 ** 32, true);
  }

  double(value: number): void {
    const offset = this.reserve(8);
    this.view.setFloat64(offset, value, true);
  }

  bytes(bytes: Uint8Array): void {
    const offset = this.reserve(bytes.length);
    this.buffer.set(bytes, offset);
  }

  /** Text after its length in bytes, which takes 2 or 8 bytes. */
  text(text: string, lengthBytes: 2 | 8): void {
    const length = Buffer.byteLength(text);
    if (lengthBytes === 2) this.unsigned(length, 2);
    else this.uint64(length);
    const offset = this.reserve(length);
    this.buffer.write(text, offset);
  }

  /** A copy of the record. */
  finish(): Uint8Array {
    const record = Buffer.allocUnsafe(this.#length);
    this.buffer.copy(record, 0, 0, this.#length);
    return record;
  }
}
