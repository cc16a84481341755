import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";

const MEMORY_BYTES = 1 << 22;

/** Holds a table until the signal before it is complete: in memory while it is small, then in a nameless file. */
export class Spool {
  readonly #path: string;
  #pieces: Uint8Array[] = [];
  #held = 0;
  #descriptor: number | null = null;

  constructor(path: string) {
    this.#path = path;
  }

  write(bytes: Uint8Array): void {
    this.#pieces.push(Buffer.from(bytes));
    this.#held += bytes.length;
    if (this.#held < MEMORY_BYTES) return;
    if (this.#descriptor === null) {
      this.#descriptor = openSync(this.#path, "wx+");
      // Without a name, nothing is left behind however the process ends.
      rmSync(this.#path);
    }
    const whole = Buffer.concat(this.#pieces);
    for (let done = 0; done < whole.length; ) done += writeSync(this.#descriptor, whole, done);
    this.#pieces = [];
    this.#held = 0;
  }

  drainTo(emit: (bytes: Uint8Array) => void): void {
    if (this.#descriptor !== null) {
      const buffer = Buffer.allocUnsafe(MEMORY_BYTES);
      for (let position = 0, length = 1; length > 0; position += length) {
        length = readSync(this.#descriptor, buffer, 0, buffer.length, position);
        emit(buffer.subarray(0, length));
      }
    }
    for (const piece of this.#pieces) emit(piece);
    this.discard();
  }

  discard(): void {
    if (this.#descriptor !== null) closeSync(this.#descriptor);
    this.#descriptor = null;
    this.#pieces = [];
  }
}
