import { setImmediate } from "node:timers/promises";
import { asBuffer, openFileSource, readBytes, uint64At } from "../formats/byte-source.ts";
import type { Damage, FileRange, RawBatch, RawFile } from "../formats/raw-types.ts";
import { IdTable } from "./id-table.ts";

const INDEX_SIGNATURE = "SLOW5IDX\x01";
const INDEX_WINDOW = 4 << 20;
const RANGE_BYTES = 2 << 20;

export interface FoundRead {
  batch: RawBatch;
  row: number;
}

/** Where a SLOW5 index says that the record is. An index is only a hint: it may be absent, stale or damaged. */
function indexedOffset(path: string, id: string): number | null {
  const text = Buffer.from(id);
  const key = Buffer.concat([Uint8Array.of(text.length, text.length >> 8), text]);
  let source: ReturnType<typeof openFileSource> | undefined;
  try {
    source = openFileSource(`${path}.idx`);
    if (asBuffer(readBytes(source, 0, INDEX_SIGNATURE.length)).toString("latin1") !== INDEX_SIGNATURE) return null;
    for (let from = 0; from < source.size; from += INDEX_WINDOW) {
      const window = readBytes(source, from, Math.min(INDEX_WINDOW + key.length, source.size - from));
      const at = asBuffer(window).indexOf(key);
      if (at >= 0) return uint64At(readBytes(source, from + at + key.length, 8), 0);
    }
    return null;
  } catch {
    return null;
  } finally {
    source?.close();
  }
}

/** The first read with this id, with all its fields and its signal. `onDamage` hears of faults met on the way. */
export async function findRead(
  file: RawFile,
  path: string,
  id: string,
  onDamage: (damage: Damage) => void,
): Promise<FoundRead | null> {
  const wanted = new IdTable();
  wanted.add(id);
  const rowIn = (batch: RawBatch): number => batch.run.findIndex((_, row) => wanted.indexOfRow(batch, row) === 0);
  /** The faults only matter if they hid the read. */
  const loadFrom = (range: FileRange, onFailure?: typeof onDamage): FoundRead | null => {
    const faults: Damage[] = [];
    for (const batch of file.read({ range, extras: true, keepSignal: true, onDamage: (fault) => faults.push(fault) })) {
      if (rowIn(batch) >= 0) return { batch, row: rowIn(batch) };
    }
    for (const fault of faults) onFailure?.(fault);
    return null;
  };

  const offset = file.format === "pod5" ? null : indexedOffset(path, id);
  const indexed = offset ? loadFrom({ from: offset, to: offset + 1, exact: false }) : null;
  if (indexed) return indexed;

  // The search leaves out the other fields and the signal, and then reads one short range again with them.
  const plan = file.plan("none", RANGE_BYTES);
  plan.damage.forEach(onDamage);
  let next: number | null = null;
  for (const planned of plan.ranges) {
    const range: FileRange = next === null ? planned : { from: next, to: planned.to, exact: true };
    const batches = file.read({ range, signalBatchRows: plan.signalBatchRows, onDamage });
    let step = batches.next();
    for (; !step.done; step = batches.next()) if (rowIn(step.value) >= 0) return loadFrom(range, onDamage);
    next = step.value.next;
    await setImmediate();
  }
  return null;
}
