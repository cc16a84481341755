// An object literal is made several times faster, and smaller, than an object whose keys are set one by one. Packed rows
// whose keys are not exactly those of one here are made in that slower way.
import type { ChannelMetrics, SignalFigures } from "../model/raw-metrics.ts";

/** Takes an object's values in the order of its keys. */
export type Maker<Row = unknown> = (from: { value(): unknown }) => Record<keyof Row, unknown>;

const makeChannel: Maker<ChannelMetrics> = (from) => ({
  channel: from.value(),
  x: from.value(),
  y: from.value(),
  reads: from.value(),
  samples: from.value(),
  estimatedBases: from.value(),
  busyShare: from.value(),
  wells: from.value(),
  firstReadSeconds: from.value(),
  lastReadSeconds: from.value(),
  endReasons: from.value(),
  openPorePa: from.value(),
  signal: from.value(),
});

const makeSignal: Maker<SignalFigures> = (from) => ({
  reads: from.value(),
  samples: from.value(),
  meanPa: from.value(),
  sdPa: from.value(),
  minPa: from.value(),
  maxPa: from.value(),
  noisePa: from.value(),
  clippedShare: from.value(),
  flatShare: from.value(),
});

export const KNOWN_SHAPES: { keys: string[]; make: Maker }[] = [makeChannel, makeSignal].map((make) => ({
  keys: Object.keys(make({ value: () => 0 })),
  make,
}));
