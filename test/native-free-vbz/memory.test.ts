import { deflateSync } from "node:zlib";
import { compress } from "@mongodb-js/zstd";
import { describe, expect, it } from "vitest";
import {
  decodeSignal,
  encodeSvb16,
  inflateZlib,
  inflateZlibPair,
  inflateZstd,
  MAX_BLOCK_BYTES,
  stagingBuffer,
} from "../../native-free-vbz/index.ts";
import { encode, measure, mixedBytes, same, squiggle } from "./reference.ts";

describe("the kernels' memory", () => {
  it("keeps the staging buffer and inflated records while later calls make it grow", async () => {
    const [a, b] = [mixedBytes(1, 50_000), mixedBytes(2, 60_000)];
    const packed = deflateSync(b);
    const staged = stagingBuffer(packed.length);
    staged.set(packed);
    const pair = inflateZlibPair(deflateSync(a), staged);

    const long = new Int16Array(20e6).fill(7);
    const row = await compress(Buffer.from(encodeSvb16(long)));
    expect(same(decodeSignal("vbz", row, long.length), long)).toBe(true);
    expect(measure([["vbz", row, long.length]]).sum).toBe(7 * long.length);
    expect([same(staged, packed), same(pair[0], a), same(pair[1], b)]).toEqual([true, true, true]);
  });

  it("takes an inflated record as the input of the next inflate", async () => {
    const bytes = mixedBytes(3, 90_000);
    expect(same(inflateZstd(inflateZlib(deflateSync(await compress(bytes)))), bytes)).toBe(true);
    const pair = inflateZlibPair(deflateSync(bytes), inflateZstd(await compress(deflateSync(bytes))));
    expect(pair.map((result) => same(result, bytes))).toEqual([true, true]);
  });

  it("hands out copies that later calls leave alone", async () => {
    const samples = squiggle(1, 5000);
    const decoded = decodeSignal("vbz", await encode("vbz", samples), 5000);
    stagingBuffer(1 << 20).fill(0);
    expect(decoded).toEqual(samples);
    expect(decoded.buffer).toBeInstanceOf(ArrayBuffer);
  });

  it("refuses a block over the limit", () => {
    expect(() => stagingBuffer(MAX_BLOCK_BYTES + 1)).toThrow(expect.objectContaining({ code: "unsupported" }));
  });

  it("stops inflating a signal row once it outgrows its samples", () => {
    const runOf128KiB = "02001061";
    const bomb = Buffer.from(`28b52ffd0058${runOf128KiB.repeat(50_000)}`, "hex");
    expect(() => decodeSignal("vbz", bomb, 100)).toThrow(/does not match its number of samples/);
  });
});
