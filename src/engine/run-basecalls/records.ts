import type { ReadTags } from "../../formats/basecalls/tags.ts";
import { QV_STEPS } from "../../metrics/basecall-tally.ts";
import type { CallLabels } from "../../metrics/run-basecall-tally.ts";
import { packReadId, READ_ID_BYTES } from "../../model/read-id.ts";
import { type Fingerprints, fingerprintsOf } from "../read-ids/fingerprints.ts";

/** Stands for the Q score of a read that has none. */
export const NO_QV = 0xffffffff;
const CHUNK_READS = 1 << 16;

/** What some basecalls have in common. `runId` is an acquisition's or a protocol run's. */
interface RecordLabels extends CallLabels {
  runId: string | null;
  isDuplex: boolean;
}

/** Basecalls one by one, so that those which two files share can be counted once. Partial results store this. */
export interface BasecallRecords extends RecordLabels {
  fingerprints: Fingerprints;
  lengths: Uint32Array;
  /** In steps. */
  qvs: Uint32Array;
}

interface OpenChunk {
  labels: RecordLabels;
  ids: string[];
  lengths: number[];
  qvs: number[];
}

function close({ labels, ids, lengths, qvs }: OpenChunk): BasecallRecords {
  const packed = new Uint8Array(ids.length * READ_ID_BYTES);
  for (const [row, id] of ids.entries()) {
    const text = Buffer.from(id);
    packReadId(text, 0, text.length, packed, row * READ_ID_BYTES);
  }
  const fingerprints = fingerprintsOf(packed, ids.length);
  return { ...labels, fingerprints, lengths: Uint32Array.from(lengths), qvs: Uint32Array.from(qvs) };
}

/** Takes basecalls from any format. It is a `ReadSink`. */
export class BasecallRecordBuilder {
  readonly wantsIds = true;
  readonly wantsTags = true;
  readonly #open = new Map<string, OpenChunk>();
  readonly #closed: BasecallRecords[] = [];

  add(length: number, qv: number, id: string, _parent: string, tags: Partial<ReadTags> = {}): void {
    const { runId = null, barcode = null, passed = null, duplex } = tags;
    const key = `${runId}\t${barcode}\t${passed}\t${duplex === 1}`;
    const chunk = this.#open.get(key) ?? {
      labels: { runId, barcode, passed, isDuplex: duplex === 1 },
      ids: [],
      lengths: [],
      qvs: [],
    };
    this.#open.set(key, chunk);
    chunk.ids.push(id);
    chunk.lengths.push(length);
    chunk.qvs.push(qv >= 0 ? Math.round(qv * QV_STEPS) : NO_QV);
    if (chunk.ids.length < CHUNK_READS) return;
    this.#closed.push(close(chunk));
    this.#open.delete(key);
  }

  finish(): { basecalls: BasecallRecords[] } {
    return { basecalls: [...this.#closed, ...Array.from(this.#open.values(), close)] };
  }
}
