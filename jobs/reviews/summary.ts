// summary.json, and the same facts in a few lines for the terminal.
import { formatCount, formatPercent, formatTable, printable } from "../terminal/output.js";
import type { Compared } from "./compare.js";
import type { Calibration, Metrics } from "./evaluation.js";
import type { ReviewColumns } from "./find-columns.js";
import { classNames, type Sentiment } from "./label-words.js";
import type { Findings } from "./learn.js";
import { sum } from "./profile.js";
import type { Split } from "./split.js";
import type { RowCounts } from "./tally.js";
import type { Reviews } from "./understand.js";
import { vaderRule } from "./vader-model.js";

const TERMS_SHOWN = 8;

interface SplitCounts {
  train: number;
  test: number;
  /** The rows of the input given with --test. */
  testRows?: RowCounts;
  /** Set when there were more different texts than --max-train-rows: how many, and how many of each class are used. */
  sampledFrom?: { train: number; test: number; perClass: Partial<Record<Sentiment, { texts: number; used: number }>> };
}

export interface Summary extends Findings {
  version: 1;
  rows: RowCounts;
  columns: ReviewColumns & { groupBy: string[] };
  method: "trained" | "vader";
  /** The sentiment of each prediction, from 0. */
  classes: Sentiment[];
  labelRule: string;
  warnings: string[];
  split: SplitCounts | null;
  /** Set by a run on Apache Spark: the stages that stand in for the default model, and the folder of --rows-out. */
  spark?: { pipeline: string[]; rowsOut?: string };
}

function splitCounts({ trainCounts, testRows, sampledFrom }: Split, test: Reviews | undefined): SplitCounts {
  const perClass = (texts: number[]): NonNullable<SplitCounts["sampledFrom"]>["perClass"] =>
    Object.fromEntries(classNames(texts.length).map((name, i) => [name, { texts: texts[i], used: trainCounts[i] }]));
  return {
    train: sum(trainCounts),
    test: testRows,
    testRows: test?.counts,
    sampledFrom: sampledFrom && {
      train: sum(sampledFrom.train),
      test: sampledFrom.test,
      perClass: perClass(sampledFrom.train),
    },
  };
}

export function summaryOf(
  { counts, columns, rule, classRows }: Reviews,
  findings: Findings,
  {
    groupBy,
    warnings,
    split,
    test,
    spark,
  }: Pick<Summary, "warnings" | "spark"> & { groupBy: string[]; split?: Split; test?: Reviews },
): Summary {
  return {
    version: 1,
    rows: counts,
    columns: { ...columns, groupBy },
    method: rule ? "trained" : "vader",
    classes: classNames(classRows.length),
    labelRule: rule?.words ?? vaderRule(classRows.length),
    warnings,
    split: split ? splitCounts(split, test) : null,
    spark,
    ...findings,
  };
}

export function describeColumns(columns: ReviewColumns): string {
  return Object.entries(columns)
    .flatMap(([role, name]) => (typeof name === "string" ? `${role} = ${printable(name)}` : []))
    .join(", ");
}

function describeRows({ read, used, dropped }: RowCounts): string {
  const reasons = Object.entries(dropped)
    .map(([reason, count]) => `${formatCount(count)} ${reason}`)
    .join(", ");
  return `${formatCount(read)} read, ${formatCount(used)} used, ${formatCount(read - used)} dropped${reasons && ` (${reasons})`}`;
}

function describeSplit({ train, test, testRows, sampledFrom }: SplitCounts): string[] {
  return [
    ...(testRows ? [`Test     ${describeRows(testRows)}`] : []),
    `Split    ${formatCount(train)} different texts to train, ${formatCount(test)} others to test`,
    ...(sampledFrom
      ? [
          `Sample   of ${formatCount(sampledFrom.train)} and ${formatCount(sampledFrom.test)}; --max-train-rows raises it`,
        ]
      : []),
  ];
}

const overallTable = (metrics: Metrics): string =>
  formatTable([
    ["", "Model", "Always majority"],
    ["Accuracy", formatPercent(metrics.accuracy), formatPercent(metrics.baselineAccuracy)],
    ["Macro-F1", metrics.macroF1.toFixed(3), metrics.baselineMacroF1.toFixed(3)],
  ]);

const classTable = ({ perClass }: Metrics): string =>
  formatTable([
    ["", "Precision", "Recall", "F1", "Test rows"],
    ...Object.entries(perClass).map(([name, { precision, recall, f1, support }]) => [
      name,
      ...[precision, recall, f1].map((score) => score.toFixed(3)),
      formatCount(support),
    ]),
  ]);

const comparisonTable = (comparison: Compared[]): string =>
  formatTable([
    ["", "Accuracy", "Macro-F1", "Weighted F1", "Training", "Testing"],
    ...comparison.map(({ model, accuracy, macroF1, weightedF1, trainSeconds, testSeconds }) => [
      model,
      formatPercent(accuracy),
      ...[macroF1, weightedF1].map((score) => score.toFixed(3)),
      ...[trainSeconds, testSeconds].map((seconds) => `${seconds.toFixed(2)} s`),
    ]),
  ]);

const describeCalibration = ({ logLoss, brierScore, expectedCalibrationError }: Calibration): string =>
  `  Probabilities: log loss ${logLoss.toFixed(3)}, Brier score ${brierScore.toFixed(3)}, calibration error ${expectedCalibrationError.toFixed(3)}`;

const describeTerms = (terms: Findings["tellingTerms"]): string =>
  Object.entries(terms)
    .filter(([, own]) => own.length > 0)
    .map(([name, own]) =>
      printable(
        `  Most ${`${name}:`.padEnd(9)} ${own
          .slice(0, TERMS_SHOWN)
          .map(({ term }) => term)
          .join(", ")}`,
      ),
    )
    .join("\n");

export function formatSummary(summary: Summary, out: string): string {
  const { rows, columns, labelRule, split, metrics, calibration, tellingTerms, comparison, spark } = summary;
  const facts = [
    `Rows     ${describeRows(rows)}`,
    `Columns  ${describeColumns(columns)}`,
    `Labels   ${printable(labelRule)}`,
    ...(split ? describeSplit(split) : []),
    ...(spark ? [`Model    the nearest Spark pipeline: ${spark.pipeline.join(", ")}`] : []),
  ];
  return [
    facts.join("\n"),
    metrics && (comparison ? comparisonTable(comparison) : overallTable(metrics)),
    metrics && classTable(metrics),
    calibration && describeCalibration(calibration),
    describeTerms(tellingTerms),
    spark?.rowsOut === undefined
      ? `Wrote    ${out}: report.html, summary.json, trend_summary.csv, predictions/, model/`
      : `Wrote    ${out}: report.html, summary.json, trend_summary.csv, model/\n         ${spark.rowsOut}: predictions/`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
