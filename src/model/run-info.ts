/** One acquisition as a raw file describes it: a row of POD5's run-info table, or a SLOW5 read group. */
export interface RunInfo {
  /** POD5 `acquisition_id` or SLOW5 `run_id`; empty if the file has none. */
  acquisitionId: string;
  /** ISO 8601, UTC. */
  acquisitionStartTime: string | null;
  adcMin: number | null;
  adcMax: number | null;
  experimentName: string | null;
  flowCellId: string | null;
  flowCellProductCode: string | null;
  protocolName: string | null;
  protocolRunId: string | null;
  /** ISO 8601, UTC. */
  protocolStartTime: string | null;
  sampleId: string | null;
  /** Hz. */
  sampleRate: number | null;
  sequencingKit: string | null;
  sequencerPosition: string | null;
  sequencerPositionType: string | null;
  software: string | null;
  systemName: string | null;
  systemType: string | null;
  /** POD5's `context_tags`; empty for SLOW5. */
  contextTags: Record<string, string>;
  /** POD5's `tracking_id`, or every header attribute of a SLOW5 read group. */
  trackingId: Record<string, string>;
}
