// Classifiers.
import type { LogisticRegressionParams, StageData } from "../../engine/ml/stage-data.js";
import type { DataFrame } from "../api/data-frame.js";
import { Vector } from "../../engine/script/vector.js";
import { paramsFor } from "./params.js";
import { BuiltInTransformer, type Estimator } from "./stage.js";

/** Adds `rawPrediction` and `probability`, vectors with an entry for each class, and `prediction`, 0 or 1. */
export class LogisticRegressionModel extends BuiltInTransformer<"LogisticRegressionModel"> {
  /** @internal */
  constructor(params: object, learned: StageData["learned"]) {
    super("LogisticRegressionModel", params, learned);
  }

  get coefficients(): Vector {
    return Vector.dense(this.data.learned.coefficients);
  }

  get intercept(): number {
    return this.data.learned.intercepts[0];
  }

  /** The objective before training, and after each iteration. */
  get summary(): { objectiveHistory: number[]; totalIterations: number } {
    const objectiveHistory = [...this.data.learned.objectiveHistory];
    return { objectiveHistory, totalIterations: objectiveHistory.length - 1 };
  }
}

/**
 * Logistic regression for the labels 0 and 1, with an L2 penalty, fitted by L-BFGS over cached
 * partitions. The model is the same to the last bit however the rows are partitioned.
 *
 * @example
 * const model = await new LogisticRegression({ maxIter: 50, regParam: 0.01 }).fit(features);
 */
export class LogisticRegression implements Estimator<LogisticRegressionModel> {
  readonly params: Readonly<LogisticRegressionParams>;

  constructor(params: Partial<LogisticRegressionParams> = {}) {
    this.params = Object.freeze(paramsFor("LogisticRegressionModel", params));
  }

  async fit(frame: DataFrame): Promise<LogisticRegressionModel> {
    const learned = await frame.context.backend.fit(frame.plan, {
      className: "LogisticRegression",
      params: this.params,
    });
    return new LogisticRegressionModel(this.params, learned);
  }
}
