import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { allEvents } from "../../src/model/raw-metrics.ts";
import type { RunResult } from "../../src/qc/result.ts";
import { fixture, tempDir } from "./index.ts";

export interface TextRead {
  id: string;
  signal?: number[];
  channel?: number;
  well?: number;
  start?: number;
  events?: number;
  level?: number;
  endReason?: string;
}

/** A SLOW5 file by hand, at 1 kHz unless the header says otherwise, with pA = ADC / 2. */
export function slow5Text(reads: TextRead[], attributes: Record<string, string> = {}) {
  const header = { run_id: "run", sample_frequency: "1000", ...attributes };
  const line = ({ id, signal = [1], channel = 1, well = 1, start = 0, events, level, endReason }: TextRead) =>
    [id, 0, 8192, 0, 4096, header.sample_frequency, signal.length, signal.join(), channel, well, start]
      .concat([events ?? ".", level ?? ".", endReason ?? "."])
      .join("\t");
  return [
    "#slow5_version\t0.2.0",
    "#num_read_groups\t1",
    ...Object.entries(header).map(([name, value]) => `@${name}\t${value}`),
    "#char*\tuint32_t\tdouble\tdouble\tdouble\tdouble\tuint64_t\tint16_t*\tchar*\tuint8_t\tuint64_t\tuint64_t\tdouble\tchar*",
    "#read_id\tread_group\tdigitisation\toffset\trange\tsampling_rate\tlen_raw_signal\traw_signal\tchannel_number" +
      "\tstart_mux\tstart_time\tnum_minknow_events\tmedian_before\tend_reason",
    ...reads.map(line),
    "",
  ].join("\n");
}

/** Saves `content` in a folder of its own, or in the one given. */
export function saved(name: string, content: string | Uint8Array, folder = tempDir()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Compares runs with the totals that fixtures/synthetic.py counted. */
export function expectFixtureTotals(runs: RunResult[], expectedFile: string) {
  const expected = JSON.parse(readFileSync(fixture(expectedFile), "utf8"));
  const found = runs.map(({ acquisitionId, raw }) => ({
    ...raw,
    ...raw?.signal,
    acquisitionId,
    events: raw && allEvents(raw),
    channels: raw?.channels?.map(({ channel }) => channel),
    endReasons: Object.fromEntries(Object.entries(raw?.endReasons ?? {}).map(([label, { reads }]) => [label, reads])),
  }));
  expect(found).toMatchObject(
    expected.map((run) => ({
      ...run,
      meanPa: expect.closeTo(run.meanPa, 4),
      sdPa: expect.closeTo(run.sdPa, 4),
      noisePa: expect.closeTo(run.noisePa, 4),
    })),
  );
}
