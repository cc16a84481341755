// By channel and well. The cells are those of `PORES` in src/metrics/pores.ts.
import { Column, cell, isCounted } from "./columns";
import { higher, lower } from "./sums";
import { defineTable, isAnyTableFull, TableName, tableNamed } from "./table";

@unmanaged
class Pore {
  reads: f64;
  samples: f64;
  events: f64;
  firstSeconds: f64;
  lastSeconds: f64;
  openPoreReads: f64;
  openPoreSum: f64;
}
defineTable<Pore>(TableName.pores, 1 << 15);

export function tallyPores(row: usize, reads: usize): usize {
  for (; row < reads && !isAnyTableFull; row++) {
    const channel = cell<u32>(Column.channel, row);
    if (!isCounted(row) || channel == 0) continue;
    const pore = tableNamed(TableName.pores).row<Pore>(channel, cell<u8>(Column.well, row));
    if (pore.reads == 0) {
      pore.firstSeconds = Infinity;
      pore.lastSeconds = -Infinity;
    }
    const samples: f64 = cell<i32>(Column.wholeSamples, row);
    const level = cell<i32>(Column.level, row);
    pore.reads += 1;
    pore.samples += samples;
    pore.events += cell<i32>(Column.wholeEvents, row);
    pore.openPoreReads += i32(level > 0);
    pore.openPoreSum += level;
    if (cell<i32>(Column.endBin, row) < 0) continue;
    const start = cell<f64>(Column.start, row);
    const rate = cell<f64>(Column.sampleRate, row);
    pore.firstSeconds = lower(pore.firstSeconds, start / rate);
    pore.lastSeconds = higher(pore.lastSeconds, (start + samples) / rate);
  }
  return row;
}
