import { FormatError, toInputError } from "../../model/errors.ts";
import { openSource } from "../tables/source.ts";

/** Real ones hold under 2,000. */
const MOST_CHARACTERS = 1 << 20;

/** What MinKNOW's `final_summary_*.txt` says of a run. `null` is not recorded. */
export interface FinalSummary {
  path: string;
  acquisitionId: string | null;
  protocolRunId: string | null;
  /** POD5 files in the run folder. */
  pod5Files: number | null;
  /** POD5 files that MinKNOW had to leave in its fallback folder. */
  pod5FallbackFiles: number;
  outputHashName: string | null;
}

async function readValues(path: string): Promise<Map<string, string>> {
  const source = await openSource(path);
  if (!("text" in source)) throw new FormatError("unsupported", "is a workbook, not MinKNOW's final summary");
  let text = "";
  for await (const piece of source.text) {
    text += piece;
    if (text.length > MOST_CHARACTERS) throw new FormatError("unsupported", "is too long for a final summary");
  }
  if (text.trim() === "") throw new FormatError("empty", "the file is empty");
  const pairs = text.matchAll(/^[ \t\ufeff]*(\w+)[ \t]*=(.*)$/gm);
  return new Map(Array.from(pairs, ([, key, value]) => [key.toLowerCase(), value.trim()]));
}

/** @throws InputError if the file is empty, cut short or unreadable. */
export async function readFinalSummary(path: string): Promise<FinalSummary> {
  try {
    const values = await readValues(path);
    const count = (key: string): number | null => {
      const text = values.get(key);
      if (text === undefined) return null;
      if (!/^\d{1,9}$/.test(text)) throw new FormatError("corrupt", `${key} is "${text.slice(0, 40)}", not a count`);
      return Number(text);
    };
    // The counts come last. Older runs have none for POD5, but all have one for some format.
    if (![...values.keys()].some((key) => key.endsWith("_files_in_final_dest"))) {
      throw new FormatError("truncated", "it has no file counts: the file was cut short, or is no final summary");
    }
    return {
      path,
      acquisitionId: values.get("acquisition_run_id") || null,
      protocolRunId: values.get("protocol_run_id") || null,
      pod5Files: count("pod5_files_in_final_dest"),
      pod5FallbackFiles: count("pod5_files_in_fallback") ?? 0,
      outputHashName: values.get("output_hash_file") || null,
    };
  } catch (error) {
    throw toInputError(path, error);
  }
}
