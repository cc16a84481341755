import { instance } from "./instance.ts";

/** As in assembly/fingerprints.ts. */
const MOST_IDS = 4096;
const ID_BYTES = 16;

/** Hashes 16-byte ids to two `words` and a byte of `shards` each. The first word is never 0. */
export function fingerprintIds(ids: Uint8Array, words: Uint32Array, shards: Uint8Array): void {
  const wasm = instance();
  const address = wasm.kernels.fingerprintMemory();
  for (let from = 0; from < shards.length; from += MOST_IDS) {
    const count = Math.min(MOST_IDS, shards.length - from);
    const input = wasm.view(address, ID_BYTES * count);
    input.set(ids.subarray(ID_BYTES * from, ID_BYTES * (from + count)));
    wasm.kernels.fingerprintIds(count);
    words.set(new Uint32Array(input.buffer, address + ID_BYTES * MOST_IDS, 2 * count), 2 * from);
    shards.set(wasm.view(address + (ID_BYTES + 8) * MOST_IDS, count), from);
  }
}
