import { expect, it } from "vitest";
import { Scratch } from "../../src/model/scratch.ts";

it("arrays start as zeros and never overlap, whatever the rounds before them wrote", () => {
  const scratch = new Scratch();
  for (const length of [3, 5, 1, 100, 0, 101, 7]) {
    scratch.release();
    const arrays = [Uint8Array, Float64Array, Uint16Array, Int32Array].map((Type) => scratch.allocate(Type, length));
    for (const [i, array] of arrays.entries()) {
      expect([...array]).toEqual(new Array(length).fill(0));
      array.fill(i + 1);
    }
    expect(arrays.map((array) => [...array])).toEqual([1, 2, 3, 4].map((value) => new Array(length).fill(value)));
  }
});

it("later rounds share one buffer", () => {
  const scratch = new Scratch();
  const [, second, third] = [0, 1, 2].map(() => {
    scratch.release();
    return scratch.allocate(Float64Array, 10).buffer;
  });
  expect(third).toBe(second);
});
