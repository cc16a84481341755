import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { clearAbandoned, releaseTemporary, reserveTemporary } from "../../engine/temporaries.ts";
import { readBytes, withFileSource } from "../../formats/byte-source.ts";
import { isSystemError, reasonOf, UsageError } from "../../model/errors.ts";
import type { PackedRows } from "../../qc/packed-rows.ts";

/** Some 300 PromethION runs. */
const BYTES_IN_MEMORY = 64 << 20;

/** Moves the packed tables of a very large cohort to a hidden file beside the outputs. They last until `close`. */
export class TableSpool {
  readonly #folder: string;
  #roomInMemory: number;
  #file: { path: string; descriptor: number } | undefined;
  #size = 0;

  constructor(outputFolder: string, bytesInMemory = BYTES_IN_MEMORY) {
    this.#folder = outputFolder;
    this.#roomInMemory = bytesInMemory;
  }

  /** Once memory has had its share, `table.bytes` is read back at each use. */
  add(table: PackedRows): void {
    const [offset, length] = [this.#size, table.bytes.length];
    this.#roomInMemory -= length;
    if (this.#roomInMemory >= 0) return;
    const path = this.#append(table.bytes);
    const get = (): Uint8Array => withFileSource(path, (source) => readBytes(source, offset, length));
    Object.defineProperty(table, "bytes", { get });
  }

  #append(bytes: Uint8Array): string {
    try {
      if (!this.#file) {
        mkdirSync(this.#folder, { recursive: true });
        clearAbandoned(this.#folder);
        const path = reserveTemporary(join(this.#folder, "tables"));
        this.#file = { path, descriptor: openSync(path, "wx", 0o600) };
      }
      writeFileSync(this.#file.descriptor, bytes);
      this.#size += bytes.length;
      return this.#file.path;
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw new UsageError(`cannot write in ${this.#folder}: ${reasonOf(error)}`, { cause: error });
    }
  }

  close(): void {
    if (!this.#file) return;
    closeSync(this.#file.descriptor);
    releaseTemporary(this.#file.path);
  }
}
