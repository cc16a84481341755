import { FormatError } from "../../model/errors.ts";
import type { SignalMode } from "../../model/raw-metrics.ts";
import type { RunInfo } from "../../model/run-info.ts";
import { counted } from "../../model/words.ts";
import type { FileSource } from "../byte-source.ts";
import { type Damage, toDamage } from "../damage.ts";
import type { Hdf5Bytes } from "../hdf5/bytes.ts";
import { type Hdf5Object, openHdf5 } from "../hdf5/object.ts";
import { edgesAt, type RangeEdges } from "../ranges.ts";
import type { FileLayout, RawBatch, RawFile, RawFilePlan, ReadOptions } from "../raw-types.ts";
import { bytesToDecode, signalChooser, taskCount } from "../sampling.ts";
import { attributeText } from "./attribute-values.ts";
import { type BatchRead, batchOfReads } from "./batch.ts";
import { type Fast5Kind, listReads, READ_GROUP_PREFIX, type ReadListing } from "./layouts.ts";
import { compressionOf, idOfRead, openRead } from "./read.ts";
import { Fast5Runs } from "./runs.ts";

/** A read in a batch holds on to the pages that its structures lie in. */
const BATCH_READS = 64;
/** Parsing a read's groups costs about as much as decoding this many bytes of signal. */
const READ_COST_BYTES = 8192;

/** A batch of shorter reads fits in the pages that are kept. */
const SHORT_READ_BYTES = 128 << 10;

const REMARKS: Partial<Record<Fast5Kind, string>> = {
  bulk: "a bulk FAST5 file holds whole channels' traces and no reads",
  "events only": "a read that was stored as events has no raw signal, and is not counted as a raw read",
};

class Fast5File implements Omit<RawFile, "format"> {
  readonly size: number;
  readonly damage: Damage[] = [];
  readonly close: () => void;
  readonly #path: string;
  readonly #bytes: Hdf5Bytes;
  readonly #root: Hdf5Object;
  readonly #listing: ReadListing;
  #runs: Fast5Runs | undefined;
  #layout: FileLayout | undefined;

  constructor(source: FileSource, path: string) {
    const { root, bytes } = openHdf5(source);
    const missingBytes = bytes.statedSize - source.size;
    this.#bytes = bytes;
    this.size = source.size;
    this.close = () => source.close();
    this.#path = path;
    this.#root = root;
    if (missingBytes > 0) {
      const message = `the file lacks its last ${counted(missingBytes, "byte")}: it was cut, or is still being copied`;
      this.damage.push({ code: "truncated", message });
    }
    this.#listing = listReads(root, (step) => this.#attempt("reads are lost from the file's list", step));
    if (this.#listing.links.length === 0 && this.damage.length > 0) {
      throw new FormatError(this.damage[0].code, this.damage[0].message);
    }
  }

  /** Finding them visits every read, which a task is spared by its plan. */
  get runs(): readonly RunInfo[] {
    return this.#findRuns().infos;
  }

  get layout(): FileLayout {
    this.#layout ??= this.#describe();
    return this.#layout;
  }

  /** As its first read shows it: each read has its own fields and compression. */
  #describe(): FileLayout {
    const { kind, links, placeOf } = this.#listing;
    const layout: FileLayout = {
      version: null,
      variant: kind,
      software: null,
      fileIdentifier: null,
      readsTableVersion: null,
      recordCompression: null,
      signalEncoding: null,
      readBatches: null,
      signalBatches: null,
      fields: [],
    };
    try {
      layout.version = attributeText(this.#root.attributes().get("file_version")) || null;
      if (links.length === 0) return layout;
      const { fields, channel, signal } = openRead(placeOf(links[0]));
      layout.fields = [...fields.keys(), ...channel.keys()];
      layout.signalEncoding = signal && compressionOf(signal);
    } catch (error) {
      // Damage is reported when the read's turn comes; this throws only what is no damage.
      toDamage(error, "the first read");
    }
    return layout;
  }

  plan(mode: SignalMode, taskBytes?: number): RawFilePlan {
    const { kind, links } = this.#listing;
    const work = READ_COST_BYTES * links.length + bytesToDecode(mode, this.size);
    const count = Math.min(taskCount(work, taskBytes), Math.max(links.length, 1));
    const edge = (i: number): number => Math.floor((i * links.length) / count);
    const { firstReads, damage } = this.#findRuns();
    const planned = links.length > 1 ? firstReads : undefined;
    return {
      ranges: Array.from({ length: count }, (_, i) => ({ from: edge(i), to: edge(i + 1), exact: true, planned })),
      expectedReads: links.length,
      damage,
      ...(REMARKS[kind] && { remark: REMARKS[kind] }),
    };
  }

  *read(options: ReadOptions): Generator<RawBatch, RangeEdges> {
    const { links, otherGroups } = this.#listing;
    const { from, to, planned } = options.range ?? { from: 0, to: links.length };
    const runs = this.#findRuns(planned as number[] | undefined);
    const readsAllSignal = options.keepSignal || options.measure === "all";
    if (readsAllSignal && this.size / links.length < SHORT_READ_BYTES) this.#bytes.useLargePages();
    for (let start = from; start < Math.min(to, links.length); start += BATCH_READS) {
      const reads = this.#openReads(start, Math.min(start + BATCH_READS, to, links.length), runs, options);
      const eventReads = reads.filter(({ signal }) => !signal);
      for (const { id } of options.withoutSignal ? [] : eventReads) {
        options.onDamage({ code: "unsupported", message: `read ${id} was stored as events, without raw signal` });
      }
      for (const alike of [reads.filter(({ signal }) => signal), options.withoutSignal ? eventReads : []]) {
        if (alike.length === 0) continue;
        const batch = batchOfReads(alike, runs.infos, options);
        batch.unreadFields &&= [...batch.unreadFields, ...otherGroups];
        yield batch;
      }
    }
    return edgesAt(from, to);
  }

  #findRuns(firstReads?: number[]): Fast5Runs {
    this.#runs ??= new Fast5Runs(
      this.#listing,
      firstReads?.filter((index) => index < this.#listing.links.length),
    );
    return this.#runs;
  }

  #openReads(from: number, to: number, runs: Fast5Runs, { measure = "none", onDamage }: ReadOptions): BatchRead[] {
    const { links, placeOf } = this.#listing;
    const chooses = signalChooser(measure, 0, this.size);
    const share = this.size / links.length;
    const reads: BatchRead[] = [];
    for (let index = from; index < to; index++) {
      try {
        const place = placeOf(links[index]);
        const run = runs.indexOf(place);
        const read = openRead(place);
        const id = idOfRead(read, runs.infos[run], this.#path);
        reads.push({ id, run, isMeasured: chooses(index * share, (index + 1) * share), ...read });
      } catch (error) {
        const name = links[index].name.replace(READ_GROUP_PREFIX, "read ");
        onDamage(toDamage(error, `${name || "a read"} is lost`));
      }
    }
    return reads;
  }

  #attempt(place: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      const damage = toDamage(error, place);
      const known = this.damage.find(({ code }) => code === damage.code);
      if (known) known.further = (known.further ?? 0) + 1;
      else this.damage.push(damage);
    }
  }
}

/** Opens a FAST5 file of any layout. One that is cut keeps the reads that its list still leads to. */
export const openFast5 = (source: FileSource, path: string): Omit<RawFile, "format"> => new Fast5File(source, path);
