// Rows of numbers under a pair of keys, as `KeyedTable` holds them, but with a fixed room. The tables are emptied into
// the caller's whenever one is full.

const IS_USED: u64 = 1 << 63;
const KEY_BYTES: usize = 8;
const HANDOVER_BYTES: usize = 1 << 18;
const HANDOVER_KEYS = memory.data(1 << 18, 8);
const HANDOVER_VALUES = memory.data(1 << 18, 8);

/** Gives the caller some rows of a table, with two keys and `cells` values each. */
@external("tally", "takeRows")
declare function takeRows(table: TableName, rows: usize, cells: usize, keys: usize, values: usize): void;

/** Set once a table is 60 % full. The rest has room for the rows of any one read. */
export let isAnyTableFull = false;

@unmanaged
export class Table {
  /** Each holds its keys, then its cells. */
  slots: usize;
  slotCount: u32;
  cellBytes: usize;
  /** The addresses of the slots in use. */
  used: usize;
  size: usize;

  /** The cells under two keys, which are zeros if the row is new. `minor` is below 2^31. */
  @inline
  row<Cells>(major: u32, minor: u32): Cells {
    const key = u64(major) | (u64(minor) << 32) | IS_USED;
    // Channels and bins lie side by side, 4,096 for each minor key. Activity's keys, which step by 256, step by 4 here.
    const index = (major + ((minor + (minor >> 6)) << 12)) & (this.slotCount - 1);
    let slot = this.slots + index * (KEY_BYTES + offsetof<Cells>());
    if (load<u64>(slot) != key) slot = this.search(index, key);
    return changetype<Cells>(slot + KEY_BYTES);
  }

  /** Each key has its own step, as neighbouring slots are mostly all in use. */
  search(index: u32, key: u64): usize {
    const step = u32((key * 0x9e3779b97f4a7c15) >> 40) | 1;
    let slot = this.slots + index * (KEY_BYTES + this.cellBytes);
    while (load<u64>(slot) != 0) {
      if (load<u64>(slot) == key) return slot;
      index = (index + step) & (this.slotCount - 1);
      slot = this.slots + index * (KEY_BYTES + this.cellBytes);
    }
    store<u64>(slot, key);
    store<usize>(this.used + 4 * this.size++, slot);
    if (5 * this.size > 3 * this.slotCount) isAnyTableFull = true;
    return slot;
  }

  empty(name: TableName): void {
    for (let from: usize = 0; from < this.size; from += HANDOVER_BYTES / this.cellBytes) {
      const rows = min(this.size - from, HANDOVER_BYTES / this.cellBytes);
      for (let row: usize = 0, target = HANDOVER_VALUES; row < rows; row++) {
        const slot = load<usize>(this.used + 4 * (from + row));
        store<u64>(HANDOVER_KEYS + KEY_BYTES * row, load<u64>(slot) & ~IS_USED);
        store<u64>(slot, 0);
        for (let cell = slot + KEY_BYTES, end = cell + this.cellBytes; cell < end; cell += 8, target += 8) {
          store<u64>(target, load<u64>(cell));
          store<u64>(cell, 0);
        }
      }
      takeRows(name, rows, this.cellBytes / 8, HANDOVER_KEYS, HANDOVER_VALUES);
    }
    this.size = 0;
  }
}

/** Untouched pages cost nothing, so a thread that tallies no reads does not pay for this. */
const TABLE_MEMORY_BYTES = 11 << 20;
const TABLE_MEMORY = memory.data(TABLE_MEMORY_BYTES, 64);
const TABLES = memory.data(TableName.count * offsetof<Table>(), 8);
let tableMemoryUsed: usize = 0;

/** As in ../../tally.ts. */
export const enum TableName {
  totals, pores, activity, timeline, openPore, signalByChannel, signalByBin, reasonsByChannel, reasonsByBin, count,
}

@inline
export function tableNamed(name: TableName): Table {
  return changetype<Table>(TABLES + name * offsetof<Table>());
}

/** `slotCount` is a power of two. */
export function defineTable<Cells>(name: TableName, slotCount: u32): void {
  const table = tableNamed(name);
  table.cellBytes = offsetof<Cells>();
  table.slotCount = slotCount;
  table.slots = TABLE_MEMORY + tableMemoryUsed;
  table.used = table.slots + slotCount * (KEY_BYTES + table.cellBytes);
  tableMemoryUsed = (table.used + 4 * slotCount - TABLE_MEMORY + 63) & ~63;
  if (tableMemoryUsed > usize(TABLE_MEMORY_BYTES)) unreachable();
}

export function emptyTables(): void {
  for (let name = 0; name < TableName.count; name++) tableNamed(name).empty(name);
  isAnyTableFull = false;
}
