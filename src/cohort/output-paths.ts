import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../model/errors.ts";

type Paths = readonly (string | false | undefined)[];

/** With links resolved, if the path exists. */
export function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Refuses an output that would replace an input or another output. */
export function checkOutputs(outputs: Paths, inputs: Paths): void {
  const roles = new Map(inputs.flatMap((path) => (path ? [[realPathOf(path), "an input"]] : [])));
  for (const path of outputs) {
    if (!path || path.startsWith("/dev/")) continue;
    const role = roles.get(realPathOf(path));
    if (role) throw new UsageError(`cannot write ${path}: it is also ${role}`);
    roles.set(realPathOf(path), "another output");
  }
}
