// One chunk of signal in any encoding, decoded whole or straight into the statistics' window.
import { corrupt } from "../errors";
import { copyWide, reserve } from "../memory";
import { decodeFrames } from "../zstd/frame";
import { decodeExZd, exZdSampleCount } from "./ex-zd";
import { addSamples, windowEnd, windowRoom } from "./statistics";
import { decodeSvb16, decodeSvb32, keyBytes, openStream } from "./stream-vbyte";

const enum Encoding { Vbz, SvbZd, ExZd, Int16 }

let nextPlainSample: usize;

export function storedSampleCount(encoding: Encoding, source: usize, size: usize): usize {
  if (encoding == Encoding.ExZd) return exZdSampleCount(source, size);
  if (size < 4) corrupt("the svb-zd signal is cut short");
  const count = load<u32>(source);
  if (count > size || keyBytes(count, 2) + count > size - 4) {
    corrupt("the signal claims more samples than its bytes can hold");
  }
  return count;
}

/** Checks the chunk and readies `decodeNext`. Scratch goes to `free`; returns the address after it. */
function openChunk(encoding: Encoding, source: usize, size: usize, samples: usize, free: usize): usize {
  if (encoding == Encoding.Vbz) {
    // Some writers store no frame for no samples.
    const inflated = size ? decodeFrames(source, size, free, keyBytes(samples, 1) + 2 * samples) : 0;
    openStream(free, inflated, samples, 1);
    return free + inflated;
  }
  if (encoding == Encoding.Int16) {
    if (size != 2 * samples) corrupt("the signal's length does not match its number of samples");
    nextPlainSample = source;
    return free;
  }
  if (storedSampleCount(encoding, source, size) != samples) corrupt("the signal holds another number of samples");
  if (encoding == Encoding.SvbZd) {
    openStream(source + 4, size - 4, samples, 2);
    return free;
  }
  decodeExZd(source, size, samples, free);
  nextPlainSample = free;
  return free + 2 * samples;
}

/** `count` is a multiple of eight unless it ends the chunk. Up to 16 samples too many are written. */
function decodeNext(encoding: Encoding, target: usize, count: usize): void {
  if (encoding == Encoding.Vbz) decodeSvb16(target, count);
  else if (encoding == Encoding.SvbZd) decodeSvb32(target, count);
  else {
    copyWide(target, nextPlainSample, 2 * count);
    nextPlainSample += 2 * count;
  }
}

/** Returns the address of the samples. */
export function decodeSignal(encoding: Encoding, source: usize, size: usize, samples: usize, free: usize): usize {
  const target = (openChunk(encoding, source, size, samples, free) + 31) & ~15;
  reserve(target, 2 * samples);
  decodeNext(encoding, target, samples);
  return target;
}

export function measureChunk(encoding: Encoding, source: usize, size: usize, samples: usize, free: usize): void {
  openChunk(encoding, source, size, samples, free);
  while (samples) {
    const count = min(samples, (windowRoom() + 7) & ~7);
    decodeNext(encoding, windowEnd(), count);
    addSamples(count);
    samples -= count;
  }
}
