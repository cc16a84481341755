// Sequencing summaries and basecalls name their run by its acquisition or by its protocol. Here they find it.

import type { BasecallShare } from "../../engine/run-basecalls/collector.ts";
import { basecallsOfSummaries, chooseSummaries, joinSummaries } from "../../engine/summaries/choose.ts";
import { compareReads, type RawIdSet } from "../../engine/summaries/compare.ts";
import type { SummaryShare } from "../../engine/summaries/share.ts";
import type { TalliedBasecalls } from "../../metrics/summarise-basecalls.ts";
import { InputError, type Problem, toProblem } from "../../model/errors.ts";
import { groupBy } from "../../model/groups.ts";
import { ascending } from "../../model/order.ts";
import { isUuid } from "../../model/read-id.ts";
import { idsOfRun, type RunIds, type RunJoiner, type RunSources, type SummarisedRun } from "../../qc/join.ts";
import type { JoinedRun } from "../../qc/result.ts";

const SHORT_ID = 8;

const shortId = (id: string | null): string => id?.slice(0, SHORT_ID) ?? "";

/** File names hold only the start of an id. */
function isSameId(a: string, b: string | null): boolean {
  if (a === "" || !b) return false;
  return a === b || (Math.min(a.length, b.length) === SHORT_ID && shortId(a) === shortId(b));
}

/** A run with raw files, and what the matcher did for it. */
export interface MatchedRun {
  run: JoinedRun;
  /** The summaries that were looked at, and those of them that are the run's. */
  offered: SummaryShare[];
  taken: SummaryShare[];
  problems: Problem[];
}

/** Shares the sequencing summaries and basecalls out among the runs, and gives each run to the joiner. */
export class SourceMatcher {
  readonly problems: Problem[] = [];
  readonly #joiner: RunJoiner;
  readonly #summaries: Map<unknown, SummaryShare[]>;
  readonly #basecalls: Map<unknown, BasecallShare[]>;
  readonly #taken = new Set<SummaryShare | BasecallShare>();

  constructor(joiner: RunJoiner, summaries: readonly SummaryShare[], basecalls: readonly BasecallShare[]) {
    this.#joiner = joiner;
    this.#summaries = groupBy(summaries, ({ facts }) => shortId(facts.runId));
    this.#basecalls = groupBy(basecalls, ({ runId }) => shortId(runId));
  }

