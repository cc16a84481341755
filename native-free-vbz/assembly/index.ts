export { heapStart, reserve } from "./memory";
export { decodeSignal, measureChunk, storedSampleCount } from "./signal/chunk";
export { encodeSvb16, encodeSvbZd } from "./signal/encode";
export { beginRead, endRead } from "./signal/statistics";
export { inflatedAddress, inflatedSize, inflatePair, inflateZlib } from "./zlib/inflate";
export { inflateZstd } from "./zstd/frame";
