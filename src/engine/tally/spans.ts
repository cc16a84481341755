// A tally has a row for every pore, so handing one over costs as much as a small range takes to read. Ranges are
// therefore read in spans. Unlike ranges, spans depend on the number of threads; merged tallies do not.
import type { FileRange } from "../../formats/ranges.ts";
import { formatNamed, formatOfPath } from "../../formats/registry.ts";
import { bytesToDecode } from "../../formats/sampling.ts";
import { sumBy } from "../../model/numbers.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import type { StampedFile } from "../driver.ts";
import type { HashedResult } from "../raw/hashed-task.ts";
import type { PlannedRawFile } from "../raw/plan.ts";
import type { SpanResult } from "./tally-span.ts";

/** Work is counted in the bytes of signal that take as long to decode. */
const READ_WORK = 80;
const FILE_WORK = 500_000;
/** About half a second, by which progress moves and a duplicate is paid for. */
const MOST_SPAN_WORK = 256 << 20;
/** A span takes this part of a thread's share of what is left, so spans shrink and the threads end together. */
const SHARE_OF_REST = 1 / 3;
/** What each further thread costs the main one, in starting it and taking its results. */
const THREAD_WORK = 3e6;
const ALWAYS_USEFUL_THREADS = 8;

export interface SpanPart {
  file: PlannedRawFile;
  range: FileRange;
}

export interface ReadSpan {
  parts: SpanPart[];
  result: SpanResult;
}

/** What the driver gets for a range. */
export interface SpanValue {
  runIds: string[];
  span: ReadSpan;
}

function workOf({ plan, stamp }: PlannedRawFile, mode: SignalMode, isHashed: boolean): number {
  const isReadWhole = isHashed || !formatNamed(plan.format).hasSeparateSignal;
  const bytes = isReadWhole ? stamp.size : bytesToDecode(mode, stamp.size);
  return FILE_WORK + bytes + READ_WORK * (plan.expectedReads ?? 0);
}

/** With more threads than this, a scan of the files would take longer, and more memory. Told before any is opened. */
export function usefulThreads(
  files: Iterable<StampedFile>,
  mode: SignalMode,
  isHashed: (path: string) => boolean,
): number {
  const work = sumBy(files, ({ path, stamp }) => {
    const isReadWhole = mode === "all" || isHashed(path) || !formatOfPath(path)?.hasSeparateSignal;
    // A table of reads takes about as long as the sample of the signal does.
    return FILE_WORK + (isReadWhole ? stamp.size : bytesToDecode("sample", stamp.size));
  });
  // The time is work / threads + THREAD_WORK × threads.
  return Math.max(ALWAYS_USEFUL_THREADS, Math.ceil(Math.sqrt(work / THREAD_WORK)));
}

/** Joins the ranges of each group of files into spans, as they are asked for. */
export function* planSpans(
  groups: readonly Iterable<PlannedRawFile>[],
  { mode, threads, isHashed }: { mode: SignalMode; threads: number; isHashed(file: PlannedRawFile): boolean },
): Generator<SpanPart[]> {
  const fileWork = (file: PlannedRawFile): number => workOf(file, mode, isHashed(file));
  let span: SpanPart[] = [];
  let rest = sumBy(groups, (group) => sumBy(group, fileWork));
  for (const group of groups) {
    let room = 0;
    for (const file of group) {
      const work = fileWork(file) / file.plan.ranges.length;
      for (const range of file.plan.ranges) {
        if (work > room) {
          if (span.length > 0) yield span;
          span = [];
          room = Math.min(MOST_SPAN_WORK, threads > 1 ? (SHARE_OF_REST * rest) / threads : Infinity);
        }
        span.push({ file, range });
        room -= work;
        rest -= work;
      }
    }
  }
  if (span.length > 0) yield span;
}

/** A span for each range, as a cache needs them. */
export function* singleRanges(spans: Iterable<SpanPart[]>): Generator<SpanPart[]> {
  for (const span of spans) for (const part of span) yield [part];
}

/** Gives the driver range after range, out of spans that are read ahead. */
export class SpanReader {
  readonly #planned: Iterator<SpanPart[]>;
  readonly #read: (parts: SpanPart[]) => Promise<SpanResult>;
  readonly #ahead: number;
  /** The current span and those after it that have been started. One that failed as a whole gives `null`. */
  readonly #started: { length: number; reading: Promise<ReadSpan | null> }[] = [];
  /** The current span's ranges that the driver has accepted, and the spans that they came from. */
  #taken: (SpanPart & { span: ReadSpan | undefined })[] = [];

  constructor(planned: Iterator<SpanPart[]>, read: (parts: SpanPart[]) => Promise<SpanResult>, ahead: number) {
    this.#planned = planned;
    this.#read = read;
    this.#ahead = ahead;
  }

  async #readSpan(parts: SpanPart[]): Promise<ReadSpan> {
    return { parts, result: await this.#read(parts) };
  }

  startAhead(): void {
    while (this.#started.length < this.#ahead) {
      const { done, value: parts } = this.#planned.next();
      if (done) return;
      this.#started.push({ length: parts.length, reading: this.#readSpan(parts).catch(() => null) });
    }
  }

  /** The range after the last one taken. It is read by itself if its start has moved, or its span failed. */
  async range(file: PlannedRawFile, range: FileRange): Promise<HashedResult<SpanValue>> {
    this.startAhead();
    const planned = await this.#started[0].reading;
    const isAsPlanned = planned?.parts[this.#taken.length].range === range;
    const span = isAsPlanned ? planned : await this.#readSpan([{ file, range }]);
    const { value: runIds = [], ...rest } = span.result.parts[isAsPlanned ? this.#taken.length : 0];
    return { value: { runIds, span }, ...rest };
  }

  /** Notes a range that the driver has accepted. After a span's last one, gives spans that hold just those ranges. */
  async take({ file, range }: SpanPart, span: ReadSpan | undefined): Promise<ReadSpan[]> {
    this.#taken.push({ file, range, span });
    if (this.#taken.length < this.#started[0].length) return [];
    const taken = this.#taken.filter((part) => part.span);
    this.#taken = [];
    this.#started.shift();
    const spans = [...new Set(taken.map((part) => part.span as ReadSpan))];
    const isEachWhole = sumBy(spans, ({ parts }) => parts.length) === taken.length;
    // A tally cannot give back the reads of a range that was refused.
    return isEachWhole ? spans : [await this.#readSpan(taken.map(({ file, range }) => ({ file, range })))];
  }
}
