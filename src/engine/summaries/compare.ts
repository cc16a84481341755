import { ascending } from "../../model/order.ts";
import { readIdAt } from "../../model/read-id.ts";
import type { ComparedField, ReadComparison } from "../../model/summary-metrics.ts";
import { FIELD_MASKS, fieldDiffers } from "../read-ids/field-codes.ts";
import { FingerprintSet, fingerprintsOf } from "../read-ids/fingerprints.ts";
import type { SummaryListing } from "./listed-reads.ts";
import type { SummaryShare } from "./share.ts";

const EXAMPLES = 10;
/** Runs of single-read FAST5 files have a file for every read. */
const MOST_FILES = 50_000;
const FIELDS = Object.keys(FIELD_MASKS) as ComparedField[];

export type RawIdSet = Pick<FingerprintSet, "size" | "lookUp">;

/** What a run's raw files hold. */
export interface RawReadIds {
  readIds: RawIdSet;
  sampleRate: number | null;
}

class Comparer {
  readonly #result: ReadComparison = {
    found: 0,
    missing: 0,
    missingExamples: [],
    missingByFile: [],
    unwritten: 0,
    unlisted: 0,
    differing: { samples: 0, start: 0, channel: 0, well: 0 },
    differingExamples: [],
  };
  readonly #raw: RawReadIds;
  readonly #seen: FingerprintSet;
  readonly #files = new Map<string, ReadComparison["missingByFile"][number]>();

  constructor(raw: RawReadIds, rows: number) {
    this.#raw = raw;
    this.#seen = new FingerprintSet(rows);
  }

  /** `namesFiles` says that a read without a file was never written. */
  add(listed: SummaryListing, namesFiles: boolean): void {
    const result = this.#result;
    const { codes, files, fileNames, assumedRate } = listed;
    const fingerprints = fingerprintsOf(listed.ids, codes.length);
    const isRepeat = new Uint8Array(codes.length);
    for (const row of this.#seen.addAll(fingerprints)) isRepeat[row] = 1;
    const rawCodes = this.#raw.readIds.lookUp(fingerprints);
    const isMistimed = assumedRate !== null && assumedRate !== this.#raw.sampleRate;
    const compared = isMistimed ? FIELD_MASKS.channel | FIELD_MASKS.well : ~0;
    const counts = fileNames.map((name) => this.#file(name));
    const ids = { ids: listed.ids, idTexts: new Map(listed.idTexts) };
    for (let row = 0; row < codes.length; row++) {
      if (isRepeat[row]) continue;
      counts[files[row]].listed++;
      if (rawCodes[row] >= 0) {
        result.found++;
        const differs = codes[row] !== rawCodes[row] && this.#countDifferences(codes[row] & compared, rawCodes[row]);
        if (differs && result.differingExamples.length < EXAMPLES) result.differingExamples.push(readIdAt(ids, row));
      } else if (namesFiles && files[row] === 0) result.unwritten++;
      else {
        result.missing++;
        counts[files[row]].missing++;
        if (result.missingExamples.length < EXAMPLES) result.missingExamples.push(readIdAt(ids, row));
      }
    }
  }

  #file(name: string): ReadComparison["missingByFile"][number] {
    const file = this.#files.get(name) ?? { name, missing: 0, listed: 0 };
    if (name !== "" && this.#files.size < MOST_FILES) this.#files.set(name, file);
    return file;
  }

  #countDifferences(listed: number, raw: number): boolean {
    const fields = FIELDS.filter((field) => fieldDiffers(listed, raw, FIELD_MASKS[field]));
    for (const field of fields) this.#result.differing[field]++;
    return fields.length > 0;
  }

  finish(): ReadComparison {
    const missingByFile = [...this.#files.values()].filter(({ missing }) => missing > 0);
    missingByFile.sort((a, b) => b.missing - a.missing || ascending(a.name, b.name));
    return { ...this.#result, missingByFile, unlisted: this.#raw.readIds.size - this.#result.found };
  }
}

/** Looks up each read of the summaries in the raw files. */
export async function compareReads(shares: readonly SummaryShare[], raw: RawReadIds): Promise<ReadComparison> {
  const comparer = new Comparer(
    raw,
    shares.reduce((rows, { facts }) => rows + facts.rows, 0),
  );
  for (const { facts, listedReads } of shares) {
    for await (const chunks of listedReads()) {
      for (const listed of chunks) comparer.add(listed, facts.dialect === "minknow" && listed.hasFiles);
    }
  }
  return comparer.finish();
}
