import { FormatError } from "../../model/errors.ts";
import type { RunInfo } from "../../model/run-info.ts";
import { type Damage, toDamage } from "../damage.ts";
import { slow5RunInfo } from "../slow5/run-info.ts";
import { attributeNumber, attributesOf, attributeText, attributeTexts } from "./attribute-values.ts";
import type { ReadListing, ReadPlace } from "./layouts.ts";

type Tags = Record<string, string>;

/** The groups that describe a run, and where `RunInfo` keeps each. */
export const TAG_GROUPS = [
  ["tracking_id", "trackingId"],
  ["context_tags", "contextTags"],
] as const;

/** Older files name the flow cell and the kit in lower case, among other words such as `genomic_dna`. */
const productCode = (text: string | undefined, prefix: string): string | null =>
  text?.toUpperCase().startsWith(prefix) ? text.toUpperCase() : null;

/** SLOW5 took its attributes' names from FAST5, so they are read the same way. */
export function fast5RunInfo(trackingId: Tags, contextTags: Tags): RunInfo {
  // Spreading objects of so many fields would take as long as reading them from a file.
  const info = slow5RunInfo(Object.assign({}, contextTags, trackingId));
  info.flowCellProductCode ??= productCode(contextTags.flowcell_type, "FLO-");
  info.sequencingKit ??= productCode(contextTags.experiment_kit, "SQK-");
  info.systemName = trackingId.system_name || trackingId.host_product_serial_number || info.systemName;
  return Object.assign(info, { contextTags, trackingId });
}

const ownRunId = ({ top }: ReadPlace): string => attributeText(top.attributes().get("run_id"));

function runInfoAt(place: ReadPlace): RunInfo {
  const [trackingId, contextTags] = TAG_GROUPS.map(([name]) => attributeTexts(attributesOf(place.keys, name)));
  const info = fast5RunInfo(trackingId, contextTags);
  const rate = attributeNumber(attributesOf(place.keys, "channel_id"), "sampling_rate");
  info.acquisitionId = ownRunId(place) || info.acquisitionId;
  if (rate > 0) info.sampleRate = rate;
  return info;
}

/** The runs of one file. Each read names its own, and a run is described by its first read. */
export class Fast5Runs {
  readonly infos: RunInfo[] = [];
  /** Where each run's first read is in the listing. From these alone another thread can rebuild the runs. */
  readonly firstReads: number[] = [];
  readonly damage: Damage[] = [];
  readonly #indexes = new Map<string, number>();
  /** Reads mostly share one `tracking_id` through hard links. */
  #latest = { address: Number.NaN as number | null | undefined, key: "" };

  constructor({ links, placeOf }: ReadListing, candidates: Iterable<number> = links.keys()) {
    for (const index of candidates) {
      let key: string | undefined;
      try {
        const place = placeOf(links[index]);
        key = this.#keyOf(place);
        if (this.#indexes.has(key)) continue;
        this.#indexes.set(key, this.infos.push(runInfoAt(place)) - 1);
        this.firstReads.push(index);
      } catch (error) {
        const damage = toDamage(error, `the run info of ${links[index].name || "a read"}`);
        // A read that does not even name its run is reported when its turn comes.
        if (key !== undefined && this.damage.length === 0) this.damage.push(damage);
      }
    }
  }

  indexOf(place: ReadPlace): number {
    const index = this.#indexes.get(this.#keyOf(place));
    if (index === undefined) throw new FormatError("corrupt", "its run info cannot be read");
    return index;
  }

  #keyOf(place: ReadPlace): string {
    const own = ownRunId(place);
    if (own) return own;
    const address = place.keys?.link("tracking_id")?.address;
    if (address !== this.#latest.address) {
      const tracking = attributesOf(place.keys, "tracking_id");
      const text = (name: string): string => attributeText(tracking.get(name));
      this.#latest = { address, key: text("run_id") || `${text("flow_cell_id")}\0${text("exp_start_time")}` };
    }
    return this.#latest.key;
  }
}
