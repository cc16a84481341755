import { inflateSync } from "node:zlib";
import { CodecError } from "./errors.ts";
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

function viaNode(bytes: Uint8Array): Uint8Array {
  try {
    return inflateSync(bytes, { maxOutputLength: MAX_BLOCK_BYTES });
  } catch (error) {
    throw new CodecError("corrupt", `the zlib data is damaged (${(error as Error).message})`);
  }
}

/** Inflates one zlib stream. The result is valid until the next `inflate…` or `stagingBuffer` call. */
export function inflateZlib(bytes: Uint8Array): Uint8Array {
  return viaNode(bytes);
}

/** Inflates two zlib streams at once, which is faster. An error does not say which is bad: retry them singly. */
export function inflateZlibPair(a: Uint8Array, b: Uint8Array): [Uint8Array, Uint8Array] {
  return [viaNode(a), viaNode(b)];
}
