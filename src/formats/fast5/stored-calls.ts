import { FormatError } from "../../model/errors.ts";
import { STORED_BASECALLS, type StoredCalls, type StrandCalls } from "../../model/read-batch.ts";
import { type ErrorTable, errorTable, readQv, sumErrors } from "../basecalls/record.ts";
import type { Hdf5Object } from "../hdf5/object.ts";
import { attributeText } from "./attribute-values.ts";

const STRAND_GROUPS = { template: "BaseCalled_template", complement: "BaseCalled_complement", twoD: "BaseCalled_2D" };
const BASECALL_GROUP = /^Basecall_(?:RNN_)?[12]D_(\d+)$/;
const LINE_FEED = 0x0a;

let errors: ErrorTable | undefined;

export function createStoredCalls(length: number): StoredCalls {
  const missing = (): Float64Array => new Float64Array(length).fill(Number.NaN);
  const strand = (): StrandCalls => ({ length: missing(), qv: missing() });
  return { template: strand(), complement: strand(), twoD: strand(), basecallers: new Array(length).fill(null) };
}

/** The one FASTQ record of a strand. A basecaller that gave up leaves none, or an empty string. */
function measureRecord(text: Buffer, calls: StrandCalls, row: number): void {
  if (text.length === 0 || text[0] === 0) return;
  const bases = text.indexOf(LINE_FEED) + 1;
  const plus = text.indexOf(LINE_FEED, bases) + 1;
  const qualities = text.indexOf(LINE_FEED, plus) + 1;
  const length = plus - 1 - bases;
  const end = qualities + length;
  const isWhole = bases > 0 && qualities > plus && text[plus] === 0x2b && end <= text.length && !(text[end] > 0x20);
  errors ??= errorTable(33, 126);
  const sum = isWhole ? sumErrors(text, qualities, end, errors) : Number.NaN;
  if (Number.isNaN(sum)) throw new FormatError("corrupt", "they are not one FASTQ record");
  calls.length[row] = length;
  calls.qv[row] = readQv(sum, length);
}

function basecallerOf(basecall: Hdf5Object): StoredCalls["basecallers"][number] {
  const text = (name: string): string => attributeText(basecall.attributes().get(name));
  return { name: text("name"), version: text("version") || text("dragonet version"), time: text("time_stamp") };
}

/** Fills in a read's row from its `Analyses`. Of several basecalls of a strand, the latest counts. */
export function readStoredCalls(analyses: Hdf5Object, calls: StoredCalls, row: number): void {
  const numberOf = ({ name }: { name: string }): number => Number(BASECALL_GROUP.exec(name)?.[1] ?? -1);
  const links = analyses.links().filter((link) => numberOf(link) >= 0);
  for (const link of links.sort((a, b) => numberOf(b) - numberOf(a))) {
    const basecall = analyses.follow(link);
    calls.basecallers[row] ??= basecallerOf(basecall);
    for (const [strand, name] of Object.entries(STRAND_GROUPS) as [keyof typeof STRAND_GROUPS, string][]) {
      const fastq = Number.isNaN(calls[strand].length[row]) && basecall.child(name)?.child("Fastq");
      if (fastq) measureRecord(fastq.textBytes(), calls[strand], row);
    }
  }
}

/** What a read's `Analyses` hold: basecalls, and other analyses by the names of their groups. */
export function partsOfAnalyses(analyses: Hdf5Object): string[] {
  return analyses.links().map((link) => {
    const group = analyses.follow(link);
    const strands = group.links().filter(({ name }) => name.startsWith("BaseCalled_"));
    return strands.some((strand) => group.follow(strand).link("Fastq")) ? STORED_BASECALLS : `Analyses/${link.name}`;
  });
}
