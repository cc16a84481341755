import { ROW_KINDS, type SummaryRows } from "../../formats/sequencing-summary/block.ts";
import { isExactTime } from "../../formats/sequencing-summary/sample-rate.ts";
import type { CountedReads } from "../../metrics/read-counter.ts";
import { READ_ID_BYTES } from "../../model/read-id.ts";
import { FIELD_MASKS, fieldCodesOf } from "../read-ids/field-codes.ts";

/** The raw reads behind some rows of a summary; a split read comes once for each part. Partial results store this. */
export interface SummaryListing {
  ids: Uint8Array;
  /** The ids that their 16 bytes do not spell, by position. */
  idTexts: [number, string][];
  /** See `fieldCodesOf`. */
  codes: Uint32Array;
  /** Index into `fileNames`, whose first is empty and stands for no file. */
  files: Uint8Array | Uint32Array;
  fileNames: string[];
  /** Whether the summary has a column for the raw file at all. */
  hasFiles: boolean;
  /** The guess that the samples and starts rest on, if the summary does not show its sample rate. */
  assumedRate: number | null;
}

export function listingOf(
  table: SummaryRows,
  reads: CountedReads,
  runRows: Uint32Array,
  assumedRate: number | null,
): SummaryListing {
  const { kind, parentIds, rawIdTexts, file } = table;
  const rows = runRows.filter((row) => kind[row] !== ROW_KINDS.duplex);
  const ids = new Uint8Array(rows.length * READ_ID_BYTES);
  const codes = fieldCodesOf(reads, rows);
  const files = new (table.files.length <= 256 ? Uint8Array : Uint32Array)(rows.length);
  const idTexts: SummaryListing["idTexts"] = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const rawIds = kind[row] === ROW_KINDS.part ? parentIds : table.ids;
    for (let byte = 0; byte < READ_ID_BYTES; byte++) ids[i * READ_ID_BYTES + byte] = rawIds[row * READ_ID_BYTES + byte];
    if (rawIdTexts.size > 0 && rawIdTexts.has(row)) idTexts.push([i, rawIdTexts.get(row) as string]);
    files[i] = file[row];
    // A part's times are not its parent's.
    const isWhole = kind[row] === ROW_KINDS.wholeRead;
    if (!(isWhole && isExactTime(table.start[row], table.startDecimals[row]))) codes[i] &= ~FIELD_MASKS.start;
    if (!(isWhole && isExactTime(table.duration[row], table.durationDecimals[row]))) codes[i] &= ~FIELD_MASKS.samples;
  }
  return { ids, idTexts, codes, files, fileNames: table.files, hasFiles: table.hasFiles, assumedRate };
}
