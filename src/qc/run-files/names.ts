import { basename, extname } from "node:path";
import { some } from "../../model/words.ts";

/** A raw file under MinKNOW's name, `<series>_<number>`, where the series ends in the acquisition id's start. */
export interface NumberedFile {
  /** The name without its extension, which a conversion to BLOW5 keeps. */
  stem: string;
  series: string;
  acquisition: string;
  number: number;
}

export const isRawName = (path: string): boolean => /\.(pod5|blow5|slow5)$/i.test(path);

export const stemOf = (path: string): string => basename(path).replace(/\.\w+$/, "");

export function numberedFile(path: string): NumberedFile | null {
  const [stem, series, acquisition, number] = /^(.*_([0-9a-f]{8}))_(\d{1,9})$/.exec(stemOf(path)) ?? [];
  return stem && isRawName(path) ? { stem, series, acquisition, number: Number(number) } : null;
}

/** The files under MinKNOW's names, each name once however many copies there are. */
export function numberedFiles(paths: readonly string[]): NumberedFile[] {
  const files = paths.map(numberedFile).filter((file) => file !== null);
  return [...new Map(files.map((file) => [file.stem, file])).values()];
}

/**
 * The holes in the numbering, in words; `null` if there is none.
 * The run's file count shows holes at the end too, but only where one series has all the numbers.
 */
export function missingNumbers(paths: readonly string[], fileCount: number | null): string | null {
  const numbersBySeries = new Map<string, number[]>();
  for (const { series, number } of numberedFiles(paths)) {
    if (!numbersBySeries.get(series)?.push(number)) numbersBySeries.set(series, [number]);
  }
  const extension = extname(paths.find(numberedFile) ?? "");
  const holes = [...numbersBySeries].flatMap(([series, numbers]) => {
    const isOnlySeries = numbersBySeries.size === 1 && !/_(pass|fail|skip)_/.test(series);
    const bounds = [-1, ...numbers.sort((a, b) => a - b), isOnlySeries ? (fileCount ?? 0) : 0];
    const ranges = bounds.slice(1).flatMap((next, i) => {
      const [first, last] = [bounds[i] + 1, next - 1];
      return first > last ? [] : [first === last ? String(first) : `${first}-${last}`];
    });
    if (ranges.length === 0) return [];
    const isOne = ranges.length === 1 && !ranges[0].includes("-");
    return [`${some(ranges, 12)} (${series}_${isOne ? ranges[0] : "*"}${extension})`];
  });
  return holes.length > 0 ? `Missing file numbers: ${some(holes.sort(), 4)}.` : null;
}
