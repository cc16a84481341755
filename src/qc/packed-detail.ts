import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { RawMetrics } from "../model/raw-metrics.ts";

/** Small tables cost more time to unpack than memory to keep. */
const LEAST_ROWS = 200;

/** Outputs go through the runs one by one, so one unpacked copy of each table is enough. */
const latest = new Map<string, { packed: Buffer; rows: unknown }>();

/**
 * Keeps a run's channels and timeline compressed behind getters, at a tenth of their size. As objects, those of 2,000
 * PromethION runs would pass Node's heap limit.
 */
export function packDetail(raw: RawMetrics): void {
  for (const name of ["channels", "timeline"] as const) {
    if ((raw[name]?.length ?? 0) < LEAST_ROWS) continue;
    const packed = Buffer.from(deflateRawSync(JSON.stringify(raw[name]), { level: 1 }));
    const get = (): unknown => {
      if (latest.get(name)?.packed !== packed)
        latest.set(name, { packed, rows: JSON.parse(inflateRawSync(packed).toString()) });
      return latest.get(name)?.rows;
    };
    Object.defineProperty(raw, name, { enumerable: true, get });
  }
}
