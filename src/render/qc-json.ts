import { inOrder } from "../engine/in-order.ts";
import { threadCount, Workers } from "../engine/workers.ts";
import { packedTable } from "../qc/packed-detail.ts";
import { type PackedRows, rowsAsJson } from "../qc/packed-rows.ts";
import type { QcResult } from "../qc/result.ts";

const LINES_AT_ONCE = 256;
const PART_LENGTH = 1 << 16;

/** Most parts are text, which takes no thread's time. */
const PARTS_PER_TASK = 3;

/** A packed table, which any thread can turn into text. */
interface TableTask {
  rows: PackedRows;
  separator: string;
}

type Part = string | TableTask;

export const tableJson = ({ rows, separator }: TableTask): Uint8Array => rowsAsJson(rows, separator);

/** Lists of channels, bins and the like take a line an entry: readable, at a third of the size. */
function* formatList(list: unknown[], indent: string): Generator<Part> {
  if (list.every((item) => typeof item === "number" || item === null)) {
    yield JSON.stringify(list);
    return;
  }
  const newLine = `\n${indent}  `;
  for (let at = 0; at < list.length; at += LINES_AT_ONCE) {
    const lines = list.slice(at, at + LINES_AT_ONCE).map((item) => JSON.stringify(item));
    yield `${at > 0 ? "," : "["}${newLine}${lines.join(`,${newLine}`)}`;
  }
  yield `\n${indent}]`;
}

function* formatFields(fields: object, indent: string): Generator<Part> {
  const inner = `${indent}  `;
  let count = 0;
  for (const key of Object.keys(fields)) {
    const packed = packedTable(fields, key);
    const item = packed ? null : fields[key as keyof typeof fields];
    if (item === undefined) continue;
    yield `${count > 0 ? "," : "{"}\n${inner}${JSON.stringify(key)}: `;
    count++;
    if (packed) yield* [`[\n${inner}  `, { rows: packed, separator: `,\n${inner}  ` }, `\n${inner}]`];
    else yield* format(item, inner);
  }
  yield count > 0 ? `\n${indent}}` : "{}";
}

function format(value: unknown, indent: string): Iterable<Part> {
  if (typeof value !== "object" || value === null) return [JSON.stringify(value)];
  return Array.isArray(value) ? formatList(value, indent) : formatFields(value, indent);
}

/** `before`, then the value's text, in parts that are worth a write each. */
function* inParts(before: string, value: unknown, indent: string): Generator<Part> {
  let part = before;
  for (const text of format(value, indent)) {
    if (typeof text !== "string") {
      yield* [part, text];
      part = "";
      continue;
    }
    part += text;
    if (part.length < PART_LENGTH) continue;
    yield part;
    part = "";
  }
  if (part !== "") yield part;
}

function* partsOf({ schemaVersion, runs, problems, check }: QcResult & { check?: object }): Generator<Part> {
  yield `{\n  "schemaVersion": ${schemaVersion},\n  "runs": [`;
  for (const [index, run] of runs.entries()) yield* inParts(`${index > 0 ? "," : ""}\n    `, run, "    ");
  yield* inParts(`${runs.length > 0 ? "\n  " : ""}],\n  "problems": `, problems, "  ");
  if (check) yield* inParts(`,\n  "check": `, check, "  ");
  yield "\n}\n";
}

/** The text of `qc.json`, in parts: a cohort's is longer than a string may be, and a run may list a million paths. */
export async function* qcJson(
  result: QcResult & { check?: object },
  options: { threads?: number } = {},
): AsyncGenerator<string | Uint8Array> {
  const workers = new Workers({ worker: "table-json", run: tableJson, tasksPerThread: 2 }, threadCount(options));
  const textOf = async (part: Part): Promise<string | Uint8Array> =>
    typeof part === "string" ? part : workers.run(part);
  try {
    for await (const [, text] of inOrder(partsOf(result), PARTS_PER_TASK * workers.tasksAhead, textOf)) yield text;
  } finally {
    await workers.close();
  }
}
