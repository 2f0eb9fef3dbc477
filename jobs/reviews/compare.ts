// Every classifier on one split, with its scores and its times.
import { array, arrayMax, arrayPosition, col, type Column, type DataFrame, lit, when } from "minispark";
import {
  CountVectorizer,
  type Estimator,
  HashingTF,
  IDF,
  LinearSVC,
  LogisticRegression,
  NaiveBayes,
  NGram,
  Normalizer,
  Pipeline,
  RandomForestClassifier,
  type Transformer,
  WordTokenizer,
} from "minispark/ml";
import { progress } from "../terminal/output.js";
import { GREATEST_SHARE } from "./default-model.js";
import { majorityOf, metricsOf, predictTestRows, type Scores } from "./evaluation.js";
import { sum } from "./profile.js";
import { scorerOf } from "./scorer.js";
import type { Split } from "./split.js";
import { vaderModel } from "./vader-model.js";

export interface Compared extends Scores {
  model: string;
  /** With the stages that make its features. */
  trainSeconds: number;
  testSeconds: number;
}

/** Trains on the split, and gives its test rows as `label` and `prediction`. */
type Contender = (split: Split) => Promise<DataFrame>;

export const VADER_NOT_COMPARED = "VADER does not run on Spark, so --compare leaves it out.";

/** How much the fit counts against the penalty, as scikit-learn's C. */
const FIT_WEIGHT = { regression: 10, svm: 1 };
const VOCABULARY = 10_000;

const WORDS = new WordTokenizer({ inputCol: "text", outputCol: "words" });
const TERMS = [WORDS, new NGram({ inputCol: "words", outputCol: "terms", minN: 1, n: 2 })];
const tfIdf = ({ onSpark }: Split): (Transformer | Estimator)[] => [
  ...TERMS,
  onSpark
    ? new CountVectorizer({ inputCol: "terms", outputCol: "counts", binary: true, maxDF: GREATEST_SHARE })
    : new HashingTF({ inputCol: "terms", outputCol: "counts", sublinear: true, hashAlgorithm: "words" }),
  // A term that training never saw gets no weight, so it does not dilute the others.
  new IDF({ inputCol: "counts", outputCol: "weights", minDocFreq: 1 }),
  new Normalizer({ inputCol: "weights", outputCol: "features" }),
];
const commonest = (inputCol: string): CountVectorizer =>
  new CountVectorizer({ inputCol, outputCol: "features", vocabSize: VOCABULARY, binary: true });

/** Gives each class the same total weight, or a classifier would learn to call everything by the commonest. */
function balanced({ train, trainCounts }: Split): DataFrame {
  const weights = trainCounts.map((count) => sum(trainCounts) / trainCounts.length / count);
  const weight = weights.reduce<Column>(
    (rest, own, label) => when(col("label").equalTo(label), own).otherwise(rest),
    lit(0),
  );
  return train.select("text", "label", weight.as("weight"));
}

const penalty = (
  { trainCounts }: Split,
  fitWeight: number,
): { regParam: number; standardization: false; tol: number; weightCol: string } => ({
  regParam: 1 / (fitWeight * sum(trainCounts)),
  standardization: false,
  tol: 1e-4,
  weightCol: "weight",
});

async function fitted(split: Split, ...stages: (Transformer | Estimator)[]): Promise<DataFrame> {
  const model = await new Pipeline({ stages }).fit(balanced(split));
  return model.transform(split.test).select("label", "prediction");
}

/** LinearSVC tells only two classes apart, so with three, each is set against the rest and the widest margin wins. */
async function supportVectors(split: Split): Promise<DataFrame> {
  const params = penalty(split, FIT_WEIGHT.svm);
  if (split.trainCounts.length === 2) return fitted(split, ...tfIdf(split), new LinearSVC(params));
  const labels = [...split.trainCounts.keys()];
  const own = (i: number): Record<"labelCol" | "predictionCol" | "rawPredictionCol", string> => ({
    labelCol: `is${i}`,
    predictionCol: `says${i}`,
    rawPredictionCol: `margins${i}`,
  });
  const train = balanced(split).select(
    "*",
    labels.map((i) => col("label").equalTo(i).cast("int").as(own(i).labelCol)),
  );
  const model = await new Pipeline({
    stages: [...tfIdf(split), ...labels.map((i) => new LinearSVC({ ...params, ...own(i) }))],
  }).fit(train);
  const margins = array(...labels.map((i) => col(own(i).rawPredictionCol).getItem(1)));
  return model
    .transform(split.test)
    .select("label", arrayPosition(margins, arrayMax(margins)).minus(1).as("prediction"));
}

const CONTENDERS: Record<string, Contender> = {
  LogisticRegression: (split) =>
    fitted(split, ...tfIdf(split), new LogisticRegression(penalty(split, FIT_WEIGHT.regression))),
  NaiveBayes: (split) => fitted(split, ...TERMS, commonest("terms"), new NaiveBayes({ weightCol: "weight" })),
  LinearSVC: supportVectors,
  RandomForest: (split) =>
    fitted(
      split,
      WORDS,
      commonest("words"),
      new RandomForestClassifier({ numTrees: 50, maxDepth: 12, seed: 42, weightCol: "weight" }),
    ),
  VADER: async (split) => predictTestRows(scorerOf(vaderModel("text", split.trainCounts.length)), split),
  "Always majority": async (split) => split.test.select(col("label"), lit(majorityOf(split)).as("prediction")),
};

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const start = performance.now();
  const result = await work();
  return [result, Math.round(performance.now() - start) / 1000];
}

export const compared = (
  model: string,
  { accuracy, macroF1, weightedF1 }: Scores,
  trainSeconds: number,
  testSeconds: number,
): Compared => ({
  model,
  accuracy,
  macroF1,
  weightedF1,
  trainSeconds,
  testSeconds,
});

/** One after another, so that no time includes the work of another. */
export async function compareClassifiers(split: Split): Promise<Compared[]> {
  const results: Compared[] = [];
  for (const [name, contender] of Object.entries(CONTENDERS)) {
    if (name === "VADER" && split.onSpark) continue;
    progress(`Comparing with ${name}`);
    const [predicted, trainSeconds] = await timed(() => contender(split));
    const [metrics, testSeconds] = await timed(() => metricsOf(predicted, split));
    results.push(compared(name, metrics, trainSeconds, testSeconds));
  }
  return results;
}
