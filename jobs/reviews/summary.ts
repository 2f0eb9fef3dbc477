// summary.json, and the same facts in a few lines for the terminal.
import type { MulticlassMetrics } from "minispark/ml";
import { formatCount, formatPercent, formatTable, printable } from "../terminal/output.js";
import type { ReviewColumns } from "./find-columns.js";
import type { RowCounts } from "./read-reviews.js";

const CLASSES = ["negative", "positive"] as const;

interface ClassScores {
  precision: number;
  recall: number;
  f1: number;
  support: number;
}

export interface Metrics {
  accuracy: number;
  /** Of always answering the class that most training rows have. */
  baselineAccuracy: number;
  macroF1: number;
  baselineMacroF1: number;
  weightedF1: number;
  perClass: Record<(typeof CLASSES)[number], ClassScores>;
  /** A row for each true class and a column for each predicted one, negative first. */
  confusion: number[][];
}

export interface Summary {
  version: 1;
  rows: RowCounts;
  columns: ReviewColumns & { groupBy: string[] };
  labelRule: string;
  /** `testRows` counts the rows of the file given with --test. */
  split: { train: number; test: number; testRows?: RowCounts };
  metrics: Metrics;
}

export function metricsOf(metrics: MulticlassMetrics, majority: number): Metrics {
  const scores = (label: number): ClassScores => ({
    precision: metrics.precision(label),
    recall: metrics.recall(label),
    f1: metrics.fMeasure(label),
    support: metrics.support(label),
  });
  const baselineAccuracy = metrics.support(majority) / (metrics.support(0) + metrics.support(1));
  return {
    accuracy: metrics.accuracy,
    baselineAccuracy,
    macroF1: (metrics.fMeasure(0) + metrics.fMeasure(1)) / 2,
    baselineMacroF1: baselineAccuracy / (1 + baselineAccuracy),
    weightedF1: metrics.weightedFMeasure,
    perClass: { negative: scores(0), positive: scores(1) },
    confusion: [0, 1].map((actual) => [0, 1].map((predicted) => metrics.count(actual, predicted))),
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

export function formatSummary({ rows, columns, labelRule, split, metrics }: Summary, out: string): string {
  const overall = formatTable([
    ["", "Model", "Always majority"],
    ["Accuracy", formatPercent(metrics.accuracy), formatPercent(metrics.baselineAccuracy)],
    ["Macro-F1", metrics.macroF1.toFixed(3), metrics.baselineMacroF1.toFixed(3)],
  ]);
  const perClass = formatTable([
    ["", "Precision", "Recall", "F1", "Test rows"],
    ...CLASSES.map((name) => {
      const { precision, recall, f1, support } = metrics.perClass[name];
      return [name, precision.toFixed(3), recall.toFixed(3), f1.toFixed(3), formatCount(support)];
    }),
  ]);
  return [
    `Rows     ${describeRows(rows)}`,
    ...(split.testRows ? [`Test     ${describeRows(split.testRows)}`] : []),
    `Columns  ${describeColumns(columns)}`,
    `Labels   ${printable(labelRule)}`,
    `Split    ${formatCount(split.train)} different texts to train, ${formatCount(split.test)} others to test`,
    `\n${overall}\n\n${perClass}\n`,
    `Wrote    ${out}: summary.json, trend_summary.csv, predictions/, model/`,
  ].join("\n");
}
