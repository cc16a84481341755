import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";

/** Holds pages of reads-table rows in a nameless file until their signal is complete. Writers may share one. */
export class Spool {
  readonly #path: string;
  #descriptor: number | null = null;
  #size = 0;

  /** The file is made when the first page comes. */
  constructor(path: string) {
    this.#path = path;
  }

  /** Gives the position to load the page from. */
  store(page: Float64Array): number {
    if (this.#descriptor === null) {
      this.#descriptor = openSync(this.#path, "wx+");
      // Without a name, nothing is left behind however the process ends.
      rmSync(this.#path);
    }
    for (let done = 0; done < page.byteLength; ) done += writeSync(this.#descriptor, page, done);
    this.#size += page.byteLength;
    return this.#size - page.byteLength;
  }

  load(page: Float64Array, position: number): void {
    const length = readSync(this.#descriptor as number, page, 0, page.byteLength, position);
    if (length < page.byteLength) throw new Error(`cannot read back the temporary file ${this.#path}`);
  }

  close(): void {
    if (this.#descriptor !== null) closeSync(this.#descriptor);
    this.#descriptor = null;
  }
}
