import { makeData, Schema, type Utf8, Vector } from "apache-arrow";
import { FormatError } from "../../../model/errors.ts";
import { READ_ID_BYTES } from "../../../model/read-id.ts";
import { isForcedByDefault, POD5_END_REASONS } from "../../writing/end-reasons.ts";
import type { FileSink } from "../../writing/file-sink.ts";
import { ArrowFile } from "./arrow-file.ts";
import { copyId, READ_ID_FIELD, utf8Data } from "./columns.ts";
import type { Pod5Columns } from "./pod5-read.ts";
import { type BatchContext, READ_COLUMNS, SLOTS } from "./read-columns.ts";
import type { Spool } from "./spool.ts";

/** A page holds its rows' ids, then their slots row by row. It is small, as each open file has one. */
const PAGE_ROWS = 100;
const PAGE_ID_NUMBERS = (PAGE_ROWS * READ_ID_BYTES) / 8;
const BATCH_ROWS = 10 * PAGE_ROWS;
const FORCED_SLOT = SLOTS.indexOf("endReasonForced");
const MOST_DICTIONARY_VALUES = 2 ** 15;
const FIELDS = [READ_ID_FIELD, ...READ_COLUMNS.map((column) => column.field)];

/** A stored page, and one batch by slot. Tables are written one at a time, so all share them. */
const loadedPage = new Float64Array(PAGE_ID_NUMBERS + PAGE_ROWS * SLOTS.length);
const batchIds = new Uint8Array(BATCH_ROWS * READ_ID_BYTES);
const batchValues = SLOTS.map(() => new Float64Array(BATCH_ROWS));

function unpackPage(page: Float64Array, firstRow: number): void {
  batchIds.set(new Uint8Array(page.buffer, 0, 8 * PAGE_ID_NUMBERS), READ_ID_BYTES * firstRow);
  const width = batchValues.length;
  for (let slot = 0; slot < width; slot++) {
    const values = batchValues[slot];
    for (let i = 0; i < PAGE_ROWS; i++) values[firstRow + i] = page[PAGE_ID_NUMBERS + width * i + slot];
  }
}

/** The values of a dictionary column. */
class Codes {
  readonly #name: string;
  readonly #codes: Map<string, number>;

  constructor(name: string, known: readonly string[] = []) {
    this.#name = name;
    this.#codes = new Map(known.map((text, code) => [text, code]));
  }

  of(text: string): number {
    const codes = this.#codes;
    const code = codes.get(text);
    if (code !== undefined) return code;
    if (codes.size === MOST_DICTIONARY_VALUES) {
      throw new FormatError("unsupported", `a POD5 file holds at most ${codes.size} different values of ${this.#name}`);
    }
    return codes.set(text, codes.size).size - 1;
  }

  toVector(): Vector<Utf8> {
    return new Vector([utf8Data([...this.#codes.keys()])]);
  }
}

/** Collects the reads table, which can only be written when the signal before it is complete. */
export class ReadsTableWriter {
  readonly #spool: Spool;
  readonly #page = new Float64Array(loadedPage.length);
  readonly #pageIds = new Uint8Array(this.#page.buffer, 0, 8 * PAGE_ID_NUMBERS);
  /** Where the full pages are in the spool. */
  readonly #stored: number[] = [];
  readonly #poreTypes = new Codes("pore_type");
  readonly #endReasons = new Codes("end_reason", POD5_END_REASONS);
  readonly #runs = new Codes("run_info");
  #rows = 0;

  constructor(spool: Spool) {
    this.#spool = spool;
  }

  add(
    { ids, numbers, poreTypes, endReasons, runs }: Pod5Columns,
    row: number,
    samples: number,
    signalRows: number,
  ): void {
    const page = this.#page;
    const index = this.#rows++ % PAGE_ROWS;
    copyId(ids, row, this.#pageIds, index);
    const first = PAGE_ID_NUMBERS + SLOTS.length * index;
    let at = first;
    for (let i = 0; i < numbers.length; i++) page[at++] = numbers[i][row];
    page[at++] = samples;
    page[at++] = signalRows;
    page[at++] = this.#poreTypes.of(poreTypes[row]);
    page[at++] = this.#endReasons.of(endReasons[row]);
    page[at] = this.#runs.of(runs[row].acquisitionId);
    if (Number.isNaN(page[first + FORCED_SLOT])) page[first + FORCED_SLOT] = Number(isForcedByDefault(endReasons[row]));
    if (index + 1 === PAGE_ROWS) this.#stored.push(this.#spool.store(page));
  }

  writeTo(sink: FileSink, metadata: Map<string, string>): void {
    const file = new ArrowFile(new Schema(FIELDS, metadata), sink);
    const context: BatchContext = {
      firstSignalRow: 0,
      dictionaries: {
        pore_type: this.#poreTypes.toVector(),
        end_reason: this.#endReasons.toVector(),
        run_info: this.#runs.toVector(),
      },
    };
    for (let first = 0; first < this.#rows; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, this.#rows - first);
      for (let row = 0; row < length; row += PAGE_ROWS) {
        const position = this.#stored.at((first + row) / PAGE_ROWS);
        if (position !== undefined) this.#spool.load(loadedPage, position);
        unpackPage(position === undefined ? this.#page : loadedPage, row);
      }
      file.writeColumns(length, [
        makeData({ type: READ_ID_FIELD.type, length, nullCount: 0, data: batchIds }),
        ...READ_COLUMNS.map(({ slot, toData }) =>
          toData(batchValues[SLOTS.indexOf(slot)].subarray(0, length), context),
        ),
      ]);
    }
    file.finish();
  }
}
