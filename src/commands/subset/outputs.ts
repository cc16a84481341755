import { setImmediate } from "node:timers/promises";
import type { SignalEncoding } from "../../../native-free-vbz/index.ts";
import { statsOf } from "../../engine/file-stamp.ts";
import type { StageOutput } from "../../engine/output-files.ts";
import { formatNamed, loadWriter, type RawFormat } from "../../formats/registry.ts";
import { MOST_OPEN_SINKS } from "../../formats/writing/file-sink.ts";
import type { RawWriter } from "../../formats/writing/raw-writer.ts";
import type { CopiedRead, Target, TargetContext } from "../../formats/writing/target.ts";
import { appendTo } from "../../model/groups.ts";
import { type CopyJob, type Destination, type Destinations, pathOfPart } from "./jobs.ts";
import type { SignalMemory } from "./signal-memory.ts";
import type { SubsetOutput } from "./types.ts";

/** Reads are written in rounds of about this much signal. */
const ROUND_BYTES = 4 << 20;
/** Where files take turns with descriptors, a round waits for more reads, which share the cost of opening a file. */
const CROWDED_ROUND_BYTES = 32 << 20;
const CROWDED_ROUND_BATCHES = 16;
/** Batches of fewer reads count as a part of one, or files of one read would take a round each. */
const WHOLE_BATCH_READS = 32;

interface OpenOutput {
  written: SubsetOutput;
  writer: RawWriter<CopiedRead>;
  waiting: CopiedRead[];
  mostReads: number;
}

interface OutputContext extends TargetContext {
  memory: SignalMemory;
  destinations: Destinations;
  readsPerFile?: number;
}

const isFull = ({ written, mostReads }: OpenOutput): boolean => written.reads >= mostReads;

/** The files of one job. One round is compressed and written while the next is being read. */
export class OutputWriters {
  readonly memory: SignalMemory;
  readonly #targets: Record<RawFormat, Target>;
  readonly #stage: StageOutput;
  readonly #context: OutputContext;
  /** The file that takes each destination's next read. */
  readonly #open = new Map<Destination, OpenOutput>();
  readonly #unclosed = new Set<OpenOutput>();
  readonly #parts = new Map<Destination, SubsetOutput[]>();
  readonly #busy: OpenOutput[] = [];
  #bytes = 0;
  #batches = 0;
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(targets: Record<RawFormat, Target>, stage: StageOutput, context: OutputContext) {
    this.memory = context.memory;
    this.#context = context;
    this.#targets = targets;
    this.#stage = stage;
  }

  static async of(job: CopyJob, stage: StageOutput, context: OutputContext): Promise<OutputWriters> {
    const targets = {} as Record<RawFormat, Target>;
    for (const format of job.formats) targets[format] = await (await loadWriter(format)).target(job.sources, context);
    const outputs = new OutputWriters(targets, stage, context);
    if (job.singleOutput) outputs.#outputAt(job.singleOutput);
    return outputs;
  }

  get isRoundFull(): boolean {
    return (
      Math.max(this.#bytes, this.memory.fullBytes) >=
      (this.#open.size > MOST_OPEN_SINKS ? CROWDED_ROUND_BYTES : ROUND_BYTES)
    );
  }

  /** Whether all these files take chunks of this encoding as they are. */
  takeAsItIs(destinations: readonly Destination[], encoding: SignalEncoding): boolean {
    for (const { format } of destinations) if (this.#targets[format].encoding !== encoding) return false;
    return true;
  }

  add(read: CopiedRead, destinations: readonly Destination[]): void {
    const samples = read.from.batch.samples[read.row];
    for (const destination of destinations) {
      const output = this.#outputAt(destination);
      if (output.waiting.length === 0) this.#busy.push(output);
      output.waiting.push(read);
      output.written.reads++;
      output.written.samples += samples;
      if (isFull(output)) this.#open.delete(destination);
    }
    this.#bytes += samples * destinations.length;
  }

  /** A waiting read keeps its whole batch in memory, so batches count towards a round too. */
  async endBatch(reads: number): Promise<void> {
    this.#batches += Math.min(1, reads / WHOLE_BATCH_READS);
    if (this.#batches >= (this.#open.size > MOST_OPEN_SINKS ? CROWDED_ROUND_BATCHES : 1)) await this.startRound();
  }

  async startRound(): Promise<void> {
    await this.#writing;
    this.#writing = Promise.all(this.#busy.splice(0).map((output) => this.#write(output))).then(this.memory.retire());
    // A failure is thrown at the next round, not as an unhandled rejection before.
    this.#writing.catch(() => {});
    this.#bytes = this.#batches = 0;
    // Lets the compression start, and Ctrl-C through.
    await setImmediate();
  }

  async finish(): Promise<SubsetOutput[]> {
    await this.startRound();
    await this.#writing;
    for (const { writer } of this.#unclosed) {
      writer.close();
      await setImmediate();
    }
    for (const [{ path }, parts] of this.#parts) {
      const next = pathOfPart(path, parts.length + 1);
      if (statsOf(next)) this.#context.warnings.add("parts of an earlier, longer output are left in place, from", next);
    }
    return [...this.#parts.values()].flat();
  }

  /** Lets go of the files, finished or not. */
  release(): void {
    for (const { writer } of this.#unclosed) writer.abort();
    for (const target of Object.values(this.#targets)) target.close();
  }

  async #write(output: OpenOutput): Promise<void> {
    const isLast = isFull(output);
    await output.writer.write(output.waiting.splice(0));
    if (!isLast) return;
    output.writer.close();
    this.#unclosed.delete(output);
  }

  #outputAt(destination: Destination): OpenOutput {
    const known = this.#open.get(destination);
    if (known) return known;
    const { destinations, readsPerFile } = this.#context;
    const earlier = this.#parts.get(destination)?.length ?? 0;
    const { path, format, runId } = earlier > 0 ? destinations.part(destination, earlier + 1) : destination;
    const output: OpenOutput = {
      written: { path, format, reads: 0, samples: 0 },
      writer: this.#targets[format].open(this.#stage(path), runId),
      waiting: [],
      mostReads: readsPerFile ?? formatNamed(format).readsPerFile ?? Number.POSITIVE_INFINITY,
    };
    appendTo(this.#parts, destination, output.written);
    this.#open.set(destination, output);
    this.#unclosed.add(output);
    return output;
  }
}
