import { FormatError, toInputError } from "../model/errors.ts";
import { type ByteSource, openFileSource, readBytes, startsWith } from "./byte-source.ts";
import { openPod5 } from "./pod5/file.ts";
import type { RawFile } from "./raw-types.ts";
import { FAST5_ADVICE, SIGNATURES, sniff } from "./signatures.ts";
import { openSlow5 } from "./slow5/file.ts";

function refusal(source: ByteSource): FormatError {
  if (source.size === 0) return new FormatError("empty", "the file is empty");
  const head = readBytes(source, 0, Math.min(source.size, 4096));
  if (head.every((byte) => byte === 0)) {
    return new FormatError("corrupt", "the file begins with zeros only, as after a failed copy or a crash");
  }
  if (sniff(head) === "fast5") return new FormatError("unsupported", FAST5_ADVICE);
  if (sniff(head) === "gzip") return new FormatError("unsupported", "the file is gzipped: unpack it first");
  if ([SIGNATURES.pod5, SIGNATURES.blow5, SIGNATURES.slow5].some((signature) => startsWith(signature, head))) {
    return new FormatError("truncated", `the file ends after ${source.size} bytes, inside its signature`);
  }
  return new FormatError("unsupported", "not a POD5, SLOW5 or BLOW5 file: its signature is missing");
}

/** Opens a POD5, SLOW5 or BLOW5 file, told by its content. Throws an `InputError` if no read can be had from it. */
export function openRawFile(path: string): RawFile {
  let source: ReturnType<typeof openFileSource> | undefined;
  try {
    source = openFileSource(path);
    const format = sniff(readBytes(source, 0, Math.min(source.size, 32)));
    if (format === "pod5") return openPod5(source, path);
    if (format === "blow5" || format === "slow5") return openSlow5(source, format);
    throw refusal(source);
  } catch (error) {
    source?.close();
    throw toInputError(path, error);
  }
}
