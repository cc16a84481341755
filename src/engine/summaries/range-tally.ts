import { ROW_KINDS, type SummaryRows } from "../../formats/sequencing-summary/block.ts";
import type { InferredRate } from "../../formats/sequencing-summary/sample-rate.ts";
import type { CountedReads } from "../../metrics/read-counter.ts";
import { type CallGroup, type RunBasecallData, RunBasecallTally } from "../../metrics/run-basecall-tally.ts";
import { RunTally, type TallyData } from "../../metrics/run-tally.ts";
import type { Allocate } from "../../model/scratch.ts";
import { partsOf, type ReadParts } from "./split-reads.ts";

/** One run's rows in one range of a summary, as plain data. */
export interface SummaryRangeData {
  run: SummaryRows["runs"][number];
  isSampleRateAssumed: boolean;
  sums: { rows: number; duplicateReads: number; microseconds: number; bases: number };
  /** Of the reads that were not split. */
  tally: TallyData;
  parts: ReadParts[];
  basecalls: RunBasecallData;
}

/** Counts one run's rows in one range of a summary. */
export class SummaryRangeTally {
  readonly sums: SummaryRangeData["sums"] = { rows: 0, duplicateReads: 0, microseconds: 0, bases: 0 };
  readonly #run: SummaryRangeData["run"];
  readonly #rate: InferredRate;
  readonly #tally = new RunTally();
  readonly #parts: ReadParts[] = [];
  readonly #basecalls = new RunBasecallTally();
  /** By outcome, then by the barcode as the summary spells it. */
  readonly #groups = new Map([true, false, null].map((passed) => [passed, new Map<string, CallGroup>()]));

  constructor(run: SummaryRangeData["run"], rate: InferredRate) {
    this.#run = run;
    this.#rate = rate;
  }

  add(table: SummaryRows, reads: CountedReads, endBins: Int32Array, rows: Uint32Array, allocate: Allocate): void {
    this.#addReads(table, reads, rows, allocate);
    this.#addBasecalls(table, endBins, rows);
  }

  #addReads(
    { kind, duration, parentIds }: SummaryRows,
    reads: CountedReads,
    rows: Uint32Array,
    allocate: Allocate,
  ): void {
    const whole = allocate(Uint32Array, rows.length);
    const parts: number[] = [];
    let count = 0;
    let microseconds = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (kind[row] === ROW_KINDS.duplex) continue;
      if (kind[row] === ROW_KINDS.part) parts.push(row);
      else whole[count++] = row;
      microseconds += Math.floor(1e6 * duration[row] + 0.5);
    }
    this.sums.rows += rows.length;
    this.sums.microseconds += microseconds;
    this.#tally.add(reads, whole.subarray(0, count));
    if (parts.length > 0) this.#parts.push(partsOf(reads, parentIds, Uint32Array.from(parts)));
  }

  #group(barcode: string, passed: boolean | null): CallGroup {
    const groups = this.#groups.get(passed) as Map<string, CallGroup>;
    if (!groups.has(barcode)) groups.set(barcode, this.#basecalls.group({ barcode, passed }));
    return groups.get(barcode) as CallGroup;
  }

  #addBasecalls(table: SummaryRows, endBin: Int32Array, rows: Uint32Array): void {
    const { kind, bases, qScore, duration, templateDuration, barcode, barcodes, outcome, outcomes } = table;
    const basecalls = this.#basecalls;
    const groups = new Array<CallGroup | undefined>(barcodes.length * outcomes.length).fill(undefined);
    let simplexBases = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (Number.isNaN(bases[row])) continue;
      const length = bases[row] | 0;
      const passed = outcomes[outcome[row]];
      const isDuplex = kind[row] === ROW_KINDS.duplex;
      const key = barcode[row] * outcomes.length + outcome[row];
      groups[key] ??= this.#group(barcodes[barcode[row]], passed);
      groups[key].add(length, qScore[row], isDuplex);
      if (!isDuplex) simplexBases += length;
      const seconds = templateDuration[row] > 0 ? templateDuration[row] : duration[row];
      if (endBin[row] >= 0) basecalls.addToBin(endBin[row], length, qScore[row], isDuplex ? 0 : seconds, passed);
    }
    this.sums.bases += simplexBases;
  }

  toData(): SummaryRangeData {
    return {
      run: this.#run,
      isSampleRateAssumed: this.#rate.isAssumed,
      sums: this.sums,
      tally: this.#tally.toData(),
      parts: this.#parts,
      basecalls: this.#basecalls.toData(),
    };
  }
}
