import { largest, sumBy } from "../../model/numbers.ts";
import { counted, percent } from "../../model/words.ts";
import { formatBases, paddedDomain } from "../charts/axes.ts";
import { COLORS } from "../charts/theme.ts";
import { barsView, passAndFail } from "./bars-view.ts";
import { type RunChart, SUMMARY_OR_BASECALLS, whyNoBasecalls } from "./drawing.ts";
import { heightsOf } from "./points.ts";
import type { RunSeries } from "./series.ts";
import { type Curve, lineOrDot, timeView, totalsView } from "./time-view.ts";

const SUMMARY_WITH_TIMES = "a sequencing summary with basecalls";

export const Q_SCORES_CHART: RunChart = {
  id: "q-scores",
  title: "Reads by Q score",
  draw(run, layout) {
    const { quality, minQScore } = run;
    if (!quality) return whyNoBasecalls(run, SUMMARY_OR_BASECALLS);
    const bars = quality.bins.flatMap(({ from, to, reads, passed }) =>
      passAndFail({ from, to, span: `${from} to ${to}` }, reads, passed),
    );
    const domain = [0, largest([20, ...bars.map(({ to }) => to)])];
    // A later basecalling may have had another limit than the run.
    const limit = quality.source === "report" ? minQScore : null;
    const options = {
      x: { title: "Q score", scale: { domain, nice: false }, axis: { tickCount: 8 } },
      y: { title: "Reads", isBases: false },
      rules: limit === null ? [] : [limit],
    };
    const reads = sumBy(quality.bins, (bin) => bin.reads);
    return {
      caption: `Mean Q scores of ${counted(reads, "read")}.${limit === null ? "" : ` Dashed: the pass mark, ${limit}.`}`,
      sources: [quality.source],
      view: barsView(bars, options, layout),
    };
  },
};

interface Spread {
  id: string;
  title: string;
  key: "speed" | "qScore";
  axisTitle: string;
  /** The axis spans at least this much, so that a steady run looks steady. */
  leastSpan: number;
  guideName: string;
  guides(run: RunSeries): number[];
}

function spreadChart({ id, title, key, axisTitle, leastSpan, guideName, guides }: Spread): RunChart {
  return {
    id,
    title,
    draw(run, layout) {
      const series = run[key];
      if (!series) return whyNoBasecalls(run, SUMMARY_WITH_TIMES);
      const { lower, median, upper } = series;
      const curves: Curve[] = [
        { name: "Median", color: COLORS.blue, mark: lineOrDot(median), points: median, range: { lower, upper } },
        ...guides(run).map(
          (value): Curve => ({
            name: guideName,
            color: COLORS.orange,
            mark: "dashed",
            points: [
              [0, value],
              [run.endSeconds, value],
            ],
          }),
        ),
      ];
      const domain = paddedDomain([...heightsOf([...lower, ...median, ...upper]), ...guides(run)], leastSpan);
      return {
        caption: "The median read, and the middle half of reads shaded.",
        sources: [series.source],
        view: timeView(
          run,
          layout,
          { title: axisTitle, axis: { tickCount: 5 }, scale: { domain, nice: false } },
          curves,
        ),
      };
    },
  };
}

export const SPEED_CHART = spreadChart({
  id: "speed-over-time",
  title: "Speed over time",
  key: "speed",
  axisTitle: "Bases a second",
  leastSpan: 50,
  guideName: "Target range",
  guides: ({ targetSpeed }) => (targetSpeed ? [targetSpeed.min, targetSpeed.max] : []),
});

export const Q_OVER_TIME_CHART = spreadChart({
  id: "q-score-over-time",
  title: "Q score over time",
  key: "qScore",
  axisTitle: "Q score",
  leastSpan: 6,
  guideName: "The run's pass mark",
  guides: ({ minQScore }) => (minQScore === null ? [] : [minQScore]),
});

function passChart(id: string, title: string, key: "passedReads" | "passedBases"): RunChart {
  const isBases = key === "passedBases";
  return {
    id,
    title,
    draw(run, layout) {
      const series = run[key];
      if (!series) return whyNoBasecalls(run, SUMMARY_WITH_TIMES);
      const [passed, failed] = [series.passed, series.failed].map((points) => points?.at(-1)?.[1] ?? 0);
      const all = isBases ? formatBases(passed + failed) : counted(passed + failed, "read");
      return {
        caption: series.failed
          ? `Running total. ${percent(passed / (passed + failed) || 0)} of ${all} passed.`
          : `Running total of ${all}, not marked as passed or failed.`,
        sources: [series.source],
        view: totalsView(run, layout, isBases ? "Basecalled bases" : "Reads", isBases, [
          { name: series.failed ? "Passed" : "All", color: COLORS.blue, mark: "line", points: series.passed },
          { name: "Failed", color: COLORS.orange, mark: "line", points: series.failed ?? [] },
        ]),
      };
    },
  };
}

export const PASSED_BASES_CHART = passChart("passed-bases", "Passed and failed bases", "passedBases");
export const PASSED_READS_CHART = passChart("passed-reads", "Passed and failed reads", "passedReads");
