import { openRawFile } from "../formats/raw-file.ts";
import type { Damage, FileLayout, RawFormat } from "../formats/raw-types.ts";
import { type Problem, toInputError, UsageError } from "../model/errors.ts";
import type { SignalChunk } from "../model/read-batch.ts";
import type { RunInfo } from "../model/run-info.ts";
import { problemsOf } from "../scan/plan.ts";
import { chooseColumns } from "./columns.ts";
import { compileFilter } from "./filter.ts";
import { type FoundRead, findRead } from "./find-read.ts";
import { type ReadInfo, readInfoAt, signalAt } from "./read.ts";
import { measureRows, SIGNAL_FIGURES } from "./signal-figures.ts";
import { ReadSweep, type SweepOptions } from "./sweep.ts";

/** `null` when the reads were not counted. */
interface Counts {
  reads: number | null;
  samples: number | null;
}

export interface FileDetails extends FileLayout, Counts {
  path: string;
  format: RawFormat;
  bytes: number;
  runs: (RunInfo & Counts)[];
  problems: Problem[];
}

export interface SignalDetails extends Record<keyof typeof SIGNAL_FIGURES, number | null> {
  encoding: SignalChunk["encoding"] | "text" | null;
  /** The pieces that the signal is stored in, and their size before any compression of the whole record. */
  chunks: number;
  storedBytes: number | null;
  adcMin: number | null;
  adcMax: number | null;
  /** Every sample, on request. */
  adc?: number[];
}

export interface ReadDetails extends ReadInfo {
  path: string;
  /** `null` if it is damaged. */
  signal: SignalDetails | null;
  problems: Problem[];
}

/** How a raw file is built and what runs it holds. Counting the reads of a SLOW5 or BLOW5 file reads all of it. */
export async function inspectFile(path: string, options: SweepOptions & { count?: boolean }): Promise<FileDetails> {
  const file = openRawFile(path);
  file.close();
  const counts = file.runs.map(() => ({ reads: 0, samples: 0 }));
  const details = { path, format: file.format, bytes: file.size, ...file.layout };
  if (options.count === false) {
    const uncounted = { reads: null, samples: null };
    const runs = file.runs.map((run) => ({ ...run, ...uncounted }));
    return { ...details, ...uncounted, runs, problems: problemsOf(path, [...file.damage]) };
  }
  const columns = chooseColumns({ columns: ["num_samples"] });
  const sweep = new ReadSweep({ ...options, columns, filter: await compileFilter(), text: null });
  for await (const stretch of sweep.read([path])) {
    for (const { batch } of stretch.rows) {
      for (let row = 0; row < batch.length; row++) {
        counts[batch.run[row]].reads++;
        counts[batch.run[row]].samples += batch.samples[row];
      }
    }
  }
  return {
    ...details,
    reads: counts.reduce((sum, { reads }) => sum + reads, 0),
    samples: counts.reduce((sum, { samples }) => sum + samples, 0),
    runs: file.runs.map((run, index) => ({ ...run, ...counts[index] })),
    problems: sweep.problems,
  };
}

/** Does `use` on one read of a file, and lists the faults that were met. It is an error if there is no such read. */
export async function withRead<T>(
  path: string,
  id: string,
  use: (found: FoundRead & { layout: FileLayout }, onDamage: (damage: Damage) => void) => T,
): Promise<{ value: T; problems: Problem[] }> {
  const file = openRawFile(path);
  const damage = [...file.damage];
  const onDamage = (fault: Damage): void => void damage.push(fault);
  try {
    const found = await findRead(file, path, id.trim(), onDamage);
    if (found) return { value: use({ ...found, layout: file.layout }, onDamage), problems: problemsOf(path, damage) };
  } catch (error) {
    throw error instanceof UsageError ? error : toInputError(path, error);
  } finally {
    file.close();
  }
  const doubt = damage.length > 0 ? ` in the part that can be read (${damage[0].message})` : "";
  throw new UsageError(`${path} has no read ${id}${doubt}`);
}

/** All that a file holds of one read. */
export async function inspectRead(path: string, id: string, options: { samples?: boolean }): Promise<ReadDetails> {
  const { value, problems } = await withRead(path, id, ({ batch, row, layout }, onDamage) => {
    measureRows(batch, [row], onDamage);
    const stats = batch.signalStats;
    if (stats?.state[row] !== 1) return { ...readInfoAt(batch, row), signal: null };
    const chunks = batch.signalChunks(row);
    const figures = Object.entries(SIGNAL_FIGURES).map(([name, figure]) => [name, figure(batch, row)]);
    const signal: SignalDetails = {
      encoding: layout.signalEncoding,
      chunks: chunks.length,
      storedBytes: layout.signalEncoding === "text" ? null : chunks.reduce((sum, { bytes }) => sum + bytes.length, 0),
      adcMin: batch.samples[row] > 0 ? stats.min[row] : null,
      adcMax: batch.samples[row] > 0 ? stats.max[row] : null,
      ...Object.fromEntries(figures),
      ...(options.samples && { adc: Array.from(signalAt(path, batch, row)) }),
    };
    return { ...readInfoAt(batch, row), signal };
  });
  return { path, ...value, problems };
}
