// One round's analysis: the steps of `scan`, on the files that are ready, with what earlier rounds have read.

import { deflateSync, inflateSync } from "node:zlib";
import type { Inventory } from "../../engine/inventory.ts";
import { pack, unpack } from "../../engine/packing.ts";
import { planRawFile } from "../../engine/raw/plan.ts";
import type { SummaryShare } from "../../engine/summaries/share.ts";
import { readReportFile } from "../../formats/minknow/report-files.ts";
import type { SideFile } from "../../formats/minknow/side-files.ts";
import { openRawFile } from "../../formats/registry.ts";
import { type Problem, throwIfMachineLimit } from "../../model/errors.ts";
import { appendAll } from "../../model/groups.ts";
import type { RunReport } from "../../model/run-report.ts";
import { RunJoiner } from "../../qc/join.ts";
import type { QcResult } from "../../qc/result.ts";
import type { Thresholds } from "../../qc/thresholds.ts";
import { conclude, readSideFiles, type ScanOptions } from "../scan/conclude.ts";
import { readReports } from "../scan/read-reports.ts";
import { kindsToRead, summariesIn } from "../scan/read-sources.ts";
import { SourceMatcher } from "../scan/sources.ts";
import { type Arrival, Arrivals } from "./arrivals.ts";
import { RawRuns } from "./raw-runs.ts";
import { PATIENCE_MS, RunStages, type StageOptions } from "./stages.ts";

/** Looks only at the file's ends and index, which a writer finishes last. */
function looksWhole(path: string): boolean {
  try {
    const file = openRawFile(path);
    try {
      return planRawFile(file, "none").damage.length === 0;
    } finally {
      file.close();
    }
  } catch (error) {
    throwIfMachineLimit(error);
    return false;
  }
}

/** A share is kept for as long as its file is there, so it is kept small. */
function compressed(share: SummaryShare): SummaryShare {
  const { tallies, ...rest } = share;
  const bytes = deflateSync(pack(tallies()), { level: 1 });
  return { ...rest, tallies: () => unpack(inflateSync(bytes)) };
}

function once<Value>(store: WeakMap<Arrival, Value>, file: Arrival, read: () => Value): Value {
  if (!store.has(file)) store.set(file, read());
  return store.get(file) as Value;
}

export interface Analysed {
  result: QcResult;
  /** The files that are still being written, or may be. */
  waiting: string[];
}

export class RunningAnalysis {
  readonly #options: ScanOptions & StageOptions;
  readonly #limits: Thresholds;
  readonly #arrivals = new Arrivals();
  readonly #raw: RawRuns;
  readonly #isWhole = new WeakMap<Arrival, boolean>();
  /** Raw files that have changed after they looked whole, as a text file does at the end of each line. */
  readonly #hasGrown = new WeakSet<Arrival>();
  readonly #reports = new WeakMap<Arrival, Promise<RunReport[]>>();
  readonly #sideFiles = new WeakMap<Arrival, Promise<SideFile[]>>();
  readonly #summaries = new WeakMap<Arrival, Promise<{ shares: SummaryShare[]; problems: Problem[] }>>();
  #last: (Analysed & { unreachable: string; nextChange: number; retryAt: number }) | undefined;

  constructor(options: ScanOptions & StageOptions, limits: Thresholds) {
    this.#options = options;
    this.#limits = limits;
    this.#raw = new RawRuns(options);
  }

