import { Field, LargeBinary, makeData } from "apache-arrow";
import { type Column, columnsOf, extension, setUint64 } from "./columns.ts";

export const SIGNAL_BATCH_ROWS = 100;

export interface SignalRow {
  id: Uint8Array;
  vbz: Uint8Array;
  samples: number;
}

function vbzColumn(): Column<SignalRow> {
  const type = new LargeBinary();
  const offsets = new Uint32Array(2 * (SIGNAL_BATCH_ROWS + 1));
  let data = Buffer.allocUnsafe(1 << 14);
  let used = 0;
  return {
    field: new Field("signal", type, true, extension("minknow.vbz")),
    set(index, { vbz }) {
      if (index === 0) used = 0;
      if (used + vbz.length > data.length) {
        const larger = Buffer.allocUnsafe(2 * (used + vbz.length));
        data.copy(larger, 0, 0, used);
        data = larger;
      }
      data.set(vbz, used);
      used += vbz.length;
      setUint64(offsets, index + 1, used);
    },
    take: (length) => makeData({ type, length, nullCount: 0, valueOffsets: new BigInt64Array(offsets.buffer), data }),
  };
}

export function signalColumns(): Column<SignalRow>[] {
  const { uuid, uint32 } = columnsOf<SignalRow>(SIGNAL_BATCH_ROWS);
  return [uuid("read_id", (row) => row.id), vbzColumn(), uint32("samples", (row) => row.samples)];
}
