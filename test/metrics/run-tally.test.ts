import fc from "fast-check";
import { expect, it } from "vitest";
import { endBinsOf } from "../../src/metrics/read-counter.ts";
import { RunTally, TALLY_TABLES } from "../../src/metrics/run-tally.ts";
import { mixWord } from "../../src/model/read-id.ts";

const RATE = 1000;
const BIN = 600 * RATE;
const LABELS = Array.from({ length: 40 }, (_, i) => `reason ${i}`);

function randomReads(seed: number, count: number, { channels = 3000, longest = 5000, bins = 500 } = {}) {
  let state = mixWord(seed + 1);
  const below = (limit: number) => (mixWord(state++) >>> 0) % limit;
  return Array.from({ length: count }, () => ({
    channel: below(channels + 1),
    well: below(5),
    start: below(20) === 0 ? Number.NaN : below(bins) * BIN + below(BIN),
    samples: below(longest),
    events: below(10) === 0 ? Number.NaN : below(900),
    level: below(4) === 0 ? 0 : 150 + below(100),
    label: LABELS[below(1 + below(LABELS.length))],
  }));
}

type Read = ReturnType<typeof randomReads>[number];

function batchOf(reads: Read[]) {
  const column = (name: keyof Read) => reads.map((read) => read[name] as number);
  const endReasonLabels = [...new Set(reads.map(({ label }) => label))];
  return {
    length: reads.length,
    channel: Uint32Array.from(column("channel")),
    well: Uint8Array.from(column("well")),
    start: Float64Array.from(column("start")),
    samples: Float64Array.from(column("samples")),
    events: Float64Array.from(column("events")),
    medianBefore: Float64Array.from(column("level")),
    sampleRate: new Float64Array(reads.length).fill(RATE),
    endReasonLabels,
    endReason: Uint16Array.from(reads, ({ label }) => endReasonLabels.indexOf(label)),
  };
}

const lastBin = ({ channel, start, samples }: Read) =>
  channel > 0 && start >= 0 ? Math.floor((start + Math.max(samples - 1, 0)) / BIN) : -1;

/** Every sum of a tally that is not 0, worked out read by read. */
function expectedSums(reads: Read[]) {
  const sums = new Map<string, number>();
  const add = (key: string, value: number) => value && sums.set(key, (sums.get(key) ?? 0) + value);
  for (const read of reads) {
    const { channel, well, start, samples, label, level } = read;
    const events = read.events || 0;
    const addAll = (row: string, values: object) => {
      for (const [name, value] of Object.entries(values)) add(`${row} ${name}`, Number(value));
    };
    const openPore = { openPoreReads: level > 0, openPoreSum: 1000 * level };
    const bin = lastBin(read);
    addAll("totals 0 0", { reads: 1, samples, events, samplesWithEvents: events && samples, untimedReads: bin < 0 });
    add("totals 0 0 badCalibrationReads", 1);
    addAll("openPore 0 0", { reads: level > 0, sum: 1000 * level });
    addAll(label, { [`sampleLengths ${samples}`]: 1, [`eventLengths ${events}`]: 1 });
    if (channel === 0) continue;
    addAll(`pores ${channel} ${well}`, { reads: 1, samples, events, ...openPore });
    add(`${label} byChannel ${channel}`, 1);
    if (bin < 0) continue;
    add(`${label} byBin ${bin}`, 1);
    addAll(`timeline ${bin} 0`, { endedReads: 1, endedSamples: samples, endedEvents: events, ...openPore });
    for (let each = Math.floor(start / BIN); each <= bin; each++) {
      add(`timeline ${each} 0 samples`, Math.min(start + samples, (each + 1) * BIN) - Math.max(start, each * BIN));
      sums.set(`active ${channel} ${well} ${each}`, 1);
    }
  }
  return sums;
}

function sumsIn(tally: RunTally) {
  const sums = new Map<string, number>();
  const set = (key: string, value: number) => value && sums.set(key, value);
  const { tables, endReasons } = tally.toData();
  for (const [name, { keys, values }] of Object.entries(tables)) {
    const { columns } = TALLY_TABLES[name];
    for (let row = 0; 2 * row < keys.length; row++) {
      const [major, minor] = [keys[2 * row], keys[2 * row + 1]];
      for (const [column, combine] of Object.entries(columns.combines)) {
        const value = values[row * columns.cells.length + columns[column]];
        if (combine === "sum") set(`${name} ${major} ${minor} ${column}`, value);
        for (let bit = 0; combine === "or" && bit < 32; bit++) {
          if ((value >>> bit) & 1) set(`active ${major} ${minor & 255} ${32 * (minor >> 8) + bit}`, 1);
        }
      }
    }
  }
  for (const [label, reason] of endReasons) {
    for (const table of ["byChannel", "byBin"]) {
      for (const [row, reads] of reason[table].values.entries())
        set(`${label} ${table} ${reason[table].keys[2 * row]}`, reads);
    }
    for (const unit of ["sampleLengths", "eventLengths"]) {
      for (let i = 0; i < reason[unit].length; i += 2) set(`${label} ${unit} ${reason[unit][i]}`, reason[unit][i + 1]);
    }
  }
  return sums;
}

function expectTallyOf(tally: RunTally, reads: Read[]) {
  const [found, expected] = [sumsIn(tally), expectedSums(reads)];
  expect([...expected].filter(([key, value]) => found.get(key) !== value).slice(0, 5)).toEqual([]);
  expect(found.size).toBe(expected.size);
}

it("keeps the reads of tallies apart that take turns, and counts only the rows that it is given", () => {
  const turn = fc.record({ tally: fc.nat(2), seed: fc.nat(), count: fc.nat(60), every: fc.nat(3) });
  const property = fc.property(fc.array(turn), (turns) => {
    const tallies = [0, 1, 2].map(() => ({ tally: new RunTally(), reads: [] as Read[] }));
    for (const { tally, seed, count, every } of turns) {
      const reads = randomReads(seed, count, { channels: 9, bins: 40, longest: 3 * BIN });
      const batch = batchOf(reads);
      const rows = every ? Uint32Array.from(reads.keys()).filter((row) => (row + seed) % every === 0) : undefined;
      tallies[tally].tally.add(batch, rows);
      tallies[tally].reads.push(...(rows ? Array.from(rows, (row) => reads[row]) : reads));
      if (seed % 2) expect([...endBinsOf(batch)]).toEqual(reads.map(lastBin));
    }
    for (const { tally, reads } of tallies) expectTallyOf(tally, reads);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

it.each([
  ["more channels than any flow cell has", randomReads(1, 45_000, { channels: 2 ** 32 - 2, bins: 8000 })],
  ["reads that last for weeks", randomReads(2, 60, { longest: 2e9 })],
])("loses nothing of %s, whatever room the kernel's tables have", (_, reads) => {
  const tally = new RunTally();
  const rows = Uint32Array.from(reads.keys()).filter((row) => row % 50 !== 0);
  tally.add(batchOf(reads), rows);
  expectTallyOf(
    tally,
    Array.from(rows, (row) => reads[row]),
  );
});
