import { closeSync, openSync, writeSync } from "node:fs";

const BUFFER_BYTES = 1 << 18;

/** Appends to a file through a buffer. Bytes are copied or written before `write` returns. */
export class FileSink {
  /** Bytes taken so far. */
  position = 0;
  #descriptor: number | null;
  readonly #buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  #held = 0;

  constructor(path: string) {
    this.#descriptor = openSync(path, "w");
  }

  write(bytes: Uint8Array): void {
    this.position += bytes.length;
    if (this.#held + bytes.length > BUFFER_BYTES) this.#flush();
    if (bytes.length > BUFFER_BYTES) {
      this.#writeThrough(bytes);
      return;
    }
    this.#buffer.set(bytes, this.#held);
    this.#held += bytes.length;
  }

  close(): void {
    this.#flush();
    this.abort();
  }

  /** Lets go of the file without writing what is buffered. */
  abort(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = null;
    if (descriptor !== null) closeSync(descriptor);
  }

  #flush(): void {
    this.#writeThrough(this.#buffer.subarray(0, this.#held));
    this.#held = 0;
  }

  #writeThrough(bytes: Uint8Array): void {
    if (this.#descriptor === null) throw new Error("the file is closed");
    for (let done = 0; done < bytes.length; ) done += writeSync(this.#descriptor, bytes, done);
  }
}
