import { FingerprintSet, type Fingerprints, fingerprintsOf, joinFingerprints } from "../metrics/fingerprints.ts";
import type { ReadBatch } from "../model/read-batch.ts";
import { mixWord, readIdAt } from "../model/read-id.ts";
import { allRows } from "../model/rows.ts";
import { batchesOf, type Source } from "./sources.ts";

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
 * copy could displace a whole one. POD5 gives its ids cheaply; SLOW5 and BLOW5 would have to be read twice, so they
 * always count, as does a file whose ids cannot all be read.
 */
async function findContested(group: readonly Source[]): Promise<Set<Source>> {
  const lastOther = group.findLastIndex((source) => source.format !== "pod5");
  const contested = new Set(group.slice(0, lastOther + 1));
  const later = new FingerprintSet();
  for (const source of group.slice(lastOther + 1).reverse()) {
    const parts: Fingerprints[] = [];
    const addParts = (): void => {
      if (later.addAll(joinFingerprints(parts.splice(0))).length > 0) contested.add(source);
    };
    for await (const { batch } of batchesOf(source, { onDamage: () => contested.add(source) })) {
      if (parts.push(fingerprintsOf(batch.ids, allRows(batch.length))) === JOINED_BATCHES) addParts();
    }
    addParts();
  }
  return contested;
}

/** Keeps the first whole copy of each read among files that share runs. As in a scan, a read is an id within a run. */
export class Duplicates {
  readonly contested: ReadonlySet<Source>;
  readonly #seen = new FingerprintSet();
  readonly #seenWithLength = new FingerprintSet();
  readonly #runNumbers = new Map<string, number>();
  /** Reads of which every copy so far was damaged. */
  readonly #lost = new Set<string>();

  private constructor(contested: ReadonlySet<Source>) {
    this.contested = contested;
  }

  static async among(group: readonly Source[]): Promise<Duplicates> {
    return new Duplicates(await findContested(group));
  }

  get lostReads(): number {
    return this.#lost.size;
  }

  /** Of `rows`, those whose read was met before, each with whether its length is one that the read has had. */
  repeatsIn(source: Source, batch: ReadBatch, rows: Uint32Array): Map<number, boolean> {
    if (this.contested.size === 0) return new Map();
    const numbers = this.#runNumbers;
    const runs = source.plan.runs.map(({ id }) => numbers.get(id) ?? numbers.set(id, numbers.size).size - 1);
    const reads = salted(fingerprintsOf(batch.ids, rows), (i) => runs[batch.run[rows[i]]]);
    const alike = new Set(this.#seenWithLength.addAll(salted(reads, (i) => batch.samples[rows[i]])));
    return new Map(this.#seen.addAll(reads).map((i) => [rows[i], alike.has(i)]));
  }

  markLost(source: Source, batch: ReadBatch, row: number): void {
    this.#lost.add(keyOf(source, batch, row));
  }

  /** Whether no copy of a repeated read has been saved. From now on it counts as saved. */
  reclaim(source: Source, batch: ReadBatch, row: number): boolean {
    return this.#lost.size > 0 && this.#lost.delete(keyOf(source, batch, row));
  }
}

function keyOf(source: Source, batch: ReadBatch, row: number): string {
  return `${readIdAt(batch, row)} ${source.plan.runs[batch.run[row]].id}`;
}