  /** Gives the same object as last time if no file has changed and no wait has run out. */
  async update(inventory: Inventory, now: number): Promise<Analysed> {
    const kinds = kindsToRead(this.#options);
    const earlier = this.#arrivals.files;
    const hasChanged = this.#arrivals.update(inventory.ofKind(...kinds, "sideFile"), now);
    for (const [path, before] of earlier) {
      const file = this.#arrivals.files.get(path);
      if (file && file !== before && (this.#isWhole.get(before) || this.#hasGrown.has(before)))
        this.#hasGrown.add(file);
    }
    const problems = inventory.problems(...kinds);
    const unreachable = JSON.stringify(problems);
    const last = this.#last;
    if (last && !hasChanged && unreachable === last.unreachable && now < last.nextChange) return last;

    const isRetry = !last || now >= last.retryAt;
    if (last && isRetry) this.#forgetUnreadable(last.result.problems);
    const stages = new RunStages(this.#arrivals, this.#options, now);
    const analysed = await this.#analyse(inventory, problems, stages);
    const retryAt = isRetry ? now + PATIENCE_MS : last.retryAt;
    const mayPass = analysed.result.problems.some(({ code }) => code === "unreadable");
    const nextChange = mayPass ? Math.min(stages.nextChange, retryAt) : stages.nextChange;
    this.#last = { ...analysed, unreachable, retryAt, nextChange };
    return this.#last;
  }

  /** A fault of the network or a missing permission passes without any change to the file. */
  #forgetUnreadable(problems: readonly Problem[]): void {
    const paths = new Set(problems.flatMap(({ path, code }) => (code === "unreadable" ? path : [])));
    this.#raw.forget(({ path }) => paths.has(path));
    for (const file of [...paths].flatMap((path) => this.#arrivals.files.get(path) ?? [])) {
      for (const store of [this.#reports, this.#sideFiles, this.#summaries]) store.delete(file);
    }
  }

  async #readSummary(inventory: Inventory, file: Arrival): Promise<{ shares: SummaryShare[]; problems: Problem[] }> {
    const problems: Problem[] = [];
    const beside = inventory.of([file.listed, ...inventory.ofKind("raw", "report")]);
    return { shares: (await summariesIn(beside, this.#options, problems)).map(compressed), problems };
  }

  async #analyse(inventory: Inventory, problems: Problem[], stages: RunStages): Promise<Analysed> {
    const options = this.#options;
    const { files } = this.#arrivals;
    const ofKind = (kind: Arrival["kind"]): Arrival[] => [...files.values()].filter((file) => file.kind === kind);
    const waiting = new Set<string>();
    const waitIfFresh = (path: string): void => {
      const file = files.get(path);
      if (file && stages.isFresh(file)) waiting.add(path);
    };

    const sideFiles: SideFile[] = [];
    for (const file of ofKind("sideFile")) {
      const [side] = await once(this.#sideFiles, file, () => readSideFiles(inventory.of([file.listed]), options));
      if ("problem" in side) waitIfFresh(file.path);
      if (!waiting.has(file.path)) sideFiles.push(side);
    }
    const reports = await readReports(inventory, problems, options.signal, (path) =>
      once(this.#reports, files.get(path) as Arrival, () => readReportFile(path)),
    );
    stages.noteEnds(sideFiles, reports);

    // A summary grows for as long as its run does.
    const shares: SummaryShare[] = [];
    for (const file of ofKind("sequencingSummary")) {
      if (!stages.hasEnded(file.listed.shortRunId)) waitIfFresh(file.path);
      if (waiting.has(file.path)) continue;
      const read = await once(this.#summaries, file, () => this.#readSummary(inventory, file));
      if (read.problems.length > 0) waitIfFresh(file.path);
      if (!waiting.has(file.path)) shares.push(...read.shares);
      problems.push(...read.problems);
    }

    const joiner = new RunJoiner(reports);
    const matcher = new SourceMatcher(joiner, shares, []);
    const isWhole = (file: Arrival): boolean =>
      !this.#hasGrown.has(file) && once(this.#isWhole, file, () => looksWhole(file.path));
    const stateOf = (path: string): unknown => [path, files.get(path)?.size, files.get(path)?.modified];
    for (const file of ofKind("raw"))
      if (!this.#raw.has(file) && stages.isFresh(file) && !isWhole(file)) waiting.add(file.path);
    const ready = ofKind("raw").filter(({ path }) => !waiting.has(path));
    await this.#raw.update(ready, {
      joiner,
      matcher,
      versionOf: (report) => JSON.stringify(report && [report.path, ...(report.otherPaths ?? [])].map(stateOf)),
      expectsMore: (ids, paths, reads) => stages.expectsMore(ids, paths, reads, joiner.reportOf(ids)),
    });
    await matcher.finish();

    appendAll(problems, [...matcher.problems, ...this.#raw.problems]);
    for (const { path } of problems) waitIfFresh(path);
    const settled = problems.filter(({ path }) => !waiting.has(path));
    const context = { files: this.#raw.files, sideFiles, problems: settled };
    const result = await conclude(joiner, context, options, this.#limits, async (runs) =>
      runs.map(([run, evidence]) => stages.judge(run, evidence, waiting)),
    );
    return { result, waiting: [...waiting].sort() };
  }
}
