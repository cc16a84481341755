import { CodecError } from "./errors.ts";

/** The largest record or signal row, compressed or inflated. */
export const MAX_BLOCK_BYTES = 512 * 2 ** 20;

/** The most samples in one record or signal row. */
export const MAX_CHUNK_SAMPLES = 200_000_000;

function checkCount(count: number, limit: number, unit: string): void {
  if (!Number.isInteger(count) || count < 0) throw new CodecError("corrupt", `${count} is not a number of ${unit}`);
  if (count > limit) {
    throw new CodecError("unsupported", `a block of ${count} ${unit} is over the limit of ${limit} ${unit}`);
  }
}

export function checkBytes(count: number): void {
  checkCount(count, MAX_BLOCK_BYTES, "bytes");
}

export function checkSamples(count: number): void {
  checkCount(count, MAX_CHUNK_SAMPLES, "samples");
}
