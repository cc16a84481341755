import { Schema } from "apache-arrow";
import { ArrowFile } from "./arrow-file.ts";
import type { Column } from "./columns.ts";

/** Writes rows as an Arrow file in batches of one size, which ONT's library assumes when it looks a row up. */
export class Table<Row> {
  /** Rows added so far. */
  rows = 0;
  readonly #columns: readonly Column<Row>[];
  readonly #batchRows: number;
  readonly #file: ArrowFile;

  constructor(
    columns: readonly Column<Row>[],
    batchRows: number,
    metadata: Map<string, string>,
    emit: (bytes: Uint8Array) => void,
  ) {
    this.#columns = columns;
    this.#batchRows = batchRows;
    const fields = columns.map((column) => column.field);
    this.#file = new ArrowFile(new Schema(fields, metadata), emit);
  }

  add(row: Row): void {
    const index = this.rows++ % this.#batchRows;
    for (const column of this.#columns) column.set(index, row);
    if (index + 1 === this.#batchRows) this.#writeBatch(this.#batchRows);
  }

  close(): void {
    const rest = this.rows % this.#batchRows;
    if (rest > 0) this.#writeBatch(rest);
    this.#file.finish();
  }

  #writeBatch(length: number): void {
    const children = this.#columns.map((column) => column.take(length));
    this.#file.writeColumns(length, children);
  }
}
