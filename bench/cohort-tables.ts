import { rowsTsv, type SummaryRow } from "../src/qc/summary.ts";

const FIRST_START = Date.UTC(2024, 0, 1) / 1000;

/** Simulated tables of PromethION runs, like those of a lab that uses CARD's scripts. The same every time. */
export function cohortTables(runs: number): { summary: string; checks: string; deliveries: string } {
  let state = 1;
  const random = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const near = (centre: number, spread: number): number =>
    Number((centre + spread * (random() + random() + random() - 1.5)).toFixed(3));
  const checks = ["position,flow_cell_id,product_code,passed,total_pore_count,timestamp"];
  const deliveries = ["Flow Cell ID,Batch,Delivery date timestamp"];
  const rows = Array.from({ length: runs }, (_, index): SummaryRow => {
    const id = `PAA${String(index).padStart(5, "0")}`;
    const start = FIRST_START + index * 14_400;
    const isTopUp = index % 7 === 6;
    const pores = Math.round(near(isTopUp ? 5200 : 7200, 1500));
    const output = near(pores / 85, 35);
    checks.push(
      `1A,${id},FLO-PRO114M,True,${Math.round(near(pores + 500, 600))},${Math.round(near(start - 9e4, 5e4))}`,
    );
    deliveries.push(`${id},B${Math.floor(index / 48)},${Math.round(near(start - 4e6, 2e6))}`);
    return {
      "Experiment Name": `donor_${isTopUp ? index - 1 : index}`,
      "Sample Name": isTopUp ? `donor_${index - 1}_topup` : `donor_${index}`,
      "Run Date": new Date(start * 1000).toISOString().slice(0, 10),
      "Flow Cell ID": id,
      "Flow Cell Product Code": "FLO-PRO114M",
      "Data output (Gb)": output,
      "Read Count (M)": near(output / 15 + 1, 0.6),
      "N50 (kb)": near(28, 8),
      "MinKNOW Version": index < runs / 2 ? "24.02.19" : "24.06.14",
      "Sample Rate (Hz)": 5000,
      "Starting Median Translocation Speed": near(399, 6),
      "Average Median Translocation Speed Over Time": near(392, 10),
      "Starting Median Q Score": near(12.4, 1),
      "Average Median Q Score Over Time": near(11.6, 1.6),
      "Passed Bases (Gb)": near(output * 0.88, 0),
      "Failed Bases (Gb)": near(output * 0.12, 0),
      "Percentage Passed Bases": near(88, 6),
      "Passed Modal Q Score": 13 + Math.round(near(0, 8)) / 10,
      "Failed Modal Q Score": 5.5 + Math.round(near(0, 8)) / 10,
      "Starting Active Pores": pores,
      "Average Active Pores": near(pores / 2.6, 600),
      "Active Pore AUC": Math.round(near(pores * 17, 25_000)),
      "Starting Pore Occupancy": near(93, 4),
      "Average Pore Occupancy": near(91, 5),
      "Start Run Timestamp": start,
    };
  });
  const lines = (each: string[]): string => `${each.join("\n")}\n`;
  return { summary: rowsTsv(Object.keys(rows[0]), rows), checks: lines(checks), deliveries: lines(deliveries) };
}
