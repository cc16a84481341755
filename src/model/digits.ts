// Numbers and ids written straight into bytes: several times faster than making a string of each.

import { POWERS_OF_TEN } from "./numbers.ts";

/** Room for the longest that any function here writes. */
export const MOST_BYTES = 40;

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const SCALE = 1e8;

const packed = (text: string): number => Buffer.from(text.padEnd(4, "\0"), "latin1").readUInt32LE();
const FOUR_DIGITS = new Uint32Array(10_000);
for (let n = 0; n < FOUR_DIGITS.length; n++) {
  FOUR_DIGITS[n] = 0x30303030 | (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
}
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) => packed(byte.toString(16).padStart(2, "0")));

/** Each of these writes at `at`, may spoil a few bytes beyond its text, and returns where the text ends. */
export function putAscii(view: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

function putUnder10000(view: DataView, at: number, value: number): number {
  const length = value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
  view.setUint32(at, FOUR_DIGITS[value] >>> (32 - 8 * length), true);
  return at + length;
}

function putEightDigits(view: DataView, at: number, value: number): number {
  const high = (value / 10_000) | 0;
  view.setUint32(at, FOUR_DIGITS[high], true);
  view.setUint32(at + 4, FOUR_DIGITS[value - 10_000 * high], true);
  return at + 8;
}

function putUnderScale(view: DataView, at: number, value: number): number {
  if (value < 10_000) return putUnder10000(view, at, value);
  const high = (value / 10_000) | 0;
  const end = putUnder10000(view, at, high);
  view.setUint32(end, FOUR_DIGITS[value - 10_000 * high], true);
  return end + 4;
}

/** A finite number that is expected to be whole. Any other is written in full, not rounded. */
export function putInteger(view: DataView, at: number, value: number): number {
  if (!(value >= 0 && value < 1e15 && Math.floor(value) === value)) return putAscii(view, at, String(value));
  if (value < SCALE) return putUnderScale(view, at, value | 0);
  const high = Math.floor(value / SCALE);
  return putEightDigits(view, putUnderScale(view, at, high | 0), (value - high * SCALE) | 0);
}

/** `units` times 10 to the power of `-places`, with just that many decimals, 0 to 7. `units` is whole and not negative. */
export function putDecimal(view: DataView, at: number, units: number, places: number): number {
  if (places === 0) return putInteger(view, at, units);
  const whole = Math.floor(units / POWERS_OF_TEN[places]);
  const point = putInteger(view, at, whole);
  view.setUint8(point, POINT);
  putEightDigits(view, point + 1, ((units - whole * POWERS_OF_TEN[places]) * POWERS_OF_TEN[8 - places]) | 0);
  return point + 1 + places;
}

/** A finite number with eight decimals, a tie going to the even digit. */
export function putFixed(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (size >= 1e15) return putAscii(view, at, value.toExponential());
  let whole = Math.floor(size);
  const scaled = (size - whole) * SCALE;
  let decimals = scaled | 0;
  const rest = scaled - decimals;
  if (rest > 0.5 || (rest === 0.5 && decimals % 2 === 1)) decimals++;
  if (decimals === SCALE) {
    whole++;
    decimals = 0;
  }
  view.setUint8(at, MINUS);
  const point = putInteger(view, value < 0 || Object.is(value, -0) ? at + 1 : at, whole);
  view.setUint8(point, POINT);
  return putEightDigits(view, point + 1, decimals);
}

/** `putFixed` without the zeros at the end, but for one after the point. */
export function putTrimmed(view: DataView, at: number, value: number): number {
  let end = putFixed(view, at, value);
  while (Math.abs(value) < 1e15 && view.getUint8(end - 1) === ZERO && view.getUint8(end - 2) !== POINT) end--;
  return end;
}

/** The 16 bytes at `ids[from]` as a UUID. */
export function putUuid(view: DataView, at: number, ids: Uint8Array, from: number): number {
  let end = at;
  for (let i = 0; i < 16; i += 2) {
    if (i >= 4 && i <= 10) view.setUint8(end++, MINUS);
    view.setUint32(end, HEX_PAIRS[ids[from + i]] | (HEX_PAIRS[ids[from + i + 1]] << 16), true);
    end += 4;
  }
  return end;
}

/** Text as doubles, to be copied eight bytes at a time. No valid UTF-8 spells a NaN, whose bits could change. */
export interface Words {
  words: Float64Array;
  length: number;
}

export function toWords(text: string): Words {
  const length = Buffer.byteLength(text);
  const words = new Float64Array((length + 7) >> 3);
  Buffer.from(words.buffer).write(text);
  return { words, length };
}

export function putWords(view: DataView, at: number, { words, length }: Words): number {
  for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
  return at + length;
}

/** A view with `room` bytes free from `at`: the given one, or a larger copy. */
export function withRoom(view: DataView, at: number, room: number): DataView {
  if (at + room <= view.byteLength) return view;
  const larger = new Uint8Array(2 * (at + room));
  larger.set(new Uint8Array(view.buffer, 0, at));
  return new DataView(larger.buffer);
}
