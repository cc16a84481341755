// What MinKNOW's names tell of a run that may no longer be there.
import { basename } from "node:path";
import { groupBy } from "../../model/groups.ts";
import { some } from "../../model/words.ts";
import { isRawFolderName, numberHoles } from "./file-names.ts";

/** Date, time, position, flow cell and the start of the protocol run id. */
const RUN_FOLDER = /^\d{8}_\d{4}_[^_]+_[^_]*_[0-9a-f]{8}$/;
/** As in file-names.ts, but with the whole acquisition ids of older runs, and with no date at all. */
const RUN_IDS = /(?<=_)(?!20\d\d[01]\d[0-3]\d[_.])[0-9a-f]{8}(?=(?:[0-9a-f]{32})?[_.])/g;
/** A file's number follows two run ids, or one where the name says pass, fail or skip. A date alone is no id. */
const SERIES = /^(.*_(?:[0-9a-f]{8}|(?:pass|fail|skip)(?:_.+)?)_[0-9a-f]{8})_(\d{1,9})(\.[a-z.]+)$/;
const UNBARCODED_SERIES = /^[^_]+(_(pass|fail))?(_[0-9a-f]{8})+\./;

export const isRunFolderName = (path: string): boolean => RUN_FOLDER.test(basename(path));

/** Whether a folder is named as one that MinKNOW writes reads to. */
export const isOutputFolderName = (path: string): boolean =>
  isRawFolderName(path) || /^(fastq|bam)_(pass|fail)$/.test(basename(path));

/** The first eight digits of each run id in a file's name: the protocol run's, then the acquisition's. */
export const shortRunIdsOf = (path: string): string[] => basename(path).match(RUN_IDS) ?? [];

/** Whether the name is that of one of MinKNOW's numbered files of basecalls. */
export const isSeriesName = (path: string): boolean => SERIES.test(basename(path));

/** The holes in the numbers of basecall files, in words. A barcode may have no file for a quiet period. */
export function basecallNumberHoles(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) => {
    const [, stem, number, extension] = SERIES.exec(basename(path)) ?? [];
    const isWanted = stem && /^\.(fastq(\.gz)?|bam)$/.test(extension) && UNBARCODED_SERIES.test(stem + extension);
    return isWanted ? { pattern: `${stem}_*${extension}`, number: Number(number) } : [];
  });
  // Some of a series may have been unpacked.
  const holes = [...groupBy(files, ({ pattern }) => pattern.replace(/\.gz$/, "")).values()].flatMap((group) => {
    const ranges = numberHoles(
      group.map(({ number }) => number),
      0,
    );
    return ranges.length > 0 ? `${some(ranges, 12)} (${group[0].pattern})` : [];
  });
  return holes.length > 0 ? [`Missing file numbers: ${some(holes.sort(), 4)}.`] : [];
}
