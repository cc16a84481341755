import { RunBasecallTally } from "../../metrics/run-basecall-tally.ts";
import { RunTally } from "../../metrics/run-tally.ts";
import type { TalliedBasecalls } from "../../metrics/summarise-basecalls.ts";
import type { TalliedSummary } from "../../metrics/summarise-summary.ts";
import { sumBy } from "../../model/numbers.ts";
import { ascending } from "../../model/order.ts";
import { FingerprintSet, type Fingerprints, fingerprintsOf } from "../read-ids/fingerprints.ts";
import type { SummaryShare } from "./share.ts";

const byRank = ({ facts: a }: SummaryShare, { facts: b }: SummaryShare): number =>
  Number(b.isMinknowOwn) - Number(a.isMinknowOwn) ||
  b.rows - a.rows ||
  ascending(a.path, b.path) ||
  ascending(a.runId, b.runId);

async function fingerprintsIn(share: SummaryShare): Promise<Fingerprints[]> {
  const parts: Fingerprints[] = [];
  for await (const chunks of share.listedReads()) {
    for (const { ids, codes } of chunks) parts.push(fingerprintsOf(ids, codes.length));
  }
  return parts;
}

/**
 * The summaries that count for a run: MinKNOW's own if there is one. Else the longest, and each further one that shares
 * no read with those before it, as when a run was basecalled in pieces.
 */
export async function chooseSummaries(shares: readonly SummaryShare[]): Promise<SummaryShare[]> {
  const ranked = shares.toSorted(byRank);
  if (ranked.length <= 1 || ranked[0].facts.isMinknowOwn) return ranked.slice(0, 1);
  const taken = new FingerprintSet();
  const chosen: SummaryShare[] = [];
  for (const share of ranked) {
    const parts = await fingerprintsIn(share);
    if (parts.some((part) => taken.lookUp(part).some((code) => code >= 0))) continue;
    for (const part of parts) taken.addAll(part);
    chosen.push(share);
  }
  return chosen;
}

const pathsOf = (shares: readonly SummaryShare[]): string[] =>
  [...new Set(shares.map(({ facts }) => facts.path))].sort();

const setAside = (all: readonly SummaryShare[], chosen: readonly SummaryShare[]): string[] =>
  pathsOf(all).filter((path) => !pathsOf(chosen).includes(path));

export function joinSummaries(all: readonly SummaryShare[], chosen: readonly SummaryShare[]): TalliedSummary {
  const tally = new RunTally();
  for (const share of chosen) tally.merge(share.tallies().reads);
  return { files: chosen.map(({ facts }) => facts), tally, otherPaths: setAside(all, chosen), comparison: null };
}

/** MinKNOW's summary of a run that it did not basecall gives way to one that has basecalls. */
export async function basecallsOfSummaries(
  all: readonly SummaryShare[],
  chosen: readonly SummaryShare[],
): Promise<TalliedBasecalls | null> {
  const hasBases = ({ facts }: SummaryShare): boolean => facts.bases > 0;
  const called = chosen.some(hasBases) ? chosen : await chooseSummaries(all.filter(hasBases));
  if (called.length === 0) return null;
  const tally = new RunBasecallTally();
  for (const share of called) tally.merge(share.tallies().basecalls);
  const duplicateReads = sumBy(called, ({ facts }) => facts.duplicateReads);
  const otherPaths = setAside(all.filter(hasBases), called);
  return { source: "sequencingSummary", paths: pathsOf(called), otherPaths, duplicateReads, tally };
}
