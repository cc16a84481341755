import { constants, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CodecError, inflateRawPair, inflateZlib, inflateZlibPair } from "../../native-free-vbz/index.ts";
import { contents, mixedBytes, same } from "./reference.ts";

const settings = fc.record({
  level: fc.integer({ min: 0, max: 9 }),
  memLevel: fc.integer({ min: 1, max: 9 }),
  windowBits: fc.integer({ min: 9, max: 15 }),
});

describe("inflateZlib", () => {
  it.each(["Z_DEFAULT_STRATEGY", "Z_FILTERED", "Z_HUFFMAN_ONLY", "Z_RLE", "Z_FIXED"])("undoes zlib's %s", (name) => {
    const property = fc.property(contents, settings, (bytes, options) =>
      same(inflateZlib(deflateSync(bytes, { ...options, strategy: constants[name] })), bytes),
    );
    fc.assert(property, { seed: name.length, numRuns: 30 });
  });

  it("inflates any two streams together", () => {
    const property = fc.property(contents, contents, settings, settings, (a, b, optionsA, optionsB) => {
      const pair = inflateZlibPair(deflateSync(a, optionsA), deflateSync(b, optionsB));
      return same(pair[0], a) && same(pair[1], b);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("inflates bare deflate data of exactly its length", () => {
    const [a, b] = [mixedBytes(1, 60_000), mixedBytes(2, 5000)];
    const [rawA, rawB] = [deflateRawSync(a), deflateRawSync(b)];
    const pair = inflateRawPair(rawA, rawB);
    expect([same(pair[0], a), same(pair[1], b)]).toEqual([true, true]);
    expect(() => inflateRawPair(rawA, rawB.subarray(0, -1))).toThrow(/cut short/);
    expect(() => inflateRawPair(Buffer.concat([rawA, Buffer.alloc(1)]), rawB)).toThrow(/other bytes follow/);
  });

  it("makes room when both outputs far outgrow their inputs", () => {
    const [a, b] = [Buffer.alloc(5e6, "nanopore"), Buffer.alloc(4e6, mixedBytes(1, 999))];
    const pair = inflateZlibPair(deflateSync(a), deflateSync(b));
    expect([same(pair[0], a), same(pair[1], b)]).toEqual([true, true]);
  });

  const text = mixedBytes(5, 3000);
  const good = deflateSync(text);
  const dictionary = Buffer.from("some words said before");

  it.each([
    ["gzip", gzipSync(text), /not in zlib format/],
    ["a wrong checksum", Buffer.concat([good.subarray(0, -4), Buffer.alloc(4)]), /checksum/],
    ["bytes after the end", Buffer.concat([good, Buffer.alloc(1)]), /other bytes follow/],
    ["a dictionary", deflateSync(text, { dictionary }), /dictionary/],
    [
      "a match before the start",
      Buffer.concat([good.subarray(0, 2), deflateRawSync(dictionary, { dictionary }), Buffer.alloc(4)]),
      /before the start/,
    ],
  ])("refuses %s, alone or in a pair", (_, bytes, message) => {
    expect(() => inflateZlib(bytes)).toThrow(message);
    expect(() => inflateZlibPair(bytes, good)).toThrow(CodecError);
    expect(() => inflateZlibPair(good, bytes)).toThrow(CodecError);
  });

  it("says of every truncation that it is cut short", () => {
    for (let size = 0; size < good.length; size++) {
      expect(() => inflateZlib(good.subarray(0, size))).toThrow(/cut short/);
    }
  });
});
