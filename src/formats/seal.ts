// The text of a seal, which docs/seal-format.md sets out. Every line that is not a file's digest is a comment to sha256sum.
import { createHash, hash } from "node:crypto";
import { FormatError } from "../model/errors.ts";
import type { RunContent } from "../model/run-content.ts";
import { asBuffer, checkLimit, headOf, readBytes, withFileSource } from "./byte-source.ts";

const VERSION = 1;
const FIRST_LINE = /^\ufeff?# porescope seal (\d+)/;
const READS_HEADING = "# files whose reads are in the run digests";
const OTHERS_HEADING = "# other files";
const RUN_PREFIX = "# run ";
const FILE_LINE = /^(\\?)([0-9a-f]{64}) {2}(.+)$/s;
const LAST_LINE = /^# end ([0-9a-f]{64})\n*$(?!\n)/m;
/** Some three million files. */
const MOST_BYTES = 500e6;
const PART_LENGTH = 1 << 16;

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPES: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };

export interface SealedFile {
  /** From the sealed folder, with `/` between its parts. */
  name: string;
  /** SHA-256 in hex. */
  digest: string;
  /** Whether its reads are in the digests of the runs. */
  hasReads: boolean;
}

/** What is needed to prove a copy once the original is gone. */
export interface Seal {
  files: SealedFile[];
  runs: RunContent[];
}

export const isSealName = (path: string): boolean => /\.seal$/i.test(path);

/** As sha256sum writes it: a leading backslash says that the name has escapes. */
function fileLine({ name, digest }: SealedFile): string {
  const escaped = name.replace(/[\\\n\r]/g, (character) => ESCAPES[character]);
  return `${escaped === name ? "" : "\\"}${digest}  ${escaped}`;
}

function* sealLines(files: Iterable<SealedFile>, runs: readonly RunContent[]): Generator<string> {
  yield `# porescope seal ${VERSION}`;
  for (const run of runs) yield RUN_PREFIX + JSON.stringify(run);
  yield READS_HEADING;
  for (const file of files) if (file.hasReads) yield fileLine(file);
  yield OTHERS_HEADING;
  for (const file of files) if (!file.hasReads) yield fileLine(file);
}

/** The text in parts, as it may list a million files. It goes through them twice. */
export function* sealText({ files, runs }: { files: Iterable<SealedFile>; runs: RunContent[] }): Generator<string> {
  const digest = createHash("sha256");
  let part = "";
  for (const line of sealLines(files, runs)) {
    digest.update(`${line}\n`);
    part += `${line}\n`;
    if (part.length < PART_LENGTH) continue;
    yield part;
    part = "";
  }
  yield `${part}# end ${digest.digest("hex")}\n`;
}

/** The lines that the seal's own digest covers. */
function provenLines(stored: string): string[] {
  // An editor or a mail program may have changed the line ends.
  const text = stored.replace(/^\ufeff/, "").replaceAll("\r\n", "\n");
  const version = Number(FIRST_LINE.exec(text)?.[1]);
  if (version !== VERSION) {
    throw new FormatError("unsupported", `this seal has format ${version}, which needs a later porescope`);
  }
  const end = LAST_LINE.exec(text);
  if (!end) throw new FormatError("truncated", "the seal lacks its last line: it was cut short or added to");
  const body = text.slice(0, end.index);
  if (hash("sha256", body) !== end[1]) throw new FormatError("corrupt", "the seal was damaged or edited");
  return body.split("\n");
}

function parseSeal(text: string): Seal {
  const seal: Seal = { files: [], runs: [] };
  let hasReads = false;
  for (const line of provenLines(text)) {
    const [, isEscaped, digest, name] = FILE_LINE.exec(line) ?? [];
    if (digest) {
      seal.files.push({ name: isEscaped ? name.replace(/\\./g, (code) => UNESCAPES[code]) : name, digest, hasReads });
    } else if (line.startsWith(RUN_PREFIX)) seal.runs.push(JSON.parse(line.slice(RUN_PREFIX.length)));
    else if (line === READS_HEADING || line === OTHERS_HEADING) hasReads = line === READS_HEADING;
  }
  return seal;
}

/** `null` if the file does not begin as a seal does. Throws an `InputError` if it does and is damaged. */
export function readSeal(path: string): Seal | null {
  return withFileSource(path, (source) => {
    if (!FIRST_LINE.test(asBuffer(headOf(source, 64)).toString())) return null;
    checkLimit(source.size, MOST_BYTES, "the seal");
    return parseSeal(asBuffer(readBytes(source, 0, source.size)).toString());
  });
}
