import { instance } from "./instance.ts";
import { checkBytes, MAX_BLOCK_BYTES } from "./limits.ts";

/** Room in the kernels' memory to read a file into. It stays valid, with its content, until the next call of this. */
export function stagingBuffer(byteLength: number): Uint8Array {
  checkBytes(byteLength);
  return instance().stage(byteLength);
}

/** Inflates one or more zstd frames. The result is valid until the next `inflate…` or `stagingBuffer` call. */
export function inflateZstd(bytes: Uint8Array): Uint8Array {
  checkBytes(bytes.length);
  const wasm = instance().beginInflate();
  const source = wasm.place(bytes);
  return wasm.keep(wasm.free, wasm.kernels.inflateZstd(source, bytes.length, wasm.free, MAX_BLOCK_BYTES));
}

function zlibResult(index: 0 | 1): Uint8Array {
  const wasm = instance();
  return wasm.keep(wasm.kernels.inflatedAddress(index) >>> 0, wasm.kernels.inflatedSize(index));
}

/** Inflates one zlib stream. The result is valid until the next `inflate…` or `stagingBuffer` call. */
export function inflateZlib(bytes: Uint8Array): Uint8Array {
  checkBytes(bytes.length);
  const wasm = instance().beginInflate();
  const source = wasm.place(bytes);
  wasm.kernels.inflateZlib(source, bytes.length, wasm.free, MAX_BLOCK_BYTES);
  return zlibResult(0);
}

function inflatePair(isWrapped: boolean, a: Uint8Array, b: Uint8Array): [Uint8Array, Uint8Array] {
  checkBytes(Math.max(a.length, b.length));
  const wasm = instance().beginInflate();
  wasm.protect(b);
  const sourceA = wasm.place(a);
  const sourceB = wasm.place(b);
  wasm.kernels.inflatePair(isWrapped, sourceA, a.length, sourceB, b.length, wasm.free, MAX_BLOCK_BYTES);
  return [zlibResult(0), zlibResult(1)];
}

/** Inflates two zlib streams at once, which is faster. An error does not say which is bad: retry them singly. */
export function inflateZlibPair(a: Uint8Array, b: Uint8Array): [Uint8Array, Uint8Array] {
  return inflatePair(true, a, b);
}

/** The same for bare deflate data, as inside gzip. It has no checksum: the caller must verify the container's. */
export function inflateRawPair(a: Uint8Array, b: Uint8Array): [Uint8Array, Uint8Array] {
  return inflatePair(false, a, b);
}
