import { startsWith } from "./byte-source.ts";

const latin1 = (text: string): Uint8Array => Buffer.from(text, "latin1");

/** The first bytes of each kind of file that we tell apart. */
export const SIGNATURES = {
  pod5: latin1("\x8bPOD\r\n\x1a\n"),
  blow5: latin1("BLOW5\x01"),
  slow5: latin1("#slow5_version"),
  fast5: latin1("\x89HDF\r\n\x1a\n"),
  partial: latin1("\x89PSCOPE\n"),
  gzip: latin1("\x1f\x8b"),
};

export type FileKind = keyof typeof SIGNATURES;

const BYTE_ORDER_MARK = latin1("\xef\xbb\xbf");

/** The kind of file that begins with `head`. */
export function sniff(head: Uint8Array): FileKind | null {
  if (startsWith(head, BYTE_ORDER_MARK)) return startsWith(head, SIGNATURES.slow5, 3) ? "slow5" : null;
  return (Object.keys(SIGNATURES) as FileKind[]).find((kind) => startsWith(head, SIGNATURES[kind])) ?? null;
}

export const FAST5_ADVICE =
  "this is FAST5, which porescope does not read: convert it with `pod5 convert fast5` or `slow5tools f2s`";
