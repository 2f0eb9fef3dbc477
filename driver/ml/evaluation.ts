// Scores predictions against labels.
import { fail } from "../../engine/errors.js";
import type { DataFrame } from "../api/data-frame.js";
import { col } from "../api/functions.js";

export interface EvaluationColumns {
  labelCol?: string;
  predictionCol?: string;
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

/**
 * Every measure that follows from a confusion matrix. A class that is never predicted has precision 0.
 *
 * @example
 * const metrics = await MulticlassMetrics.of(model.transform(test));
 * console.log(metrics.accuracy, metrics.recall(0));
 */
export class MulticlassMetrics {
  private constructor(
    /** The classes among the labels and predictions, in rising order. */
    readonly labels: number[],
    /** A row for each true class, and a column for each predicted one. */
    readonly confusionMatrix: number[][],
  ) {}

  /** Takes one pass over the rows. */
  static async of(
    frame: DataFrame,
    { labelCol = "label", predictionCol = "prediction" }: EvaluationColumns = {},
  ): Promise<MulticlassMetrics> {
    const cells = await frame
      .groupBy(col(labelCol).cast("double").as("actual"), col(predictionCol).cast("double").as("predicted"))
      .count()
      .collect<{ actual: number; predicted: number; count: number }>();
    if (cells.length === 0) fail("There are no rows to evaluate. Check the input and the filters before it.");
    if (cells.some(({ actual, predicted }) => actual === null || predicted === null)) {
      fail("Some rows have no label or no prediction. Filter them out before evaluating.");
    }
    const labels = [...new Set(cells.flatMap(({ actual, predicted }) => [actual, predicted]))].sort((a, b) => a - b);
    const matrix = labels.map(() => labels.map(() => 0));
    for (const { actual, predicted, count } of cells) matrix[labels.indexOf(actual)][labels.indexOf(predicted)] = count;
    return new MulticlassMetrics(labels, matrix);
  }

  get accuracy(): number {
    return ratio(sum(this.labels.map((label) => this.count(label, label))), sum(this.confusionMatrix.flat()));
  }

  get weightedPrecision(): number {
    return this.weighted((label) => this.precision(label));
  }

  get weightedRecall(): number {
    return this.weighted((label) => this.recall(label));
  }

  /** F1, weighted by each class's share of the true labels. */
  get weightedFMeasure(): number {
    return this.weighted((label) => this.fMeasure(label));
  }

  /** The plain mean of F1 over the classes, under which a rare class counts as much as a common one. */
  get macroFMeasure(): number {
    return sum(this.labels.map((label) => this.fMeasure(label))) / this.labels.length;
  }

  /** The number of rows of one class that were predicted as another. */
  count(actual: number, predicted: number): number {
    return this.confusionMatrix[this.labels.indexOf(actual)]?.[this.labels.indexOf(predicted)] ?? 0;
  }

  /** The number of rows whose true class this is. */
  support(label: number): number {
    return sum(this.labels.map((predicted) => this.count(label, predicted)));
  }

  precision(label: number): number {
    return ratio(this.count(label, label), sum(this.labels.map((actual) => this.count(actual, label))));
  }

  recall(label: number): number {
    return ratio(this.count(label, label), this.support(label));
  }

  fMeasure(label: number): number {
    return ratio(2 * this.precision(label) * this.recall(label), this.precision(label) + this.recall(label));
  }

  private weighted(measure: (label: number) => number): number {
    return ratio(
      sum(this.labels.map((label) => measure(label) * this.support(label))),
      sum(this.confusionMatrix.flat()),
    );
  }
}

const METRICS = {
  f1: "weightedFMeasure",
  accuracy: "accuracy",
  weightedPrecision: "weightedPrecision",
  weightedRecall: "weightedRecall",
} as const;

/**
 * One score for a DataFrame of labels and predictions; weighted F1 by default.
 *
 * @example
 * await new MulticlassClassificationEvaluator({ metricName: "accuracy" }).evaluate(model.transform(test));
 */
export class MulticlassClassificationEvaluator {
  constructor(readonly params: Readonly<EvaluationColumns & { metricName?: keyof typeof METRICS }> = {}) {
    if (!Object.hasOwn(METRICS, params.metricName ?? "f1")) {
      fail(`There is no metric "${params.metricName}". Use one of: ${Object.keys(METRICS).join(", ")}.`);
    }
  }

  async evaluate(frame: DataFrame): Promise<number> {
    return (await MulticlassMetrics.of(frame, this.params))[METRICS[this.params.metricName ?? "f1"]];
  }
}
