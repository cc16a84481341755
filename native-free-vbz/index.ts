// Signal codecs, a scanner of tables and the tallying of reads, with no native addon. Every function is synchronous. The
// codecs take any Uint8Array, and use one that already lies in the kernels' memory without a copy.
export { CodecError } from "./errors.ts";
export { fingerprintIds } from "./fingerprints.ts";
export { inflateRawPair, inflateZlib, inflateZlibPair, inflateZstd, stagingBuffer } from "./inflate.ts";
export { MAX_BLOCK_BYTES, MAX_CHUNK_SAMPLES } from "./limits.ts";
export { kernelMemoryBytes, type ProcessLimits, processLimits, systemFile } from "./process-limits.ts";
export { RowScanner } from "./rows.ts";
export {
  beginRead,
  decodeBareSvb32,
  decodeSignal,
  encodeBareSvb32,
  encodeSvb16,
  encodeSvbZd,
  endRead,
  FLAT_WINDOW,
  measureChunk,
  type SignalEncoding,
  SignalStat,
  storedSampleCount,
} from "./signal.ts";
export { type KernelColumns, type KernelTable, MOST_TALLIED_READS, type RowTaker, tallyKernel } from "./tally.ts";
export { ZSTD_STEP_BYTES, ZstdStream } from "./zstd-stream.ts";