  /** A source that can no longer be read becomes a problem, and the run goes on without it. */
  async #orNull<T>(read: () => Promise<T> | T): Promise<T | null> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push(toProblem(error.path, error));
      return null;
    }
  }

  #summariesOf({ acquisitionId, protocolRunId }: RunIds): SummaryShare[] {
    const keys = new Set([shortId(acquisitionId), shortId(protocolRunId)]);
    return [...keys]
      .flatMap((key) => this.#summaries.get(key) ?? [])
      .filter(({ facts }) => {
        // One protocol can have several acquisitions, each with a summary of its own.
        const isOfAnother = facts.isMinknowOwn && !isSameId(facts.shortAcquisitionId ?? "", acquisitionId);
        return isSameId(facts.runId, acquisitionId) || (isSameId(facts.runId, protocolRunId) && !isOfAnother);
      });
  }

  /** Files that name the run in another way come from another basecalling, and are set aside. */
  #readsOf({ acquisitionId, protocolRunId }: RunIds): TalliedBasecalls | null {
    const found = [acquisitionId, protocolRunId].flatMap((id) =>
      (this.#basecalls.get(shortId(id)) ?? []).filter(({ runId }) => isSameId(runId, id)),
    );
    const isShort = ({ runId }: BasecallShare): number => Number(runId.length === SHORT_ID);
    const [first, ...others] = [...new Set(found)].sort((a, b) => isShort(a) - isShort(b));
    for (const share of found) this.#taken.add(share);
    return first ? { ...first.tallied(), otherPaths: others.flatMap(({ paths }) => paths).sort() } : null;
  }

  async #sourcesOf(
    ids: RunIds,
    summaries: SummaryShare[],
    compare?: (chosen: SummaryShare[]) => ReturnType<typeof compareReads>,
  ): Promise<RunSources> {
    for (const share of summaries) this.#taken.add(share);
    const fromSummaries = await this.#orNull(async () => {
      const chosen = await chooseSummaries(summaries);
      if (chosen.length === 0) return null;
      const comparison = compare ? await this.#orNull(() => compare(chosen)) : null;
      const summaryBasecalls = await basecallsOfSummaries(summaries, chosen);
      return { summary: { ...joinSummaries(summaries, chosen), comparison }, summaryBasecalls };
    });
    return { ...ids, ...fromSummaries, reads: await this.#orNull(() => this.#readsOf(ids)) };
  }

  /** `readIds` is only asked for if there is a summary to compare. */
  async addRaw(raw: SummarisedRun, readIds: () => RawIdSet): Promise<void> {
    await this.matchRaw(raw, readIds);
  }

  /** `addRaw` for a caller that will add the run again. Without `readIds`, no summary is compared. */
  async matchRaw(raw: SummarisedRun, readIds?: () => RawIdSet): Promise<MatchedRun> {
    const ids = idsOfRun(raw);
    const { lowestSampleRate: sampleRate } = raw;
    const compare = readIds && ((chosen: SummaryShare[]) => compareReads(chosen, { readIds: readIds(), sampleRate }));
    const earlierProblems = this.problems.length;
    const summaries = this.#summariesOf(ids);
    for (const unnamed of this.#summaries.get("") ?? []) {
      const comparison = await this.#orNull(() => compare?.([unnamed]));
      if (comparison?.found) summaries.push(unnamed);
    }
    const run = this.#joiner.add({ ...(await this.#sourcesOf(ids, summaries, compare)), raw });
    return { run, offered: this.#offeredTo(ids), taken: summaries, problems: this.problems.slice(earlierProblems) };
  }

  #offeredTo(ids: RunIds): SummaryShare[] {
    return [...this.#summariesOf(ids), ...(this.#summaries.get("") ?? [])];
  }

  /** Whether an earlier matcher had the same summaries for the run as this one. */
  hasSameSummaries(ids: RunIds, { offered }: MatchedRun): boolean {
    const now = this.#offeredTo(ids);
    return now.length === offered.length && now.every((share) => offered.includes(share));
  }

  /** Adds a run as an earlier matcher made it, without its tally. */
  addAgain({ run, taken, problems }: MatchedRun): void {
    for (const share of taken) this.#taken.add(share);
    this.problems.push(...problems);
    this.#joiner.addJoined(run);
  }

  async #addWithoutRaw(ids: RunIds, summaries: SummaryShare[]): Promise<void> {
    const sources = await this.#sourcesOf(
      ids,
      summaries.filter((share) => !this.#taken.has(share)),
    );
    if (sources.summary || sources.reads) this.#joiner.add(sources);
  }

  /** Adds the runs that have no raw files. With `ownOnly`, no summary but MinKNOW's own makes a run. */
  async finish({ ownOnly = false } = {}): Promise<void> {
    for (const ids of this.#joiner.reportedRuns()) await this.#addWithoutRaw(ids, this.#summariesOf(ids));
    const summaries = [...this.#summaries.values()]
      .flat()
      .sort(
        ({ facts: a }, { facts: b }) =>
          Number(isUuid(a.runId)) - Number(isUuid(b.runId)) ||
          Number(b.isMinknowOwn) - Number(a.isMinknowOwn) ||
          ascending(a.path, b.path),
      );
    for (const share of summaries) {
      const { runId, shortProtocolId, isMinknowOwn, path } = share.facts;
      if (this.#taken.has(share) || (ownOnly && !isMinknowOwn)) continue;
      const ids = {
        acquisitionId: runId || `unidentified_${path}`,
        protocolRunId: isUuid(runId) ? runId : shortProtocolId,
      };
      await this.#addWithoutRaw(ids, runId ? this.#summariesOf(ids) : [share]);
    }
    const basecalls = [...this.#basecalls.values()]
      .flat()
      .sort((a, b) => b.runId.length - a.runId.length || ascending(a.runId, b.runId));
    for (const share of basecalls) {
      const { runId } = share;
      if (this.#taken.has(share)) continue;
      if (runId) await this.#addWithoutRaw({ acquisitionId: runId, protocolRunId: isUuid(runId) ? runId : null }, []);
      else await this.#orNull(() => this.#joiner.addUnnamedReads(share.tallied()));
    }
  }
}
