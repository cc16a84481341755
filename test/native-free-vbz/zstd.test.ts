import { compress, decompress } from "@mongodb-js/zstd";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CodecError, inflateZstd } from "../../native-free-vbz/index.ts";
import { mixWord } from "../../src/model/read-id.ts";
import { contents, mixedBytes, same } from "./reference.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const MAGIC = "28b52ffd";

describe("inflateZstd", () => {
  it.each([-5, 1, 2, 3, 5, 7, 9, 13, 16, 19])("undoes libzstd at level %i", async (level) => {
    const property = fc.asyncProperty(contents, async (bytes) =>
      same(inflateZstd(await compress(bytes, level)), bytes),
    );
    await fc.assert(property, { seed: level, numRuns: level < 10 ? 30 : 10 });
  });

  // With codes of one length, a lane that starts between two of them never falls into step.
  it.each([2, 4, 8, 16, 32, 64, 128, 100])("decodes literals that are spread evenly over %i values", async (values) => {
    for (const length of [300, 1031, 20_002, 131_072]) {
      const bytes = Uint8Array.from({ length }, (_, i) => (mixWord(i + 1) >>> 0) % values);
      expect(same(inflateZstd(await compress(bytes, 1)), bytes)).toBe(true);
    }
  });

  it("decodes literals whose codes are short in one part of a stream and long in another", async () => {
    for (const period of [3000, 16_000, 50_000]) {
      const bytes = Uint8Array.from(
        { length: 120_000 },
        (_, i) => mixWord(i + 1) & (i % period < period / 3 ? 15 : 255),
      );
      expect(same(inflateZstd(await compress(bytes, 1)), bytes)).toBe(true);
    }
  });

  it("joins frames and passes over skippable ones", async () => {
    const [first, second] = [mixedBytes(1, 5000), mixedBytes(2, 7000)];
    const skippable = hex("5a2a4d18 03000000 010203");
    const frames = Buffer.concat([skippable, await compress(first), skippable, await compress(second), skippable]);
    expect(same(inflateZstd(frames), Buffer.concat([first, second]))).toBe(true);
  });

  it.each([
    ["a stated size of one byte", "20 03 190000 616263"],
    ["a stated size of two bytes", "60 0000 030800 61"],
    ["a stated size of four bytes", "a0 03000000 190000 616263"],
    ["a stated size of eight bytes", "c0 00 0300000000000000 190000 616263"],
    ["a dictionary id of zero", "21 00 03 190000 616263"],
    ["a run of literals", "00 00 1d0000 29 61 00"],
    ["constant sequence codes, then repeated ones", "00 00 4c0000 1061620154020200 05 350000 10636401fc05"],
  ])("reads a frame with %s as libzstd does", async (_, frame) => {
    const bytes = hex(MAGIC + frame);
    expect(same(inflateZstd(bytes), await decompress(bytes))).toBe(true);
  });

  it.each([
    ["", /cut short/],
    ["00010203", /not in zstd format/],
    [`${MAGIC} 20 03 190000 616263 00000000`, /other bytes follow/],
    [`${MAGIC} 20 04 190000 616263`, /stated size/],
    [`${MAGIC} c0 00 ffffffffffffff7f 190000 616263`, /stated size/],
    [`${MAGIC} 21 07 03 190000 616263`, /dictionary/],
    [`${MAGIC} 00 00 350000 10636401fc05`, /never given/],
  ])("refuses %s", (frame, message) => {
    expect(() => inflateZstd(hex(frame))).toThrow(message);
  });

  // Made by `zstd --check`.
  it.each([
    [0, "240001000099e9d851"],
    [3, "0458190000436861b74a4518"],
    [43, "0458f50000c04368616e6e656c2031322067617665206120726561642e2001006c32c703a4fd9f"],
    [77, "0458fd0000c04368616e6e656c2031322067617665206120726561642e20010068cf39060a806ccb"],
  ])("verifies the checksum of %i bytes", (length, frame) => {
    const bytes = hex(MAGIC + frame);
    expect(same(inflateZstd(bytes), Buffer.alloc(length, "Channel 12 gave a read. "))).toBe(true);
    bytes[bytes.length - 1] ^= 1;
    expect(() => inflateZstd(bytes)).toThrow(/checksum/);
  });

  it("refuses every truncation", async () => {
    const frame = await compress(mixedBytes(3, 3000));
    for (let size = 0; size < frame.length; size++) {
      expect(() => inflateZstd(frame.subarray(0, size))).toThrow(CodecError);
    }
  });
});
