import { groupBy } from "../../../model/groups.ts";
import { runIdOf } from "../../../model/run-identity.ts";
import type { RunInfo } from "../../../model/run-info.ts";
import { hasSlow5Fields } from "../../slow5/format.ts";
import { pod5RunOf } from "../../slow5/write/run-attributes.ts";
import type { CopySource } from "../../writing/target.ts";

/** Run info that some reads have. */
interface Part {
  info: RunInfo;
  reads: number;
}

/** A writer that lacks a time stores 0. */
export const isBlankRunValue = (value: unknown): boolean =>
  value === null || value === undefined || value === "" || value === "1970-01-01T00:00:00.000Z";

function filledFrom<T extends object>(own: T, other: T): T {
  const offered = Object.entries(other).filter(
    ([name, value]) => isBlankRunValue(own[name as keyof T]) && !isBlankRunValue(value),
  );
  return { ...own, ...Object.fromEntries(offered) };
}

/** `run`, with what it leaves blank taken from `other`. */
export function withBlanksFilled(run: RunInfo, other: RunInfo): RunInfo {
  const { adcMin, adcMax } = run.adcMin || run.adcMax || other.adcMax === null ? run : other;
  return {
    ...filledFrom(run, other),
    adcMin,
    adcMax,
    contextTags: filledFrom(run.contextTags, other.contextTags),
    trackingId: filledFrom(run.trackingId, other.trackingId),
  };
}

/** Whether reads would be timed or basecalled wrongly under the other run info. */
export function contradictsRun(run: RunInfo, other: RunInfo): boolean {
  if (run.sampleRate !== null && run.sampleRate !== other.sampleRate) return true;
  return (["sequencingKit", "flowCellId", "flowCellProductCode"] as const).some(
    (field) => run[field] && other[field] && run[field].toLowerCase() !== other[field].toLowerCase(),
  );
}

/** The id of a run's first, second… part. */
export const idOfRunPart = (runId: string, index: number): string => (index === 0 ? runId : `${runId}_${index + 1}`);

const mostReadsFirst = (parts: Part[]): Part[] => parts.sort((a, b) => b.reads - a.reads);

/** Joins each to the first part that it agrees with. */
function joinAgreeing(versions: readonly Part[]): Part[] {
  const parts: Part[] = [];
  for (const { info, reads } of versions) {
    const part = parts.find((each) => !contradictsRun(info, withBlanksFilled(each.info, info)));
    if (part) Object.assign(part, { info: withBlanksFilled(part.info, info), reads: part.reads + reads });
    else parts.push({ info, reads });
  }
  return parts;
}

async function countReads(sources: readonly CopySource[], runIndex: number): Promise<number> {
  let reads = 0;
  for (const source of sources) {
    for await (const batch of source.preview({})) {
      for (let row = 0; row < batch.length; row++) if (batch.run[row] === runIndex) reads++;
    }
  }
  return reads;
}

/**
 * The run info to write for each run that the inputs describe in more than one way, by acquisition id. Blanks are filled
 * from the run's other files. Where files contradict each other, the part with the most reads keeps the id.
 */
export async function planRunParts(sources: readonly CopySource[]): Promise<Map<string, RunInfo>> {
  // Files of one read each share their run info, which is then looked at once.
  const statements = [...groupBy(sources, ({ runs }) => runs).values()]
    .sort(([a], [b]) => a.format.precedence - b.format.precedence)
    .flatMap((files) =>
      files[0].runs.map((run, index) => ({
        files,
        index,
        info: hasSlow5Fields(files[0].format) ? pod5RunOf(run).run : run,
      })),
    );
  const planned = new Map<string, RunInfo>();
  for (const ofRun of groupBy(statements, ({ info }) => runIdOf(info)).values()) {
    const runId = runIdOf(ofRun[0].info);
    const alike = [...groupBy(ofRun, ({ info }) => JSON.stringify(info)).values()];
    if (alike.length === 1) continue;
    const versions = alike.map(([{ info }]) => ({ info, reads: 0 }));
    // Counting takes a pass through the files, so it is done only where it decides something.
    if (joinAgreeing(versions).length > 1) {
      for (const [i, same] of alike.entries()) {
        for (const { files, index } of same) versions[i].reads += await countReads(files, index);
      }
    }
    for (const [i, { info }] of mostReadsFirst(joinAgreeing(mostReadsFirst(versions))).entries()) {
      planned.set(idOfRunPart(runId, i), info);
    }
  }
  return planned;
}
