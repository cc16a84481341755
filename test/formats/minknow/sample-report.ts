import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempDir } from "../../support/index.ts";

const histogram = (type, valueType, n50, values, outliers) => ({
  read_length_type: type,
  bucket_value_type: valueType,
  plot: { histogram_data: [{ bucket_values: values, n50 }] },
  outliers: { histogram_data: [{ bucket_values: outliers }] },
});
const qRow = (read_type, call_status, modal_q_score) => ({ filtering: [{ read_type, call_status }], modal_q_score });
const snapshot = (seconds, reads) => ({ seconds, yield_summary: { read_count: String(reads) } });
const scan = (seconds, single_pore, reserved_pore) => ({
  mux_scan_timestamp: String(seconds),
  counts: { single_pore, reserved_pore, zero: 2048 - single_pore - reserved_pore },
});

/** A made-up sequencing acquisition with round numbers. In each list the wanted entry is not the first. */
export const sequencing = (id = "acq1", day = "2024-03-01") => ({
  acquisition_run_info: {
    run_id: id,
    start_time: `${day}T00:05:00Z`,
    data_read_start_time: `${day}T00:05:04.600000001Z`,
    config_summary: {
      purpose: "SEQUENCING",
      basecalling_enabled: true,
      sample_rate: 5000,
      channel_count: 512,
      events_to_base_ratio: 0.6,
    },
    yield_summary: {
      read_count: "2000000",
      selected_raw_samples: "160000000000",
      selected_events: "20000000000",
      estimated_selected_bases: "12000000000",
      basecalled_pass_bases: "9000000000",
      basecalled_fail_bases: "3000000000",
      basecalled_pass_read_count: "1600000",
      basecalled_fail_read_count: "400000",
    },
    bream_info: { mux_scan_results: [scan(200, 1000, 400), scan(5600, 900, 300), scan(11000, 700, 0)] },
  },
  read_length_histogram: [
    histogram(undefined, "ReadLengths", 20000, ["5"], ["5"]),
    histogram("EstimatedBases", undefined, 12340, ["7"], ["1"]),
    histogram("EstimatedBases", "ReadLengths", 12340, ["60", "37"], ["3"]),
  ],
  qscore_histograms: [
    { bucket_value_type: "QScore_BasecalledBases", histogram_data: [qRow("Simplex", "Passed", 20)] },
    {
      histogram_data: [
        qRow("Simplex", undefined, 11),
        qRow("Duplex", "Passed", 30),
        qRow("Simplex", "Failed", 5.5),
        qRow("Simplex", "Passed", 14.5),
      ],
    },
  ],
  basecall_boxplot: [
    { type: "BASES_PER_SECOND", plot: { datasets: [{ q50: 400, count: "3" }, {}, { q50: 380, count: "1" }] } },
    { plot: { datasets: [{ q50: 14, count: "9" }, { q50: 0 }, { q50: 10, count: "9" }] } },
  ],
  duty_time: [
    {
      channel_states: {
        strand: { state_times: ["72", "0"] },
        adapter: { state_times: ["8", "0"] },
        pore: { state_times: ["20", "0"] },
      },
    },
  ],
  acquisition_output: [
    {
      type: "SplitByEndReason",
      plot: [
        {
          snapshots: [
            { filtering: [{ read_end_reason: "UnblockMuxChange" }], snapshots: [snapshot(600, 2), snapshot(1200, 7)] },
            { filtering: [{ read_end_reason: "Partial" }], snapshots: [snapshot(1200, 0)] },
          ],
        },
      ],
    },
    { plot: [{ snapshots: [{ snapshots: [snapshot(600, 900000), snapshot(1200, 2000000)] }] }] },
  ],
});

export const sampleReport = (sample = "sample_a") => ({
  host: { serial: "GXB001" },
  protocol_run_info: {
    run_id: "protocol1",
    state: "PROTOCOL_COMPLETED",
    start_time: "2024-02-29T23:59:00.5Z",
    user_info: { protocol_group_id: "expérience", sample_id: sample, user_specified_product_code: "FLO-MIN114" },
    device: { device_id: "X1", device_type: "GRIDION" },
    flow_cell: { flow_cell_id: "FAX00001" },
    software_versions: { distribution_version: "24.02.8" },
  },
  acquisitions: [{ acquisition_run_info: { run_id: "cal", config_summary: { purpose: "CALIBRATION" } } }, sequencing()],
  user_messages: [],
});

/** Writes text or bytes as they are, and anything else as JSON. */
export function saved(content, name = "report.json", folder = tempDir()) {
  const path = join(folder, name);
  writeFileSync(path, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return path;
}
