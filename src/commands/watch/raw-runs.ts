import type { ScannedFile, ScannedRun } from "../../engine/tally/collector.ts";
import { type TallyOptions, tallyFiles } from "../../engine/tally/tally-files.ts";
import type { TalliedRun } from "../../metrics/summarise.ts";
import { TOTALS } from "../../metrics/totals.ts";
import type { Problem } from "../../model/errors.ts";
import { groupBy } from "../../model/groups.ts";
import type { RunReport } from "../../model/run-report.ts";
import { idsOfRun, type RunIds, type RunJoiner } from "../../qc/join.ts";
import { isPacked, packDetail } from "../../qc/packed-detail.ts";
import type { MatchedRun, SourceMatcher } from "../scan/sources.ts";
import type { Arrival } from "./arrivals.ts";
import { GrowingRun } from "./growing-run.ts";

/** What one round knows besides the raw files. */
export interface RoundContext {
  joiner: RunJoiner;
  matcher: SourceMatcher;
  /** Differs whenever the files of a report do. */
  versionOf(report: RunReport | null): string;
  /** Whether further raw files of a run are to be expected. */
  expectsMore(ids: RunIds, paths: readonly string[], reads: number): boolean;
}

interface KnownRun {
  ids: RunIds;
  /** Gone once the run has been let go. */
  growing: GrowingRun | null;
  /** `null` once files have been added. */
  matched: MatchedRun | null;
  reportVersion: string;
}

const isToGrow = (round: RoundContext, run: TalliedRun): boolean =>
  round.expectsMore(idsOfRun(run), run.paths, run.tally.tables.totals.total()[TOTALS.reads]);

/**
 * The runs in the raw files, from round to round. A running run adds new files to its tally. In every other case, and
 * always at its end, a run is tallied as `run` does it, which the cache answers without reading a file again.
 */
export class RawRuns {
  readonly #options: TallyOptions;
  readonly #read = new Map<Arrival, { file: ScannedFile; problems: Problem[] }>();
  readonly #runs = new Map<string, KnownRun>();
  /** The runs to be tallied as a whole. */
  readonly #stale = new Set<string>();

  constructor(options: TallyOptions) {
    this.#options = options;
  }

  get files(): ScannedFile[] {
    return Array.from(this.#read.values(), ({ file }) => file);
  }

  get problems(): Problem[] {
    return [...this.#read.values()].flatMap(({ problems }) => problems);
  }

  has(file: Arrival): boolean {
    return this.#read.has(file);
  }

  /** Drops what was read of the files that pass the test. */
  forget(test: (file: Arrival, problems: Problem[]) => boolean): void {
    for (const [arrival, { file, problems }] of this.#read) {
      if (!test(arrival, problems)) continue;
      this.#read.delete(arrival);
      for (const id of file.acquisitionIds) this.#stale.add(id);
    }
  }

  async #tally(arrivals: Arrival[], onRun: (run: ScannedRun) => Promise<void>): Promise<void> {
    if (arrivals.length === 0) return;
    const paths = arrivals.map(({ path }) => path);
    // A sequencing summary comes at the end, and must find the codes in the cache.
    const tallied = await tallyFiles(paths, { ...this.#options, withFieldCodes: true }, onRun);
    const files = new Map(Array.from(tallied.files, (file) => [file.path, file]));
    const problems = groupBy(tallied.problems, ({ path }) => path);
    for (const arrival of arrivals) {
      const { path } = arrival;
      this.#read.set(arrival, { file: files.get(path) as ScannedFile, problems: problems.get(path) ?? [] });
    }
  }

  async #addWhole(run: ScannedRun, round: RoundContext): Promise<void> {
    const ids = idsOfRun(run);
    const growing = isToGrow(round, run) ? new GrowingRun(run) : null;
    const matched = await round.matcher.matchRaw(round.joiner.summarise(run), growing ? undefined : () => run.readIds);
    for (const metrics of growing ? [] : [matched.run.raw, matched.run.sequencingSummary]) {
      if (metrics && !isPacked(metrics)) packDetail(metrics);
    }
    this.#runs.set(run.acquisitionId, { ids, growing, matched, reportVersion: round.versionOf(matched.run.report) });
  }

  async #addUnlessStale(known: KnownRun, round: RoundContext): Promise<void> {
    const { ids, growing, matched } = known;
    const reportVersion = round.versionOf(round.joiner.reportOf(ids));
    const isCurrent = matched && reportVersion === known.reportVersion && round.matcher.hasSameSummaries(ids, matched);
    if (growing ? !isToGrow(round, growing.tallied) : !isCurrent) this.#stale.add(ids.acquisitionId);
    else if (isCurrent) round.matcher.addAgain(matched);
    else if (growing) {
      known.matched = await round.matcher.matchRaw(round.joiner.summarise(growing.tallied));
      known.reportVersion = reportVersion;
    }
  }

  /** Reads those of the files that are new, and gives every run to the round's matcher. */
  async update(files: readonly Arrival[], round: RoundContext): Promise<void> {
    const present = new Set(files);
    this.forget((file) => !present.has(file));
    const earlier = [...this.#runs.values()];
    await this.#tally(
      files.filter((file) => !this.has(file)),
      async (run) => {
        const known = this.#runs.get(run.acquisitionId);
        if (!known) await this.#addWhole(run, round);
        else if (known.growing?.tryToAdd(run)) known.matched = null;
        else this.#stale.add(run.acquisitionId);
      },
    );
    for (const known of earlier)
      if (!this.#stale.has(known.ids.acquisitionId)) await this.#addUnlessStale(known, round);

    for (const id of this.#stale) this.#runs.delete(id);
    const ofStale = files.filter((file) => this.#read.get(file)?.file.acquisitionIds.some((id) => this.#stale.has(id)));
    await this.#tally(ofStale, async (run) => {
      if (this.#stale.has(run.acquisitionId)) await this.#addWhole(run, round);
    });
    this.#stale.clear();
  }
}
