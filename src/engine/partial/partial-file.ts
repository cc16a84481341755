import { closeSync, openSync, writeFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import {
  asBuffer,
  type ByteSource,
  headOf,
  readBytes,
  startsWith,
  uint32At,
  uint64At,
  withFileSource,
} from "../../formats/byte-source.ts";
import type { SideFile } from "../../formats/minknow/side-files.ts";
import type { TallyData } from "../../metrics/run-tally.ts";
import type { TalliedRun } from "../../metrics/summarise.ts";
import { FormatError, type Problem } from "../../model/errors.ts";
import { groupBy } from "../../model/groups.ts";
import type { LazyList } from "../../model/lazy-list.ts";
import { sumBy } from "../../model/numbers.ts";
import { NO_REPORT_DETAIL } from "../../model/report-detail.ts";
import type { RunReport } from "../../model/run-report.ts";
import { PARTIAL_SIGNATURE } from "../file-kinds.ts";
import { realPathOf } from "../file-stamp.ts";
import { DIGEST_BYTES, digestOf, pack, unpack } from "../packing.ts";
import type { Fingerprints } from "../read-ids/fingerprints.ts";
import type { BasecallRecords } from "../run-basecalls/records.ts";
import type { SummaryShare } from "../summaries/share.ts";
import type { ScannedFile, ScannedRun } from "../tally/collector.ts";
import { nameFormat1Columns } from "./format-1.ts";
import type { StoredBasecalls, StoredSummary, StoredSummaryTallies } from "./stored-sources.ts";
import { loadTally, type StoredTally, storeTally } from "./stored-tally.ts";

// docs/partial-format.md describes these bytes.
const VERSION = 2;
const HEAD_BYTES = PARTIAL_SIGNATURE.length + 4;
const SECTION_HEAD_BYTES = 8 + DIGEST_BYTES;
const END_MARK = Buffer.from("PSCOPEND");
const MAX_SECTION_BYTES = 2 ** 31 - 1;
/** Larger sections are verified when they are used: a full run's read ids, 90 MB, mostly never are. */
const EAGER_CHECK_BYTES = 16 << 20;
const USUAL_DEFLATE_RATIO = 4;

/** A run whose tally and read ids are sections, by number. */
export interface StoredRun extends Omit<TalliedRun, "tally"> {
  reads: number;
  tallySection: number;
  readIdSection: number;
}

/** What a scan learnt besides its runs. */
export interface ScanContext {
  files: ScannedFile[] | LazyList<ScannedFile>;
  reports: RunReport[];
  sideFiles: SideFile[];
  problems: Problem[];
}

interface Manifest extends ScanContext {
  files: ScannedFile[];
  runs: StoredRun[];
  summaries: StoredSummary[];
  basecalls: StoredBasecalls[];
}

/** Writes a partial result run by run, so that only one run is in memory. */
export class PartialWriter {
  readonly #descriptor: number;
  readonly #runs: StoredRun[] = [];
  readonly #summaries: StoredSummary[] = [];
  readonly #basecalls: StoredBasecalls[] = [];
  #sections = 0;

  constructor(path: string) {
    this.#descriptor = openSync(path, "w");
    const version = Buffer.alloc(4);
    version.writeUInt32LE(VERSION);
    writeFileSync(this.#descriptor, Buffer.concat([PARTIAL_SIGNATURE, version]));
  }

  #section(payload: Uint8Array): number {
    const length = Buffer.alloc(8);
    length.writeBigUInt64LE(BigInt(payload.length));
    for (const part of [length, digestOf(payload), payload]) writeFileSync(this.#descriptor, part);
    return this.#sections++;
  }

  addRun({ tally, readIds, ...run }: ScannedRun): void {
    const tallySection = this.#section(deflateSync(pack(storeTally(tally.toData())), { level: 3 }));
    this.#runs.push({
      ...run,
      reads: readIds.size,
      tallySection,
      readIdSection: this.#section(pack(readIds.toData())),
    });
  }

  async addSummary({ facts, tallies, listedReads }: SummaryShare): Promise<void> {
    const readSections: number[] = [];
    for await (const listed of listedReads()) if (listed.length > 0) readSections.push(this.#section(pack(listed)));
    const { reads, basecalls } = tallies();
    const stored: StoredSummaryTallies = { reads: storeTally(reads), basecalls };
    this.#summaries.push({ facts, readSections, tallySection: this.#section(deflateSync(pack(stored), { level: 3 })) });
  }

  addBasecalls(path: string, records: readonly BasecallRecords[]): void {
    for (const ofRun of groupBy(records, ({ runId }) => runId ?? "").values()) {
      const reads = sumBy(ofRun, ({ lengths }) => lengths.length);
      const section = this.#section(pack(ofRun));
      this.#basecalls.push({ path, realPath: realPathOf(path), runId: ofRun[0].runId ?? "", reads, section });
    }
  }

  finish(context: ScanContext): void {
    const manifest = { ...context, runs: this.#runs, summaries: this.#summaries, basecalls: this.#basecalls };
    this.#section(deflateSync(JSON.stringify(manifest)));
    writeFileSync(this.#descriptor, END_MARK);
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

function sectionHead(source: ByteSource, offset: number): { length: number; digest: Uint8Array } {
  const cut = (): FormatError => new FormatError("truncated", "the partial result is cut short");
  if (offset + SECTION_HEAD_BYTES > source.size) throw cut();
  const head = readBytes(source, offset, SECTION_HEAD_BYTES);
  const length = uint64At(head, 0);
  if (length > Math.min(MAX_SECTION_BYTES, source.size - offset - SECTION_HEAD_BYTES - END_MARK.length)) throw cut();
  return { length, digest: head.subarray(8) };
}

function readSection(source: ByteSource, offset: number): Buffer {
  const { length, digest } = sectionHead(source, offset);
  const payload = asBuffer(readBytes(source, offset + SECTION_HEAD_BYTES, length));
  if (!digestOf(payload).equals(digest)) {
    throw new FormatError("corrupt", `the checksum of the section at byte ${offset} is wrong`);
  }
  return payload;
}

/** The file's format version. */
function checkHead(source: ByteSource): number {
  if (source.size === 0) throw new FormatError("empty", "the file is empty");
  const head = headOf(source, HEAD_BYTES);
  if (!startsWith(head, PARTIAL_SIGNATURE))
    throw new FormatError("unsupported", "not a result of `porescope scan --partial`");
  const version = head.length === HEAD_BYTES ? uint32At(head, HEAD_BYTES - 4) : VERSION;
  if (version < 1 || version > VERSION)
    throw new FormatError("unsupported", `partial format ${version} needs a later porescope`);
  return version;
}

/** A report that an earlier release stored is a JSON report, and lacks the detail. */
function withAllFields(report: RunReport): RunReport {
  return report.format ? report : { ...report, format: "json", ...NO_REPORT_DETAIL };
}

/** Where a run's tally lies, so that any thread can read it. */
export interface TallyPlace {
  path: string;
  version: number;
  offset: number;
}

export function readTally({ path, version, offset }: TallyPlace): TallyData {
  return withFileSource(path, (source) => {
    const deflated = readSection(source, offset);
    // With room for the usual tally, there are no pieces to join.
    const chunkSize = Math.min(USUAL_DEFLATE_RATIO * deflated.length + 1024, 1 << 26);
    const stored: StoredTally = unpack(inflateSync(deflated, { chunkSize }));
    return loadTally(version === 1 ? nameFormat1Columns(stored) : stored);
  });
}

export interface PartialResult extends Manifest {
  path: string;
  /** The same for two copies of one partial result. */
  digest: string;
  section(index: number): Buffer;
  tallyPlaceOf(run: StoredRun): TallyPlace;
  readIdsOf(run: StoredRun): Fingerprints;
}

/** Checks the file and loads its manifest. Throws an `InputError`, as may the methods of the result. */
export function openPartial(path: string): PartialResult {
  return withFileSource(path, (source) => {
    const version = checkHead(source);
    const offsets: number[] = [];
    let offset = HEAD_BYTES;
    do {
      offsets.push(offset);
      const { length } = sectionHead(source, offset);
      if (length <= EAGER_CHECK_BYTES) readSection(source, offset);
      offset += SECTION_HEAD_BYTES + length;
    } while (offset + END_MARK.length < source.size);
    if (!END_MARK.equals(readBytes(source, offset, END_MARK.length))) {
      throw new FormatError("truncated", "the partial result has no end mark");
    }
    const last = readSection(source, offsets[offsets.length - 1]);
    const manifest: Manifest = JSON.parse(inflateSync(last).toString("utf8"));
    const section = (index: number): Buffer => withFileSource(path, (again) => readSection(again, offsets[index]));
    return {
      ...manifest,
      reports: manifest.reports.map(withAllFields),
      summaries: manifest.summaries ?? [],
      basecalls: manifest.basecalls ?? [],
      section,
      path,
      digest: digestOf(...offsets.map((at) => sectionHead(source, at).digest)).toString("hex"),
      tallyPlaceOf: (run) => ({ path, version, offset: offsets[run.tallySection] }),
      readIdsOf: (run) => unpack(section(run.readIdSection)),
    };
  });
}
