// The columns of the reads that are being tallied. They have memory of their own, so no other call is disturbed.

/** For 16,384 reads. The extra line keeps the columns apart in the processor's cache. */
const COLUMN_BYTES = 8 * 16384 + 64;

/** As in ../../tally.ts, which does not see the last line. */
export const enum Column {
  isCounted, channel, well, endReason, start, samples, events, sampleRate,
  medianBefore, openPoreLevel, calibrationOffset, calibrationScale,
  state, sum, sumSquares, min, max, absSteps, clipped, flat,
  endBin, sampleLengths, eventLengths,
  startBin, wholeSamples, wholeEvents, level, count,
}

const COLUMNS = memory.data(Column.count * COLUMN_BYTES, 64);

@inline
export function columnAddress(column: Column): usize {
  return COLUMNS + column * COLUMN_BYTES;
}

@inline
export function cell<T>(column: Column, row: usize): T {
  return load<T>(columnAddress(column) + row * sizeof<T>());
}

@inline
export function setCell<T>(column: Column, row: usize, value: T): void {
  store<T>(columnAddress(column) + row * sizeof<T>(), value);
}

@inline
export function isCounted(row: usize): bool {
  return cell<u8>(Column.isCounted, row) != 0;
}
