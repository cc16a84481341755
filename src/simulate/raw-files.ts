import { join } from "node:path";
import { type AuxiliaryColumn, Blow5Writer } from "../formats/slow5/write/blow5-writer.ts";
import { runAttributes } from "../formats/slow5/write/run-attributes.ts";
import { POD5_END_REASONS } from "../formats/writing/end-reasons.ts";
import type { RawWriter } from "../formats/writing/raw-writer.ts";
import type { StageOutput } from "../system/output-files.ts";
import { SAMPLE_RATE } from "./devices.ts";
import type { RunPlan } from "./plan.ts";
import { uuidText } from "./random.ts";
import type { SimulatedRead } from "./reads.ts";
import type { TruthCounter } from "./truth.ts";

const BATCH_READS = 500;
const BATCH_SAMPLES = 1 << 22;

/** One raw file of a simulated run. */
export interface SimulatedFile {
  path: string;
  reads: number;
  samples: number;
}

const BLOW5_COLUMNS: AuxiliaryColumn<SimulatedRead>[] = [
  { name: "channel_number", type: "char*", value: (read) => String(read.channel) },
  { name: "median_before", type: "double", value: (read) => read.medianBefore },
  { name: "read_number", type: "int32_t", value: (read) => read.readNumber },
  { name: "start_mux", type: "uint8_t", value: (read) => read.well },
  { name: "start_time", type: "uint64_t", value: (read) => read.start },
  { name: "end_reason", type: `enum{${POD5_END_REASONS.join(",")}}`, value: (read) => read.endReason },
  { name: "num_minknow_events", type: "uint64_t", value: (read) => read.events },
  { name: "open_pore_level", type: "float", value: (read) => read.openPoreLevel },
];

async function writerFor(plan: RunPlan): Promise<(path: string) => RawWriter<SimulatedRead>> {
  if (plan.settings.format === "pod5") {
    const { Pod5Writer } = await import("../formats/pod5/write/pod5-writer.ts");
    const random = plan.random("files");
    return (path) => new Pod5Writer(path, { fileId: uuidText(random.uuid()) });
  }
  const digitisation = plan.device.adcMax - plan.device.adcMin + 1;
  return (path) =>
    new Blow5Writer(path, {
      readGroups: [runAttributes(plan.info)],
      auxiliary: BLOW5_COLUMNS,
      record: (read) => ({
        id: uuidText(read.id),
        readGroup: 0,
        digitisation,
        offset: read.calibrationOffset,
        range: read.calibrationScale * digitisation,
        sampleRate: SAMPLE_RATE,
        signal: read.signal,
      }),
    });
}

/** Cuts the reads into batches that lie within one file. A file's reads share a `key`. */
function* batches(plan: RunPlan, reads: Iterable<SimulatedRead>): Generator<{ key: number; reads: SimulatedRead[] }> {
  const { files } = plan.settings;
  let batch = { key: -1, reads: [] as SimulatedRead[] };
  let samples = 0;
  let index = 0;
  for (const read of reads) {
    const hours = (read.start + read.signal.length) / SAMPLE_RATE / 3600;
    const key = Math.floor(files ? (index++ * files) / plan.reads : hours);
    if (key !== batch.key || batch.reads.length === BATCH_READS || samples >= BATCH_SAMPLES) {
      if (batch.reads.length > 0) yield batch;
      batch = { key, reads: [] };
      samples = 0;
    }
    batch.reads.push(read);
    samples += read.signal.length;
  }
  yield batch;
}

/** Writes the reads into numbered files, and counts them on the way. */
export async function writeRawFiles(
  plan: RunPlan,
  reads: Iterable<SimulatedRead>,
  truth: TruthCounter,
  stage: StageOutput,
): Promise<SimulatedFile[]> {
  const { format } = plan.settings;
  const createWriter = await writerFor(plan);
  const files: SimulatedFile[] = [];
  let open: { key: number; file: SimulatedFile; writer: RawWriter<SimulatedRead> } | undefined;
  try {
    for (const batch of batches(plan, reads)) {
      if (batch.key !== open?.key) {
        open?.writer.close();
        const path = join(plan.folder, format, `${plan.idSuffix}_${files.length}.${format}`);
        open = { key: batch.key, file: { path, reads: 0, samples: 0 }, writer: createWriter(stage(path)) };
        files.push(open.file);
      }
      for (const read of batch.reads) {
        truth.add(read);
        open.file.reads++;
        open.file.samples += read.signal.length;
      }
      await open.writer.write(batch.reads);
      // Short reads are written without ever waiting, which would keep Ctrl-C from being heard.
      await new Promise(setImmediate);
    }
    open?.writer.close();
  } finally {
    open?.writer.abort();
  }
  return files;
}
