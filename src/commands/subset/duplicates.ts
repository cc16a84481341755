import { Driver } from "../../engine/driver.ts";
import { streamBatches } from "../../engine/raw/stream-batches.ts";
import {
  FingerprintSet,
  type Fingerprints,
  fingerprintsOf,
  joinFingerprints,
} from "../../engine/read-ids/fingerprints.ts";
import type { ReadBatch } from "../../model/read-batch.ts";
import { mixWord, readIdAt } from "../../model/read-id.ts";
import { CopyComparison } from "./compare-copies.ts";
import type { SubsetSource } from "./sources.ts";

/** The set grows less often when it is given many reads at once. */
const JOINED_BATCHES = 500;

/** Fingerprints of the same ids that also tell a number apart. */
function salted({ words, shards }: Fingerprints, saltAt: (index: number) => number): Fingerprints {
  const result = words.slice();
  for (let i = 0; i < shards.length; i++) result[2 * i + 1] = mixWord(result[2 * i + 1] ^ saltAt(i));
  return { words: result, shards };
}

/**
 * The files of a group that may hold a read of which a later copy exists. Their signal has to be verified, or a damaged
 * copy could displace a whole one. A format that keeps signal apart gives its ids cheaply. Others would have to be read
 * twice, so they always count, as do one that is decoded anyway and a file whose ids cannot all be read.
 */
async function findRepeatedFiles(group: readonly SubsetSource[]): Promise<Set<SubsetSource>> {
  const lastOther = group.findLastIndex(({ format }) => !format.hasSeparateSignal || format.decodesSignal);
  const mayBeRepeated = new Set(group.slice(0, lastOther + 1));
  const later = new FingerprintSet();
  for (const source of group.slice(lastOther + 1).reverse()) {
    const parts: Fingerprints[] = [];
    const addParts = (): void => {
      if (later.addAll(joinFingerprints(parts.splice(0))).length > 0) mayBeRepeated.add(source);
    };
    const driver = new Driver();
    for await (const { batch } of streamBatches(driver, source)) {
      parts.push(fingerprintsOf(batch.ids, batch.length));
      if (parts.length === JOINED_BATCHES) addParts();
    }
    if (driver.problems.length > 0) mayBeRepeated.add(source);
    addParts();
  }
  return mayBeRepeated;
}

/** Keeps the first whole copy of each read among files that share runs. As in a scan, a read is an id within a run. */
export class DuplicateFinder {
  readonly mayBeRepeated: ReadonlySet<SubsetSource>;
  readonly comparison = new CopyComparison();
  readonly #seen = new FingerprintSet();
  readonly #runNumbers = new Map<string, number>();
  /** Reads of which every copy so far was damaged. */
  readonly #lost = new Set<string>();

  private constructor(mayBeRepeated: ReadonlySet<SubsetSource>) {
    this.mayBeRepeated = mayBeRepeated;
  }

  static async among(group: readonly SubsetSource[]): Promise<DuplicateFinder> {
    return new DuplicateFinder(await findRepeatedFiles(group));
  }

  get lostReads(): number {
    return this.#lost.size;
  }

  /** Of `rows`, those whose read was met before. */
  repeatsIn(source: SubsetSource, batch: ReadBatch, rows: Uint32Array): Set<number> {
    if (this.mayBeRepeated.size === 0) return new Set();
    for (const id of source.runIds) if (!this.#runNumbers.has(id)) this.#runNumbers.set(id, this.#runNumbers.size);
    const runs = source.runIds.map((id) => this.#runNumbers.get(id) as number);
    const reads = salted(fingerprintsOf(batch.ids, rows), (i) => runs[batch.run[rows[i]]]);
    return new Set(this.#seen.addAll(reads).map((i) => rows[i]));
  }

  markLost(source: SubsetSource, batch: ReadBatch, row: number): void {
    this.#lost.add(keyOf(source, batch, row));
  }

  /** Whether every copy of the read so far was damaged. */
  isLost(source: SubsetSource, batch: ReadBatch, row: number): boolean {
    return this.#lost.size > 0 && this.#lost.has(keyOf(source, batch, row));
  }

  markSaved(source: SubsetSource, batch: ReadBatch, row: number): void {
    if (this.#lost.size > 0) this.#lost.delete(keyOf(source, batch, row));
  }
}

function keyOf(source: SubsetSource, batch: ReadBatch, row: number): string {
  return `${readIdAt(batch, row)} ${source.runIds[batch.run[row]]}`;
}
