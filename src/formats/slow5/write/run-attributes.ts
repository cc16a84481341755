import type { RunInfo } from "../../../model/run-info.ts";

/** A run as the header attributes of a read group, under the names that blue-crab uses. */
export function runAttributes(run: RunInfo): Record<string, string> {
  const named = {
    run_id: run.acquisitionId,
    acquisition_id: run.acquisitionId,
    acquisition_start_time: run.acquisitionStartTime,
    adc_max: run.adcMax,
    adc_min: run.adcMin,
    experiment_name: run.experimentName,
    flow_cell_id: run.flowCellId,
    flow_cell_product_code: run.flowCellProductCode,
    protocol_name: run.protocolName,
    protocol_run_id: run.protocolRunId,
    protocol_start_time: run.protocolStartTime,
    sample_id: run.sampleId,
    sample_rate: run.sampleRate,
    sequencing_kit: run.sequencingKit,
    sequencer_position: run.sequencerPosition,
    sequencer_position_type: run.sequencerPositionType,
    software: run.software,
    system_name: run.systemName,
    system_type: run.systemType,
  };
  const known = Object.entries(named).filter(([, value]) => value !== null && value !== "");
  return { ...run.contextTags, ...run.trackingId, ...Object.fromEntries(known.map(([k, v]) => [k, String(v)])) };
}
