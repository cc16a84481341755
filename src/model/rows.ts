import { allocateNew } from "./scratch.ts";

export function allRows(length: number, allocate = allocateNew): Uint32Array {
  const rows = allocate(Uint32Array, length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

/** The rows of each key that has any, in their order. `keys` is by row, and every key is below `keyCount`. */
export function groupRows(
  rows: Uint32Array,
  keys: Uint16Array,
  keyCount: number,
  allocate = allocateNew,
): [key: number, rows: Uint32Array][] {
  const next = allocate(Int32Array, keyCount);
  for (let i = 0; i < rows.length; i++) next[keys[rows[i]]]++;
  const sorted = allocate(Uint32Array, rows.length);
  const groups: [number, Uint32Array][] = [];
  for (let key = 0, start = 0; key < keyCount; key++) {
    const count = next[key];
    if (count > 0) groups.push([key, sorted.subarray(start, start + count)]);
    next[key] = start;
    start += count;
  }
  for (let i = 0; i < rows.length; i++) sorted[next[keys[rows[i]]]++] = rows[i];
  return groups;
}
