import { Driver, type PlannedFile, type StampedFile } from "../../engine/driver.ts";
import type { FileStamp } from "../../engine/file-stamp.ts";
import { type PlannedRawFile, planRawFile, planRawFiles, type RawPlan } from "../../engine/raw/plan.ts";
import { streamBatches } from "../../engine/raw/stream-batches.ts";
import { closeKeptFile, openKeptFile } from "../../engine/raw/task.ts";
import type { ReadOptions } from "../../formats/raw-types.ts";
import type { CopySource } from "../../formats/writing/target.ts";
import type { LazyList } from "../../model/lazy-list.ts";
import type { ReadBatch } from "../../model/read-batch.ts";
import type { RunInfo } from "../../model/run-info.ts";

interface SourcePlan extends RawPlan {
  header: Pick<CopySource, "format" | "layout" | "runs" | "runIds">;
}

/** An input that opens. There may be a million, so it is not kept open, and has few fields of its own. */
export class SubsetSource implements CopySource, PlannedRawFile {
  readonly plan: SourcePlan;
  readonly #files: LazyList<StampedFile>;
  readonly #row: number;

  constructor(files: LazyList<PlannedFile<SourcePlan>>, row: number) {
    this.plan = files.at(row).plan;
    this.#files = files;
    this.#row = row;
  }

  get path(): string {
    return this.#files.at(this.#row).path;
  }

  get stamp(): FileStamp {
    return this.#files.at(this.#row).stamp;
  }

  get format(): CopySource["format"] {
    return this.plan.header.format;
  }

  get layout(): CopySource["layout"] {
    return this.plan.header.layout;
  }

  get runs(): readonly RunInfo[] {
    return this.plan.header.runs;
  }

  get runIds(): readonly string[] {
    return this.plan.header.runIds;
  }

  /** The copy itself reports whatever damage there is. */
  async *preview(options: Pick<ReadOptions, "extras">): AsyncGenerator<ReadBatch> {
    for await (const { batch } of streamBatches(new Driver(), this, options)) yield batch;
  }
}

/** A cut file may have lost its run info, which the run's other files still hold. */
function lendRunInfo(sources: SubsetSource[]): void {
  const keyOf = ({ format }: SubsetSource, run: RunInfo): string => `${format.name} ${run.acquisitionId}`;
  const isLost = (run: RunInfo): boolean => run.sampleRate === null && Object.keys(run.trackingId).length === 0;
  const described = new Map<string, RunInfo>();
  for (const source of sources) for (const run of source.runs) if (!isLost(run)) described.set(keyOf(source, run), run);
  for (const source of sources.filter(({ plan }) => plan.damage.length > 0)) {
    const runs = source.runs.map((run) => (isLost(run) ? (described.get(keyOf(source, run)) ?? run) : run));
    source.plan.header.runs = runs;
  }
}

function survey({ stamp }: StampedFile): SourcePlan {
  const file = openKeptFile(stamp);
  const plan = planRawFile(file, "all");
  const { format, layout, runs } = file;
  return { header: { format, layout, runs, runIds: plan.runs.map(({ id }) => id) }, ...plan };
}

/** Looks at each file's header. Those that do not open become the driver's problems. */
export async function surveySources(driver: Driver, paths: readonly string[]): Promise<SubsetSource[]> {
  const files = await planRawFiles(driver, driver.stampPaths(paths), survey).finally(closeKeptFile);
  const sources = Array.from({ length: files.length }, (_, row) => new SubsetSource(files, row));
  lendRunInfo(sources);
  return sources;
}
