import { toDamage } from "../../formats/damage.ts";
import type { RawBatch, RawFile } from "../../formats/raw-types.ts";
import { decodeChunks } from "../../formats/signal.ts";
import { mixWord, READ_ID_BYTES, readIdAt } from "../../model/read-id.ts";
import { allRows } from "../../model/rows.ts";
import { REQUIRED_CONTENT } from "../../model/run-content.ts";
import { runIdOf } from "../../model/run-identity.ts";
import { type DamageLog, failureOf } from "../damage-log.ts";
import type { RangeResult, Unopened } from "../driver.ts";
import type { FileStamp } from "../file-stamp.ts";
import { type HashedTask, readAndHash } from "../raw/hashed-task.ts";
import { planRawFile, type RawPlan } from "../raw/plan.ts";
import { openKeptFile, readRawRange } from "../raw/task.ts";
import { type Fingerprints, fingerprintsOf, joinFingerprints } from "../read-ids/fingerprints.ts";
import { addWords, type ContentSums, emptySums, sumOfField } from "./sums.ts";
import { FIELD_WORDS, FieldTerms, fieldsOfBatch, putSignalTerm, SIGNAL_WORDS } from "./terms.ts";

export interface DigestTask extends HashedTask {
  /** The positions, among the range's reads, of those that were met before. */
  duplicates?: number[];
  listsReads?: boolean;
}

/** Some reads, each as four words of id and one that changes with its signal or a required field. */
export interface ListedReads {
  idWords: Uint32Array;
  checks: Uint32Array;
  /** The ids that are not UUIDs, by row. */
  idTexts: ReadonlyMap<number, string>;
}

export interface RangeContent {
  runs: Map<string, ContentSums>;
  /** Of each read's run, id, signal and required fields. */
  fingerprints: Fingerprints;
  reads: ListedReads[];
  /** No digest covers such reads, so only the file's own bytes can vouch for them. */
  hasReadsWithoutSignal: boolean;
}

export type ContentTask = DigestTask | { stamp: FileStamp; taskBytes?: number };
export type ContentTaskResult = RawPlan | Unopened | RangeResult<RangeContent>;

const NO_SAMPLES = new Int16Array(0);

function samplesOrDamage(batch: RawBatch, row: number, damage: DamageLog): Int16Array {
  try {
    return decodeChunks(batch.signalChunks(row));
  } catch (error) {
    damage.add(toDamage(error, `the signal of read ${readIdAt(batch, row)}`));
    return NO_SAMPLES;
  }
}

const wordOfText = (text: string): number => Buffer.from(text).reduce((word, byte) => mixWord(word ^ byte), 0);

/** Adds a batch to the sums of its reads' runs; `null` leaves a read out. Returns four words that tell reads apart. */
function addBatch(batch: RawBatch, idWords: Uint32Array, sums: (ContentSums | null)[], damage: DamageLog): Uint32Array {
  const keys = new Uint32Array(SIGNAL_WORDS * batch.length);
  for (let row = 0; row < batch.length; row++) {
    const term = keys.subarray(SIGNAL_WORDS * row, SIGNAL_WORDS * (row + 1));
    const id = batch.ids.subarray(READ_ID_BYTES * row, READ_ID_BYTES * (row + 1));
    const samples = samplesOrDamage(batch, row, damage);
    putSignalTerm(id, samples, term);
    const run = sums[row];
    if (!run) continue;
    run.reads++;
    run.samples += samples.length;
    addWords(sumOfField(run, "signal", SIGNAL_WORDS), term);
  }
  const terms = new FieldTerms(idWords);
  for (const [field, values] of fieldsOfBatch(batch)) {
    const salt = REQUIRED_CONTENT.indexOf(field);
    let [run, sum]: [ContentSums | null, Uint32Array | null] = [null, null];
    for (let row = 0; row < batch.length; row++) {
      const value = values[row];
      if (value === null || Number.isNaN(value)) continue;
      if (sums[row] !== run) {
        run = sums[row];
        sum = run && sumOfField(run, field, FIELD_WORDS);
      }
      if (!terms.put(row, value)) continue;
      if (sum) addWords(sum, terms.term);
      if (salt < 0) continue;
      for (let i = 0; i < FIELD_WORDS; i++) keys[SIGNAL_WORDS * row + i] += mixWord(terms.term[i] ^ salt);
    }
  }
  return keys;
}

function digestRange({ range, duplicates, listsReads }: DigestTask, open: () => RawFile): RangeResult<RangeContent> {
  const skipped = new Set(duplicates);
  const runs = new Map<string, ContentSums>();
  const fingerprints: Fingerprints[] = [];
  const reads: ListedReads[] = [];
  let position = 0;
  let hasReadsWithoutSignal = false;
  const options = { range, extras: true, storedFields: true, keepSignal: true, withoutSignal: true };
  const result = readRawRange(open, options, (batch, damage) => {
    if (batch.lacksSignal) {
      hasReadsWithoutSignal = true;
      return;
    }
    const runIds = batch.runs.map(runIdOf);
    const sums = Array.from(batch.run, (index, row) => {
      const run = runs.get(runIds[index]) ?? emptySums();
      runs.set(runIds[index], run);
      if (!skipped.has(position + row)) return run;
      run.duplicates++;
      return null;
    });
    for (const run of new Set(sums)) for (const name of batch.unreadFields ?? []) run?.otherParts.add(name);
    position += batch.length;
    const idWords = new Uint32Array(new Uint8Array(batch.ids).buffer);
    const keys = addBatch(batch, idWords, sums, damage);
    const rows = allRows(batch.length);
    if (listsReads)
      reads.push({ idWords, checks: rows.map((row) => keys[SIGNAL_WORDS * row]), idTexts: batch.idTexts });
    const runWords = runIds.map(wordOfText);
    for (const row of rows) keys[SIGNAL_WORDS * row + 2] ^= runWords[batch.run[row]];
    fingerprints.push(fingerprintsOf(new Uint8Array(keys.buffer), rows));
  });
  return { value: { runs, fingerprints: joinFingerprints(fingerprints), reads, hasReadsWithoutSignal }, ...result };
}

/** Plans a file, or digests the reads of one range of it. */
function runContentTask(task: ContentTask): ContentTaskResult {
  if ("range" in task) return readAndHash(task, (open) => digestRange(task, open));
  try {
    return planRawFile(openKeptFile(task.stamp), "all", task.taskBytes);
  } catch (error) {
    return { damage: [failureOf(error)] };
  }
}

export const runContentTasks = (tasks: ContentTask[]): ContentTaskResult[] => tasks.map(runContentTask);
