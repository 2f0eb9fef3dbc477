// The pipelines that the benchmarks fit, as data that Spark's side reads too, and how good a fitted one is.
import { type DataFrame, MinisparkError } from "minispark";
import {
  BinaryClassificationEvaluator,
  CountVectorizer,
  HashingTF,
  IDF,
  LinearSVC,
  LogisticRegression,
  NaiveBayes,
  Pipeline,
  type PipelineModel,
  RandomForestClassifier,
  StopWordsRemover,
  Tokenizer,
} from "minispark/ml";
import { answerOf } from "../harness/answers.js";
import { sum } from "../harness/processes.js";

const CLASSIFIERS = { LogisticRegression, NaiveBayes, LinearSVC, RandomForestClassifier };

export interface Recipe {
  classifier: keyof typeof CLASSIFIERS;
  params: object;
  /** With this, terms are counted by a CountVectorizer and not hashed. */
  vocabSize?: number;
}

export const REGRESSION: Recipe = { classifier: "LogisticRegression", params: { maxIter: 10, regParam: 0.01 } };
export const BAYES: Recipe = { classifier: "NaiveBayes", params: {} };
export const SVM: Recipe = { classifier: "LinearSVC", params: { maxIter: 50, regParam: 0.3 } };
export const FOREST: Recipe = {
  classifier: "RandomForestClassifier",
  params: { numTrees: 20, maxDepth: 10, maxBins: 100, seed: 42 },
  vocabSize: 10_000,
};

/** The columns that a pipeline learns from, in SQL. */
export const LABELLED = ["review_text_eng", "CAST(stars >= 4 AS INT) AS label"];

export function pipelineOf({ classifier, params, vocabSize }: Recipe): Pipeline {
  const terms = { inputCol: "filtered", outputCol: "tf" };
  return new Pipeline({
    stages: [
      new Tokenizer({ inputCol: "review_text_eng", outputCol: "words" }),
      new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
      vocabSize ? new CountVectorizer({ ...terms, vocabSize }) : new HashingTF(terms),
      new IDF({ inputCol: "tf", outputCol: "features" }),
      new CLASSIFIERS[classifier](params),
    ],
  });
}

export async function requireBothClasses(labelled: DataFrame): Promise<void> {
  if ((await labelled.select("label").distinct().count()) === 2) return;
  throw new MinisparkError(
    "The first reviews, which the benchmark trains on, are all of one sentiment; use an input with both, in mixed order.",
  );
}

/** What either engine says of the held-out rows. */
export interface Evaluation {
  cells: [label: number, prediction: number, rows: number][];
  areaUnderRoc: number;
}

export interface Quality {
  rows: number;
  accuracy: number;
  macroF1: number;
  areaUnderRoc: number;
}

/** The output by which a model ranks rows. The raw scores of naive Bayes mostly measure a text's length. */
export const rankingOf = ({ classifier }: Recipe): string =>
  classifier === "NaiveBayes" ? "probability" : "rawPrediction";

export async function evaluate(model: PipelineModel, heldOut: DataFrame, ranking: string): Promise<Evaluation> {
  const scored = model.transform(heldOut);
  return {
    cells: (await answerOf(scored.groupBy("label", "prediction").count())) as Evaluation["cells"],
    areaUnderRoc: await new BinaryClassificationEvaluator({ rawPredictionCol: ranking }).evaluate(scored),
  };
}

export function qualityOf({ cells, areaUnderRoc }: Evaluation): Quality {
  const rowsWith = (holds: (label: number, prediction: number) => boolean): number =>
    sum(cells.map(([label, prediction, rows]) => (holds(label, prediction) ? rows : 0)));
  const [rows, wrong] = [rowsWith(() => true), rowsWith((label, prediction) => label !== prediction)];
  const f1 = (own: number): number => {
    const right = rowsWith((label, prediction) => label === own && prediction === own);
    return right && (2 * right) / (2 * right + wrong);
  };
  return { rows, accuracy: 1 - wrong / rows, macroF1: (f1(0) + f1(1)) / 2, areaUnderRoc };
}
