// Reads by the way they ended. A batch's own labels are given numbers that hold for all batches of a tally.
import { Column, cell, isCounted, setCell } from "./columns";
import { defineTable, isAnyTableFull, TableName, tableNamed } from "./table";

@unmanaged
class ReasonCells {
  reads: f64;
}
defineTable<ReasonCells>(TableName.reasonsByChannel, 1 << 16);
defineTable<ReasonCells>(TableName.reasonsByBin, 1 << 16);

/** Both are by the index that a batch gives a label. */
const REASON_NUMBERS = memory.data(4 << 16, 4);
const REASON_ENDS = memory.data(4 << 16, 4);

export function reasonNumbers(): usize {
  return REASON_NUMBERS;
}

export function tallyEndReasons(row: usize, reads: usize): usize {
  for (; row < reads && !isAnyTableFull; row++) {
    if (!isCounted(row)) continue;
    const reason = load<u32>(4 * usize(cell<u16>(Column.endReason, row)), REASON_NUMBERS);
    const channel = cell<u32>(Column.channel, row);
    if (channel == 0) continue;
    const ofChannel = tableNamed(TableName.reasonsByChannel).row<ReasonCells>(channel, reason);
    ofChannel.reads += 1;
    const endBin = cell<i32>(Column.endBin, row);
    if (endBin < 0) continue;
    const ofBin = tableNamed(TableName.reasonsByBin).row<ReasonCells>(endBin, reason);
    ofBin.reads += 1;
  }
  return row;
}

/** Lists the counted reads' lengths label by label. Returns the address of the place where each label's lengths end. */
export function sortLengthsByReason(reads: usize, labels: usize): usize {
  for (let label: usize = 0; label < labels; label++) store<u32>(4 * label, 0, REASON_ENDS);
  for (let row: usize = 0; row < reads; row++) {
    const end = 4 * usize(cell<u16>(Column.endReason, row));
    store<u32>(end, load<u32>(end, REASON_ENDS) + cell<u8>(Column.isCounted, row), REASON_ENDS);
  }
  for (let label: usize = 0, start: u32 = 0; label < labels; label++) {
    const count = load<u32>(4 * label, REASON_ENDS);
    store<u32>(4 * label, start, REASON_ENDS);
    start += count;
  }
  for (let row: usize = 0; row < reads; row++) {
    if (!isCounted(row)) continue;
    const label: usize = cell<u16>(Column.endReason, row);
    if (label >= labels) unreachable();
    const place = load<u32>(4 * label, REASON_ENDS);
    store<u32>(4 * label, place + 1, REASON_ENDS);
    setCell<i32>(Column.sampleLengths, place, cell<i32>(Column.wholeSamples, row));
    setCell<i32>(Column.eventLengths, place, cell<i32>(Column.wholeEvents, row));
  }
  return REASON_ENDS;
}
