import {
  type Data,
  type DataType,
  Field,
  Int16,
  Map_,
  makeData,
  Schema,
  Struct,
  TimestampMillisecond,
  Uint16,
  Utf8,
} from "apache-arrow";
import type { RunInfo } from "../../../model/run-info.ts";
import type { FileSink } from "../../writing/file-sink.ts";
import { ArrowFile } from "./arrow-file.ts";
import { utf8Data } from "./columns.ts";

interface Column {
  field: Field;
  toData(run: RunInfo): Data;
}

function column(name: string, type: DataType, toData: Column["toData"]): Column {
  return { field: new Field(name, type, true), toData };
}

function text(name: string, get: (run: RunInfo) => string | null): Column {
  return column(name, new Utf8(), (run) => utf8Data([get(run) ?? ""]));
}

function short(name: string, type: Int16 | Uint16, get: (run: RunInfo) => number | null): Column {
  return column(name, type, (run) => makeData({ type, length: 1, data: type.ArrayType.of(get(run) ?? 0) }));
}

function time(name: string, get: (run: RunInfo) => string | null): Column {
  const type = new TimestampMillisecond("UTC");
  const milliseconds = (run: RunInfo): bigint => BigInt(Date.parse(get(run) ?? "") || 0);
  return column(name, type, (run) => makeData({ type, length: 1, data: BigInt64Array.of(milliseconds(run)) }));
}

function tags(name: string, get: (run: RunInfo) => Record<string, string>): Column {
  const entry = new Struct<{ key: Utf8; value: Utf8 }>([
    new Field("key", new Utf8(), false),
    new Field("value", new Utf8(), true),
  ]);
  const type = new Map_(new Field("entries", entry, false));
  return column(name, type, (run) => {
    const children = [utf8Data(Object.keys(get(run))), utf8Data(Object.values(get(run)))];
    const child = makeData({ type: entry, length: children[0].length, nullCount: 0, children });
    return makeData({ type, length: 1, nullCount: 0, valueOffsets: Int32Array.of(0, child.length), child });
  });
}

const COLUMNS = [
  text("acquisition_id", (run) => run.acquisitionId),
  time("acquisition_start_time", (run) => run.acquisitionStartTime),
  short("adc_max", new Int16(), (run) => run.adcMax),
  short("adc_min", new Int16(), (run) => run.adcMin),
  tags("context_tags", (run) => run.contextTags),
  text("experiment_name", (run) => run.experimentName),
  text("flow_cell_id", (run) => run.flowCellId),
  text("flow_cell_product_code", (run) => run.flowCellProductCode),
  text("protocol_name", (run) => run.protocolName),
  text("protocol_run_id", (run) => run.protocolRunId),
  time("protocol_start_time", (run) => run.protocolStartTime),
  text("sample_id", (run) => run.sampleId),
  short("sample_rate", new Uint16(), (run) => run.sampleRate),
  text("sequencing_kit", (run) => run.sequencingKit),
  text("sequencer_position", (run) => run.sequencerPosition),
  text("sequencer_position_type", (run) => run.sequencerPositionType),
  text("software", (run) => run.software),
  text("system_name", (run) => run.systemName),
  text("system_type", (run) => run.systemType),
  tags("tracking_id", (run) => run.trackingId),
];

/** As in ONT's library, each run is a batch of its own. */
export function writeRunTable(runs: Iterable<RunInfo>, sink: FileSink, metadata: Map<string, string>): void {
  const fields = COLUMNS.map(({ field }) => field);
  const file = new ArrowFile(new Schema(fields, metadata), sink);
  for (const run of runs) {
    const columns = COLUMNS.map(({ toData }) => toData(run));
    file.writeColumns(1, columns);
  }
  file.finish();
}
