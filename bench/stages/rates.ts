// Decompression alone, ours and native, on the same blocks: an input's first records or signal rows.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateZlib, inflateZlibPair, inflateZstd, stagingBuffer } from "../../native-free-vbz/index.ts";
import { cached, tagOf } from "../inputs.ts";
import type { Settings } from "../job.ts";
import { canRun, run } from "../processes.ts";
import { pythonScript } from "../python.ts";

export type Library = "libzstd" | "libdeflate";

const SAMPLE_BYTES = 16 << 20;
const PASSES = 10;
const ROUNDS = 3;

/** The whole blocks at the start of `bytes`, each of which follows its length as a uint64. */
function splitBlocks(bytes: Uint8Array): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const blocks: Uint8Array[] = [];
  for (let at = 8; at < bytes.length; ) {
    const end = at + Number(view.getBigUint64(at - 8, true));
    if (end <= bytes.length) blocks.push(bytes.subarray(at, end));
    at = end + 8;
  }
  return blocks;
}

function copyBlow5Records(input: string, output: string): void {
  const file = openSync(input, "r");
  const bytes = Buffer.alloc(SAMPLE_BYTES);
  const size = readSync(file, bytes);
  closeSync(file);
  const records = bytes.subarray(68 + bytes.readUInt32LE(64), size);
  const wholeBytes = splitBlocks(records).reduce((sum, block) => sum + 8 + block.length, 0);
  writeFileSync(output, records.subarray(0, wholeBytes));
}

function inflateAll(blocks: Uint8Array[], library: Library): number {
  if (library === "libzstd") return blocks.reduce((sum, block) => sum + inflateZstd(block).length, 0);
  let total = blocks.length % 2 ? inflateZlib(blocks[blocks.length - 1]).length : 0;
  for (let i = 1; i < blocks.length; i += 2) {
    for (const record of inflateZlibPair(blocks[i - 1], blocks[i])) total += record.length;
  }
  return total;
}

/** Bytes out a second in the best pass. The native rate needs a C compiler and both libraries' headers. */
export function inflateRates(
  settings: Settings,
  input: string,
  library: Library,
): { ours: number; native: number | null } {
  const file = cached(settings, `blocks-${tagOf(input)}.bin`, (path) => {
    if (input.endsWith(".pod5")) run(pythonScript(settings, "pod5_rows.py", input, path, SAMPLE_BYTES));
    else copyBlow5Records(input, path);
  });
  const program = join(settings.work, "native");
  const hasNative = canRun("cc", "-O2", join(import.meta.dirname, "native.c"), "-o", program, "-lzstd", "-ldeflate");
  const content = readFileSync(file);
  const staged = stagingBuffer(content.length);
  staged.set(content);
  const blocks = splitBlocks(staged);

  let ours = 0;
  let native = 0;
  for (let round = 0; round < ROUNDS; round++) {
    for (let pass = 0; pass < PASSES; pass++) {
      const start = performance.now();
      ours = Math.max(ours, (1000 * inflateAll(blocks, library)) / (performance.now() - start));
    }
    if (hasNative) native = Math.max(native, Number(run([program, library, file, String(PASSES)])));
  }
  return { ours, native: hasNative ? native : null };
}
