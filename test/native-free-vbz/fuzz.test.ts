// Damaged input must give a CodecError or the right answer. PORESCOPE_FUZZ_CASES sets the cases for each kernel.
import { constants, deflateRawSync, deflateSync, inflateRawSync } from "node:zlib";
import { compress, decompress } from "@mongodb-js/zstd";
import { describe, expect, it } from "vitest";
import {
  CodecError,
  decodeSignal,
  inflateZlib,
  inflateZlibPair,
  inflateZstd,
  stagingBuffer,
  storedSampleCount,
} from "../../native-free-vbz/index.ts";
import { ENCODINGS, encode, measure, mixedBytes, plainStatistics, randomSource, same, squiggle } from "./reference.ts";

const CASES = Number(process.env.PORESCOPE_FUZZ_CASES ?? 600);
const SEEDS = Array.from({ length: 60 }, (_, seed) => seed);
const sizeFor = (seed) => (seed === 59 ? 150_000 : [30, 300, 3000, 9000][seed % 4]);

function mutate(original, random) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random(3); edits > 0 && bytes.length > 0; edits--) {
    // Headers and tables stand at the start, and zstd's sequences at the end.
    const near = random(Math.min(bytes.length, 64));
    const at = [near, bytes.length - 1 - near, random(bytes.length)][random(3)];
    const kind = random(10);
    if (kind < 5) bytes[at] ^= 1 << random(8);
    else if (kind < 7) bytes[at] = random(256);
    else if (kind < 8) bytes.fill(random(2) * 255, at, Math.min(bytes.length, at + 1 + random(8)));
    else if (kind < 9) bytes = bytes.subarray(0, at);
    else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(random(bytes.length))]);
  }
  return bytes;
}

/** Stages `bytes` between two guards, and returns what `decode` makes of them, or null for a CodecError. */
function attempt(bytes, decode) {
  const guarded = Buffer.concat([Buffer.alloc(64, 0xa5), bytes, Buffer.alloc(64, 0xa5)]);
  const staged = stagingBuffer(guarded.length);
  staged.set(guarded);
  try {
    return decode(staged.subarray(64, -64));
  } catch (error) {
    if (error instanceof CodecError) return null;
    throw error;
  } finally {
    expect(same(staged, guarded)).toBe(true);
  }
}

/** Runs `check`, which tells whether the input was accepted, and makes sure that both outcomes occurred. */
async function fuzz(originals, check) {
  const random = randomSource(originals[0].length);
  let accepted = 0;
  for (let i = 0; i < CASES; i++) {
    const seed = random(originals.length);
    if (await check(mutate(originals[seed], random), seed)) accepted++;
  }
  expect(accepted).toBeGreaterThan(0);
  expect(accepted).toBeLessThan(CASES);
}

/** Wraps deflate data with the checksum of what zlib makes of it, so that no error can hide behind the checksum. */
function wrap(deflated) {
  const header = Buffer.of(0x78, 0x9c);
  try {
    const { buffer, engine } = inflateRawSync(deflated, { info: true });
    const checksum = deflateSync(buffer, { level: 0 }).subarray(-4);
    return { expected: buffer, stream: Buffer.concat([header, deflated.subarray(0, engine.bytesWritten), checksum]) };
  } catch {
    return { expected: null, stream: Buffer.concat([header, deflated]) };
  }
}

describe("mutated input", { timeout: 120_000 + 20 * CASES }, () => {
  it("to zstd is refused or read as libzstd reads it", async () => {
    const frames = await Promise.all(SEEDS.map((seed) => compress(mixedBytes(seed, sizeFor(seed)), 1 + (seed % 19))));
    await fuzz(frames, async (bytes) => {
      const ours = attempt(bytes, inflateZstd);
      const theirs = ours && (await decompress(bytes).catch(() => null));
      if (theirs) expect(same(ours, theirs)).toBe(true);
      return ours;
    });
  });

  it("to zlib is refused or read exactly as zlib does, alone and in pairs", async () => {
    const strategy = (seed) => (seed % 7 ? constants.Z_DEFAULT_STRATEGY : constants.Z_FIXED);
    const options = (seed) => ({ level: seed % 10, memLevel: 1 + (seed % 9), strategy: strategy(seed) });
    const partner = mixedBytes(7, 4000);
    const packedPartner = deflateSync(partner);
    await fuzz(
      SEEDS.map((seed) => deflateRawSync(mixedBytes(seed, sizeFor(seed)), options(seed))),
      (deflated) => {
        const { expected, stream } = wrap(deflated);
        const paired = ([ours, other]) => (same(other, partner) ? ours : Buffer.from("the partner was harmed"));
        for (const inflate of [
          inflateZlib,
          (bytes) => paired(inflateZlibPair(bytes, packedPartner)),
          (bytes) => paired(inflateZlibPair(packedPartner, bytes).reverse()),
        ]) {
          const ours = attempt(stream, inflate);
          expect(expected ? ours && same(ours, expected) : ours === null).toBe(true);
        }
        return expected;
      },
    );
  });

  it.each(ENCODINGS)("to %s is refused, or decoded and measured alike", async (encoding) => {
    const signals = SEEDS.map((seed) => squiggle(seed, [2, 9, 100, 2500][seed % 4], [200, 32768, 30][seed % 3]));
    const blocks = await Promise.all(signals.map((samples) => encode(encoding, samples)));
    await fuzz(blocks, (bytes, seed) => {
      const count = (block) => (encoding.endsWith("zd") ? storedSampleCount(encoding, block) : signals[seed].length);
      const samples = attempt(bytes, (block) => decodeSignal(encoding, block, count(block)));
      const figures = attempt(bytes, (block) => measure([[encoding, block, count(block)]], 400, 600, 50));
      expect(figures).toEqual(samples && plainStatistics(samples, 400, 600, 50));
      return samples;
    });
  });
});
