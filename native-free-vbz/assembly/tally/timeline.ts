// By time. The cells are those of `TIMELINE` and `ACTIVITY` in src/metrics/.
import { samplesPerBin } from "./bins";
import { Column, cell, isCounted } from "./columns";
import { defineTable, isAnyTableFull, TableName, tableNamed } from "./table";

@unmanaged
class TimelineBin {
  samples: f64;
  endedReads: f64;
  endedSamples: f64;
  endedEvents: f64;
  openPoreReads: f64;
  openPoreSum: f64;
}
// One read can touch every bin of the longest believable run, so there is room for them all.
defineTable<TimelineBin>(TableName.timeline, 1 << 14);

@unmanaged
class Activity {
  bins: f64;
}
defineTable<Activity>(TableName.activity, 1 << 16);

/** Adding this puts a whole number into a double's low bits, which is quicker than converting it. */
const LOW_BITS_OFFSET: f64 = 0x10000000000000;

@inline
function markActivity(row: usize, bin: i32): void {
  const key = u32(cell<u8>(Column.well, row)) | ((bin >> 5) << 8);
  const activity = tableNamed(TableName.activity).row<Activity>(cell<u32>(Column.channel, row), key);
  const bits = reinterpret<u64>(activity.bins + LOW_BITS_OFFSET) | (u64(1) << (bin & 31));
  activity.bins = reinterpret<f64>(bits) - LOW_BITS_OFFSET;
}

@inline
function timelineBin(bin: i32): TimelineBin {
  return tableNamed(TableName.timeline).row<TimelineBin>(bin, 0);
}

/** Counts each read wholly in the bin where it ends. */
export function tallyEndBins(row: usize, reads: usize): usize {
  while (row < reads && !isAnyTableFull) {
    const endBin = cell<i32>(Column.endBin, row);
    if (!isCounted(row) || endBin < 0) {
      row++;
      continue;
    }
    // Files hold reads roughly in the order of their ends, so neighbours are added up before their bin is looked up.
    const first = row;
    let samples: i64 = 0, events: i64 = 0, levels: i64 = 0, readsWithLevel = 0;
    do {
      markActivity(row, endBin);
      samples += cell<i32>(Column.wholeSamples, row);
      events += cell<i32>(Column.wholeEvents, row);
      levels += cell<i32>(Column.level, row);
      readsWithLevel += i32(cell<i32>(Column.level, row) > 0);
    } while (++row < reads && !isAnyTableFull && isCounted(row) && cell<i32>(Column.endBin, row) == endBin);
    const bin = timelineBin(endBin);
    bin.samples += f64(samples);
    bin.endedReads += i32(row - first);
    bin.endedSamples += f64(samples);
    bin.endedEvents += f64(events);
    bin.openPoreReads += readsWithLevel;
    bin.openPoreSum += f64(levels);
  }
  return row;
}

/** Moves the samples that reads had in earlier bins to those. */
export function tallyEarlierBins(row: usize, reads: usize): usize {
  for (; row < reads && !isAnyTableFull; row++) {
    const endBin = cell<i32>(Column.endBin, row);
    const startBin = cell<i32>(Column.startBin, row);
    if (startBin >= endBin || !isCounted(row)) continue;
    const binSamples = samplesPerBin(cell<f64>(Column.sampleRate, row));
    const last = timelineBin(endBin);
    for (let bin = startBin, position = floor(cell<f64>(Column.start, row)); bin < endBin; bin++) {
      const samples = f64(bin + 1) * binSamples - position;
      const earlier = timelineBin(bin);
      earlier.samples += samples;
      last.samples -= samples;
      position += samples;
      markActivity(row, bin);
    }
  }
  return row;
}
