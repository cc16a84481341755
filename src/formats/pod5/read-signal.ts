import { measureChunk } from "../../../native-free-vbz/index.ts";
import { FormatError } from "../../model/errors.ts";
import type { ReadBatch, SignalChunk, SignalStats } from "../../model/read-batch.ts";
import { READ_ID_BYTES, readIdAt } from "../../model/read-id.ts";
import { type Damage, toDamage } from "../damage.ts";
import { adcLimits, beginMeasuring, createSignalStats, endMeasuring } from "../measure.ts";
import type { ReadAhead } from "../read-ahead.ts";
import { choosesAll } from "../sampling.ts";
import type { SignalRows } from "./reads-table.ts";
import type { SignalTable } from "./signal-table.ts";

type SignalChoice = (from: number, to: number) => boolean;

const measureSignalChunk = ({ encoding, bytes, samples }: SignalChunk): void => measureChunk(encoding, bytes, samples);

/** The signal of the reads of one batch. */
export class BatchSignal {
  readonly #batch: ReadBatch;
  readonly #table: SignalTable;
  readonly #offsets: Float64Array;
  readonly #rows: Float64Array;

  constructor(batch: ReadBatch, table: SignalTable, { offsets, rows }: SignalRows) {
    this.#batch = batch;
    this.#table = table;
    this.#offsets = offsets.map((offset) => offset - offsets[0]);
    this.#rows = rows;
  }

  /** Fills in `samples` for the layouts that do not store it. */
  countSamples(): void {
    for (let read = 0; read < this.#batch.length; read++) {
      let samples = 0;
      for (let i = this.#offsets[read]; i < this.#offsets[read + 1]; i++)
        samples += this.#table.samplesOf(this.#rows[i]);
      this.#batch.samples[read] = samples;
    }
  }

  #visitChunks(read: number, visit: (chunk: SignalChunk) => void, reader?: ReadAhead, lastRow?: number): void {
    const expected = this.#batch.samples[read];
    let samples = 0;
    for (let i = this.#offsets[read]; i < this.#offsets[read + 1] && samples <= expected; i++) {
      const chunk = this.#table.chunkOf(this.#rows[i], this.#batch.ids, READ_ID_BYTES * read, reader, lastRow);
      samples += chunk.samples;
      if (samples <= expected) visit(chunk);
    }
    if (samples !== expected) throw new FormatError("corrupt", `its rows hold ${samples} samples, not ${expected}`);
  }

  chunksOf(read: number, reader?: ReadAhead): SignalChunk[] {
    const chunks: SignalChunk[] = [];
    this.#visitChunks(read, (chunk) => chunks.push(chunk), reader);
    return chunks;
  }

  /** Also true of a read that points outside the table, so that missing signal is noticed in every mode that looks. */
  #isChosen(read: number, chooses: SignalChoice): boolean {
    const [from, to] = [this.#offsets[read], this.#offsets[read + 1]];
    if (from === to) return this.#batch.samples[read] > 0 || chooses(0, 0);
    for (let i = from; i < to; i++) if (!(this.#rows[i] >= 0 && this.#rows[i] < this.#table.rowCount)) return true;
    const first = this.#rows[from];
    return chooses(
      this.#table.positionOf(first),
      this.#table.positionOf(Math.min(first + to - from, this.#table.rowCount)),
    );
  }

  #firstRowOf(read: number): number {
    return this.#rows[this.#offsets[read]] ?? 0;
  }

  /** In the order in which their signal is stored. */
  #chosenReads(chooses: SignalChoice): number[] {
    const chosen: number[] = [];
    let isInOrder = true;
    for (let read = 0, lastRow = 0; read < this.#batch.length; read++) {
      if (chooses !== choosesAll && !this.#isChosen(read, chooses)) continue;
      chosen.push(read);
      isInOrder &&= this.#firstRowOf(read) >= lastRow;
      lastRow = this.#firstRowOf(read);
    }
    return isInOrder ? chosen : chosen.sort((a, b) => this.#firstRowOf(a) - this.#firstRowOf(b));
  }

  chosenRows(chooses: SignalChoice): number[] {
    return this.#chosenReads(chooses).flatMap((read) => [
      ...this.#rows.subarray(this.#offsets[read], this.#offsets[read + 1]),
    ]);
  }

  /** For each of the reads, the last row of the stretch that it lies in. To read further would be a waste. */
  #stretchEnds(reads: number[]): Float64Array {
    const ends = new Float64Array(reads.length);
    for (let i = reads.length - 1; i >= 0; i--) {
      const last = this.#rows[this.#offsets[reads[i] + 1] - 1] ?? 0;
      const isJoined = i + 1 < reads.length && this.#firstRowOf(reads[i + 1]) <= last + 1;
      ends[i] = isJoined ? Math.max(last, ends[i + 1]) : last;
    }
    return ends;
  }

  /** Measures the chosen reads. */
  measure(chooses: SignalChoice, reader: ReadAhead, onDamage: (damage: Damage) => void): SignalStats | null {
    const batch = this.#batch;
    const chosen = this.#chosenReads(chooses);
    if (chosen.length === 0) return null;
    const lastRows = this.#stretchEnds(chosen);
    const limitsByRun = batch.runs.map((run) => adcLimits(run));
    const stats = createSignalStats(batch.length);
    for (let i = 0; i < chosen.length; i++) {
      const read = chosen[i];
      const limits = limitsByRun[batch.run[read]];
      try {
        beginMeasuring(limits, batch.calibrationScale[read]);
        this.#visitChunks(read, measureSignalChunk, reader, lastRows[i]);
        endMeasuring(stats, read, limits);
      } catch (error) {
        onDamage(toDamage(error, `the signal of read ${readIdAt(batch, read)}`));
        stats.state[read] = -1;
      }
    }
    return stats;
  }
}
