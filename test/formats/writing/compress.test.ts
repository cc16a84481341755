import { inflateSync } from "node:zlib";
import { decompress } from "@mongodb-js/zstd";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Compressor } from "../../../src/formats/writing/compress.ts";

const compressor = new Compressor(1);

test("reference decoders read short and long inputs back", async () => {
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 3000, size: "max" }), async (bytes) => {
    expect(inflateSync(await compressor.compress("zlib", bytes)).equals(bytes)).toBe(true);
    expect((await decompress(Buffer.from(await compressor.compress("zstd", bytes)))).equals(bytes)).toBe(true);
  });
  await fc.assert(property, { seed: 1, examples: [[new Uint8Array(0)], [new Uint8Array(1023).fill(255)]] });
});

test("a compressed zstd frame states its content size", async () => {
  const frame = Buffer.from(await compressor.compress("zstd", new Uint8Array(70_000)));
  expect(frame[4] >> 6).toBe(2);
  expect(frame.readUInt32LE(6)).toBe(70_000);
});
