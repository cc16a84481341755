import type { RawFile, RawFilePlan } from "../../formats/raw-types.ts";
import { formatNamed, type RawFormat } from "../../formats/registry.ts";
import { LazyList } from "../../model/lazy-list.ts";
import { ascending } from "../../model/order.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import { identityOf, type RunIdentity, runIdOf } from "../../model/run-identity.ts";
import { counted } from "../../model/words.ts";
import type { Driver, IndexedFile, PlannedFile, Unopened } from "../driver.ts";

export interface RawPlan extends RawFilePlan {
  format: RawFormat;
  runs: { id: string; identity: RunIdentity }[];
}

export type PlannedRawFile = PlannedFile<RawPlan>;

/** `taskBytes` only changes how the work is split. */
export function planRawFile(file: RawFile, mode: SignalMode, taskBytes?: number): RawPlan {
  const plan = file.plan(mode, taskBytes);
  const runs = file.runs.map((info) => ({ id: runIdOf(info), identity: identityOf(info) }));
  return Object.assign(plan, { format: file.format.name, runs, damage: [...file.damage, ...plan.damage] });
}

/** A scan that decodes all signal vouches for the file, so it also verifies the parts that no read touches. */
export const vouchesForFile = (plan: RawPlan, mode: SignalMode): boolean => mode === "all" && plan.damage.length === 0;

export function planScan(file: RawFile, mode: SignalMode, taskBytes?: number): RawPlan {
  const plan = planRawFile(file, mode, taskBytes);
  if (vouchesForFile(plan, mode)) plan.damage.push(...(file.verify?.() ?? []));
  return plan;
}

/** Of two copies of a read the first counts, so sound files lead, and then the formats that record the most. */
function byPrecedence(a: PlannedRawFile, b: PlannedRawFile): number {
  return (
    Number(a.plan.damage.length > 0) - Number(b.plan.damage.length > 0) ||
    formatNamed(a.plan.format).precedence - formatNamed(b.plan.format).precedence ||
    ascending(a.stamp.realPath, b.stamp.realPath)
  );
}

/**
 * Puts files that share a run into one group, so that a run's read ids can be dropped as soon as its group is done. The
 * order of a run's files depends on those files alone.
 */
export function groupByRun<File extends PlannedRawFile>(files: readonly File[] | LazyList<File>): LazyList<File>[] {
  const parents = new Map<string, string>();
  const rootOf = (id: string): string => {
    let root = id;
    while (parents.has(root)) root = parents.get(root) as string;
    return root;
  };
  const rootOfFile = ({ plan }: File): string => rootOf(plan.runs[0]?.id ?? "");
  for (const file of files) {
    for (const { id } of file.plan.runs) if (rootOf(id) !== rootOfFile(file)) parents.set(rootOf(id), rootOfFile(file));
  }
  return LazyList.from(files).toSorted(byPrecedence).groups(rootOfFile);
}

/** What the formats have to say about sound files, each thing once. */
export function remarksOn(files: LazyList<PlannedRawFile>): string[] {
  const remarked = files.filter(({ plan }) => plan.remark);
  return remarked
    .groups(({ plan }) => plan.remark)
    .map((alike) => {
      const { path, plan } = alike.at(0);
      return `${path}${alike.length > 1 ? ` and ${counted(alike.length - 1, "more file")}` : ""}: ${plan.remark}`;
    });
}

const MOST_SHARED_PLANS = 64;

/** Gives equal plans one object. An old run has a million files of one read each, whose plans are all alike. */
function planSharer<Plan extends RawPlan>(): (plan: Plan) => Plan {
  const known = new Map<string, Plan>();
  return (plan) => {
    if (plan.expectedReads !== 1) return plan;
    const key = JSON.stringify(plan);
    if (known.size >= MOST_SHARED_PLANS) known.clear();
    if (!known.has(key)) known.set(key, plan);
    return known.get(key) as Plan;
  };
}

/** Plans all the files before any is read, and gives those that open. */
export async function planRawFiles<Plan extends RawPlan>(
  driver: Driver,
  files: LazyList<IndexedFile>,
  planFile: (file: IndexedFile) => Promise<Plan | Unopened> | Plan,
  ahead = 1,
): Promise<LazyList<IndexedFile & PlannedFile<Plan>>> {
  const shared = planSharer<Plan>();
  const plans: Plan[] = new Array(files.length);
  for await (const { index, plan } of driver.plan(files, planFile, ahead)) plans[index] = shared(plan);
  return files
    .filter(({ index }) => plans[index])
    .map(({ path, stamp, index }) => ({ path, stamp, index, plan: plans[index] }));
}
