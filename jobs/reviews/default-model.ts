// The model that analyze trains, on columns named as the input names them, so that predict finds them again.
import { col } from "minispark";
import {
  CountVectorizer,
  type Estimator,
  IDF,
  LogisticRegression,
  NGram,
  Normalizer,
  Pipeline,
  type PipelineModel,
  SentimentClassifier,
  type Transformer,
  VectorAssembler,
  WordTokenizer,
} from "minispark/ml";
import { sum } from "./profile.js";
import { TITLE_WORDS } from "./scorer.js";
import type { Split } from "./split.js";

export const NEAREST_PIPELINE =
  "Spark cannot compute the features of the default model, so the nearest Spark pipeline is trained: logistic regression on the TF-IDF of words and word pairs. It scores a little lower, and its saved form predicts the same here and on Spark.";

export const modelName = (onSpark: boolean): string => (onSpark ? "Nearest Spark pipeline" : "Default model");

export const NEAREST_STAGES = ["WordTokenizer", "NGram", "CountVectorizer", "IDF", "Normalizer", "LogisticRegression"];

const [LABEL, WEIGHT] = ["minispark_label", "minispark_weight"];
/** How much the fit counts against the penalty, as scikit-learn's C. */
const FIT_WEIGHT = 10;
/** With fewer texts than this, even a term that only one of them has is worth keeping. */
const FEW_TEXTS = 2000;
/** A term that nearly every text has hardly varies. Spark's optimizer divides by that, and would then barely move. */
export const GREATEST_SHARE = 0.9;

/** From the column `inputCol` to `outputCol`, by way of `words`. */
function tfIdf(inputCol: string, words: string, outputCol: string, texts: number): (Transformer | Estimator)[] {
  const [minDF, maxDF] = [texts < FEW_TEXTS ? 1 : 2, Math.ceil(texts * GREATEST_SHARE)];
  const [terms, counts, weights] = ["terms", "counts", "weights"].map((step) => `${words}_${step}`);
  return [
    new WordTokenizer({ inputCol, outputCol: words }),
    new NGram({ inputCol: words, outputCol: terms, minN: 1, n: 2 }),
    new CountVectorizer({ inputCol: terms, outputCol: counts, minDF, maxDF, binary: true }),
    new IDF({ inputCol: counts, outputCol: weights }),
    new Normalizer({ inputCol: weights, outputCol }),
  ];
}

function nearestPipeline(split: Split, inputCol: string, titleCol: string, weightCol: string): Pipeline {
  const [texts, classTexts] = [sum(split.trainCounts), split.sampledFrom?.train ?? split.trainCounts];
  const [featuresCol, ofText, ofTitle] = ["minispark_features", "minispark_of_text", "minispark_of_title"];
  const features = titleCol
    ? [
        ...tfIdf(inputCol, "minispark_words", ofText, texts),
        ...tfIdf(titleCol, TITLE_WORDS, ofTitle, texts),
        new VectorAssembler({ inputCols: [ofText, ofTitle], outputCol: featuresCol }),
      ]
    : tfIdf(inputCol, "minispark_words", featuresCol, texts);
  const regression = new LogisticRegression({
    ...{ featuresCol, labelCol: LABEL, weightCol },
    ...{ regParam: 1 / (FIT_WEIGHT * texts), standardization: false, tol: 1e-4 },
    // Halfway between the likeliest class and treating all as equally common, which is about where macro-F1 peaks.
    thresholds: classTexts.map((own) => Math.sqrt(own / sum(classTexts))),
  });
  return new Pipeline({ stages: [...features, regression] });
}

export async function trainDefaultModel(split: Split, inputCol: string, titleCol = ""): Promise<PipelineModel> {
  const { train, onSpark } = split;
  const weightCol = (await train.columns()).includes("weight") ? WEIGHT : "";
  const names = Object.entries({ text: inputCol, title: titleCol, label: LABEL, weight: weightCol });
  const rows = train.select(names.flatMap(([column, name]) => (name ? col(column).as(name) : [])));
  const pipeline = onSpark
    ? nearestPipeline(split, inputCol, titleCol, weightCol)
    : new Pipeline({ stages: [new SentimentClassifier({ inputCol, titleCol, labelCol: LABEL, weightCol })] });
  return pipeline.fit(rows);
}
