import { makeData, Schema, type Utf8, Vector } from "apache-arrow";
import { FormatError } from "../../../model/errors.ts";
import { READ_ID_BYTES } from "../../../model/read-id.ts";
import { POD5_END_REASONS } from "../../writing/end-reasons.ts";
import type { FileSink } from "../../writing/file-sink.ts";
import { ArrowFile } from "./arrow-file.ts";
import { READ_ID_FIELD, utf8Data } from "./columns.ts";
import type { Pod5Read } from "./pod5-read.ts";
import { type BatchContext, type DictionaryName, READ_COLUMNS, type ReadContext } from "./read-columns.ts";
import type { Spool } from "./spool.ts";

/** A page holds its rows' ids, then their numbers column by column. It is small, as each open file has one. */
const PAGE_ROWS = 50;
const PAGE_ID_NUMBERS = (PAGE_ROWS * READ_ID_BYTES) / 8;
const BATCH_PAGES = 20;
const BATCH_ROWS = BATCH_PAGES * PAGE_ROWS;
const MOST_DICTIONARY_VALUES = 2 ** 15;
const FIELDS = [READ_ID_FIELD, ...READ_COLUMNS.map((column) => column.field)];

/** One batch by column. Tables are written one at a time, so all share it. */
const batchIds = new Uint8Array(BATCH_ROWS * READ_ID_BYTES);
const batchValues = READ_COLUMNS.map(() => new Float64Array(BATCH_ROWS));

/** Collects the reads table, which can only be written when the signal before it is complete. */
export class ReadsTableWriter implements ReadContext {
  samples = 0;
  signalRows = 0;
  readonly #spool: Spool;
  readonly #page = new Float64Array(PAGE_ID_NUMBERS + PAGE_ROWS * READ_COLUMNS.length);
  readonly #pageIds = new Uint8Array(this.#page.buffer, 0, 8 * PAGE_ID_NUMBERS);
  /** Where the full pages are in the spool. */
  readonly #stored: number[] = [];
  readonly #codes: Record<DictionaryName, Map<string, number>> = {
    pore_type: new Map(),
    end_reason: new Map(POD5_END_REASONS.map((label, code) => [label, code])),
    run_info: new Map(),
  };
  #rows = 0;

  constructor(spool: Spool) {
    this.#spool = spool;
  }

  codeOf(dictionary: DictionaryName, text: string): number {
    const codes = this.#codes[dictionary];
    const code = codes.get(text);
    if (code !== undefined) return code;
    if (codes.size === MOST_DICTIONARY_VALUES) {
      throw new FormatError("unsupported", `a POD5 file holds at most ${codes.size} different values of ${dictionary}`);
    }
    return codes.set(text, codes.size).size - 1;
  }

  add(read: Pod5Read, samples: number, signalRows: number): void {
    this.samples = samples;
    this.signalRows = signalRows;
    const page = this.#page;
    const index = this.#rows++ % PAGE_ROWS;
    this.#pageIds.set(read.id, READ_ID_BYTES * index);
    for (let column = 0; column < READ_COLUMNS.length; column++) {
      page[PAGE_ID_NUMBERS + PAGE_ROWS * column + index] = READ_COLUMNS[column].get(read, this);
    }
    if (index + 1 === PAGE_ROWS) this.#stored.push(this.#spool.store(page));
  }

  writeTo(sink: FileSink, metadata: Map<string, string>): void {
    const file = new ArrowFile(new Schema(FIELDS, metadata), sink);
    const texts = (name: DictionaryName): Vector<Utf8> => new Vector([utf8Data([...this.#codes[name].keys()])]);
    const context: BatchContext = {
      firstSignalRow: 0,
      dictionaries: { pore_type: texts("pore_type"), end_reason: texts("end_reason"), run_info: texts("run_info") },
    };
    const loaded = new Float64Array(this.#page.length);
    for (let first = 0; first < this.#rows; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, this.#rows - first);
      for (let row = 0; row < length; row += PAGE_ROWS) {
        const position = this.#stored.at((first + row) / PAGE_ROWS);
        if (position !== undefined) this.#spool.load(loaded, position);
        const page = position === undefined ? this.#page : loaded;
        batchIds.set(new Uint8Array(page.buffer, 0, 8 * PAGE_ID_NUMBERS), READ_ID_BYTES * row);
        for (let column = 0, at = PAGE_ID_NUMBERS; column < batchValues.length; column++) {
          const values = batchValues[column];
          for (let i = 0; i < PAGE_ROWS; i++) values[row + i] = page[at++];
        }
      }
      file.writeColumns(length, [
        makeData({ type: READ_ID_FIELD.type, length, nullCount: 0, data: batchIds }),
        ...READ_COLUMNS.map((column, i) => column.toData(batchValues[i].subarray(0, length), context)),
      ]);
    }
    file.finish();
  }
}
