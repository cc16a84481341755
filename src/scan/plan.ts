import type { Damage } from "../formats/raw-types.ts";
import type { Problem } from "../model/errors.ts";
import { ascending } from "../model/order.ts";
import type { FileStamp, PlanResult } from "./task-types.ts";

export interface PlannedFile {
  /** As the user named it. */
  path: string;
  stamp: FileStamp;
  plan: PlanResult;
}

/** Of two copies of a read the first counts, so sound files lead, and POD5, which records the most. */
function precedence({ plan }: PlannedFile): number {
  return (plan.damage.length > 0 ? 2 : 0) + (plan.format === "pod5" ? 0 : 1);
}

/**
 * Puts files that share a run into one group, so that a run's read ids can be dropped as soon as its group is done. The
 * order of a run's files depends on those files alone.
 */
export function groupByRun(files: PlannedFile[]): PlannedFile[][] {
  const parents = new Map<string, string>();
  const rootOf = (id: string): string => {
    let root = id;
    while (parents.has(root)) root = parents.get(root) as string;
    return root;
  };
  const rootOfFile = ({ plan }: PlannedFile): string => rootOf(plan.runs[0]?.id ?? "");
  for (const file of files) {
    for (const { id } of file.plan.runs) if (rootOf(id) !== rootOfFile(file)) parents.set(rootOf(id), rootOfFile(file));
  }
  const groups = new Map<string, PlannedFile[]>();
  for (const file of files.toSorted(
    (a, b) => precedence(a) - precedence(b) || ascending(a.stamp.realPath, b.stamp.realPath),
  )) {
    if (!groups.get(rootOfFile(file))?.push(file)) groups.set(rootOfFile(file), [file]);
  }
  return [...groups.values()];
}

/** One problem for each kind of damage in a file: the first, and how many followed. */
export function problemsOf(path: string, damage: Damage[], furtherDamage = 0): Problem[] {
  const codes = [...new Set(damage.map(({ code }) => code))];
  return codes.map((code) => {
    const [first, ...rest] = new Set(damage.filter((fault) => fault.code === code).map(({ message }) => message));
    const more = rest.length + (code === (codes.includes("corrupt") ? "corrupt" : codes[0]) ? furtherDamage : 0);
    return { path, code, message: more > 0 ? `${first} (and ${more} more ${more > 1 ? "faults" : "fault"})` : first };
  });
}
