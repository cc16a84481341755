// The library's one export list. Nothing here may load a heavy package before it is used.

export { checkBasecallReads, type ReadCheckOptions } from "./basecalls/by-read/check.ts";
export type { ReadCheck } from "./basecalls/by-read/result.ts";
export type { BasecallSummary, CellSummary, ReadStatistics, SampleSummary } from "./basecalls/result.ts";
export { checkBasecallSizes, type SizeCheckOptions } from "./basecalls/size-check/check.ts";
export type { SizeCheck } from "./basecalls/size-check/result.ts";
export { type BasecallsOptions, summarizeBasecalls } from "./basecalls/summarize.ts";
export { type ExtractOptions, type ExtractResult, extractReports } from "./cohort/extract.ts";
export type { CohortOptions } from "./cohort/types.ts";
export { readReport } from "./formats/minknow/report.ts";
export type { FileLayout, RawFormat } from "./formats/raw-types.ts";
export { InputError, type Problem, type ProblemCode, UsageError } from "./model/errors.ts";
export type {
  ChannelMetrics,
  Lengths,
  RawMetrics,
  SignalFigures,
  SignalMode,
  TimelineBin,
} from "./model/raw-metrics.ts";
export type { FieldValue } from "./model/read-batch.ts";
export type { RunInfo } from "./model/run-info.ts";
export type { RunReport } from "./model/run-report.ts";
export { type DashboardOptions, type DashboardResult, writeDashboard } from "./output/cohort/dashboard.ts";
export { type SampleSheetOptions, sampleSheet } from "./output/cohort/sample-sheet.ts";
export { type PlotReadOptions, plotRead } from "./output/reads/plot-read.ts";
export { type WriteReadsOptions, type WriteReadsResult, writeReads } from "./output/reads/write-reads.ts";
export { type OutputOptions, type RunOutcome, run, runMerge } from "./output/run.ts";
export { type AnalyseOptions as ScanOptions, analyse as scan } from "./qc/analyse.ts";
export { type CheckOptions, type CheckResult, check } from "./qc/check.ts";
export { type MergeOptions, merge } from "./qc/merge.ts";
export type { Check, CrossCheck, Finding, QcResult, RunResult, Verdict } from "./qc/result.ts";
export type { ReadColumnName } from "./reads/columns.ts";
export type { ReadFilter } from "./reads/filter.ts";
export { type Batch, type OpenOptions, open, type RawReader } from "./reads/open.ts";
export type { Read } from "./reads/read.ts";
export type { SimulateOptions } from "./simulate/options.ts";
export { type SimulatedRun, simulate } from "./simulate/simulate.ts";
export { subset } from "./subset/subset.ts";
export type { SubsetOptions, SubsetOutput, SubsetResult } from "./subset/types.ts";
export type { Progress } from "./system/progress.ts";
