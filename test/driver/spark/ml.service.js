// Every stage on a real Spark server against the same stage here. A process has one session at a time, so our own
// cluster gives its answers first.
import { join } from "node:path";
import { col, SparkSession, vectorToArray } from "minispark";
import * as ML from "minispark/ml";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { parseAddress } from "../../../driver/spark/address.js";
import { SparkConnection } from "../../../driver/spark/connection.js";
import { MlCommands } from "../../../driver/spark/ml/commands.js";
import { stringsOf } from "../../../driver/spark/ml/literals.js";
import { SparkServer } from "../../../driver/spark/server.js";
import { folderWith } from "../../support/files.js";
import { sparkUrl } from "../../support/session.js";

const ODD_TEXTS = [
  ...[
    null,
    "",
    "   ",
    " two  gaps\tand\nlines ",
    "ÉCLAIR İstanbul ΟΔΟΣ Straße",
    "Don’t buy, it's 'bad'!?",
    "好吃 とても良い ไทย",
  ],
  ...["😀👍🏽 love❤️it ℹ x²", `${"a".repeat(20_000)} good`, "the and of"],
];
const WORDS = [
  ["bad", "broke", "awful", "naïve"],
  ["fine", "okay", "average", "the"],
  ["good", "great", "love", "好"],
];
const REVIEWS = Array.from({ length: 90 }, (_, id) => {
  const word = (i) => WORDS[(id + ((id * i) % 7 === 3 ? i : 0)) % 3][(id * i + (id >> 2)) % 4];
  const text = [1, 2, 3, 4]
    .slice(0, 2 + (id % 4))
    .map(word)
    .join(" ");
  return [
    id,
    text,
    id % 3,
    id % 3 === 2 ? 1 : 0,
    2 * (id % 2),
    ["Acme", "Bölt", "Acme", "", "Crux"][id % 5],
    1 + (id % 4),
  ];
});
const UNSEEN = [...ODD_TEXTS, ...REVIEWS.slice(0, 12).map(([, text]) => text)].map((text, id) => [
  id,
  text,
  0,
  0,
  0,
  ["Acme", null, "New"][id % 3],
  id % 5 ? id : null,
]);
const SCHEMA = "id INT, `the.text` STRING, mood INT, label INT, gapped INT, brand STRING, weight INT";

const step = (inputCol, outputCol, more) => ({ inputCol, outputCol, ...more });
const verdicts = (name, featuresCol, more) => ({
  ...{ featuresCol, rawPredictionCol: `${name}Raw`, predictionCol: name },
  ...(name !== "svm" && { probabilityCol: `${name}Chances` }),
  ...more,
});
const tokenizer = new ML.Tokenizer(step("the.text", "words"));
const counts = new ML.CountVectorizer(step("words", "counts"));
const CONVERGED = { regParam: 0.1, tol: 1e-9 };

const PIPELINES = {
  "text stages": [
    tokenizer,
    new ML.WordTokenizer(step("the.text", "clean")),
    new ML.RegexTokenizer(
      step("the.text", "runs", { pattern: "\\p{L}+", gaps: false, minTokenLength: 2, toLowercase: false }),
    ),
    new ML.StopWordsRemover({ inputCols: ["words", "runs"], outputCols: ["kept", "keptRuns"] }),
    new ML.NGram(step("clean", "terms", { minN: 1, n: 3 })),
    new ML.HashingTF(step("terms", "hashed", { numFeatures: 64, sublinear: true })),
    new ML.CountVectorizer(step("kept", "counts", { minDF: 2, binary: true })),
    new ML.IDF(step("counts", "weights", { minDocFreq: 20 })),
    new ML.Normalizer(step("weights", "unit", { p: 1 })),
  ],
  "column stages": [
    new ML.StringIndexer({ inputCols: ["brand", "weight"], outputCols: ["index", "rank"], handleInvalid: "keep" }),
    new ML.IndexToString(step("index", "named")),
    tokenizer,
    new ML.HashingTF(step("words", "hashed", { numFeatures: 4 })),
    new ML.VectorAssembler({ inputCols: ["hashed", "index", "weight"], outputCol: "features", handleInvalid: "keep" }),
  ],
  "stages that skip rows": [
    new ML.StringIndexer(step("brand", "index", { handleInvalid: "skip" })),
    new ML.VectorAssembler({ inputCols: ["index", "weight"], outputCol: "features", handleInvalid: "skip" }),
  ],
  "a regression on 2^18 features": [
    tokenizer,
    new ML.HashingTF(step("words", "hashed")),
    new ML.IDF(step("hashed", "features")),
    new ML.LogisticRegression({ maxIter: 5, threshold: 0.3 }),
  ],
  "linear models": [
    tokenizer,
    counts,
    new ML.LogisticRegression(verdicts("three", "counts", { labelCol: "mood", thresholds: [0.2, 0.5, 0.3] })),
    new ML.LinearSVC(verdicts("svm", "counts", { threshold: 0.5 })),
  ],
  "naive Bayes": [
    tokenizer,
    new ML.CountVectorizer(step("words", "counts", { binary: true })),
    new ML.NaiveBayes(verdicts("unsmoothed", "counts", { labelCol: "gapped", smoothing: 0 })),
    ...["bernoulli", "complement", "gaussian"].map(
      (modelType) => new ML.NaiveBayes(verdicts(modelType, "counts", { labelCol: "mood", modelType })),
    ),
  ],
  "a forest": [
    tokenizer,
    counts,
    new ML.RandomForestClassifier(verdicts("forest", "counts", { labelCol: "mood", numTrees: 4, leafCol: "leaves" })),
  ],
};

const ESTIMATORS = {
  indexer: new ML.StringIndexer({ inputCols: ["brand", "weight"], outputCols: ["index", "rank"] }),
  idf: new ML.IDF(step("counts", "weights", { minDocFreq: 25 })),
  binomial: new ML.LogisticRegression({
    featuresCol: "counts",
    weightCol: "weight",
    elasticNetParam: 0.5,
    ...CONVERGED,
  }),
  multinomial: new ML.LogisticRegression({ featuresCol: "counts", labelCol: "mood", ...CONVERGED }),
  bayes: new ML.NaiveBayes({ featuresCol: "counts", labelCol: "gapped", weightCol: "weight", modelType: "gaussian" }),
};

async function tuned(rows) {
  const bayes = new ML.NaiveBayes({ featuresCol: "counts" });
  const { avgMetrics } = await new ML.CrossValidator({
    estimator: bayes,
    estimatorParamMaps: new ML.ParamGridBuilder().addGrid(bayes, "smoothing", [0.1, 300]).build(),
    evaluator: new ML.MulticlassClassificationEvaluator({ metricName: "logLoss" }),
    ...{ numFolds: 2, foldCol: "fold" },
  }).fit(rows.withColumn("fold", col("id").mod(2)));
  return avgMetrics;
}

/** Numbers match to `digits` places, and vectors as their stored parts. */
function near(value, digits) {
  if (typeof value === "number")
    return Number.isFinite(value) ? expect.closeTo(value, digits - Math.log10(1 + Math.abs(value))) : value;
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => near(item, digits));
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, near(part, digits)]));
}
function plain(value) {
  if (value instanceof ML.Vector)
    return { size: value.size, indices: plain(value.indices), values: plain(value.values) };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, plain);
  return value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, plain(part)]))
    : value;
}

let spark;
const frame = (rows) => spark.createDataFrame(rows, SCHEMA).coalesce(1);
const scored = async (model) => plain(await model.transform(frame(UNSEEN)).collect());
const here = { models: {}, rows: {}, fitted: {} };
const counted = () => here.features.transform(frame(REVIEWS));

beforeAll(async () => {
  spark = await SparkSession.builder().master("local[1]").getOrCreate();
  for (const [name, stages] of Object.entries(PIPELINES)) {
    here.models[name] = await new ML.Pipeline({ stages }).fit(frame(REVIEWS));
    here.rows[name] = await scored(here.models[name]);
  }
  here.features = await new ML.Pipeline({ stages: [tokenizer, counts] }).fit(frame(REVIEWS));
  for (const [name, estimator] of Object.entries(ESTIMATORS)) here.fitted[name] = await estimator.fit(counted());
  here.tuned = await tuned(counted());
  here.area = await new ML.BinaryClassificationEvaluator().evaluate(here.fitted.binomial.transform(counted()));
  await spark.stop();
  spark = await SparkSession.builder().master(sparkUrl()).config("spark.sql.shuffle.partitions", 1).getOrCreate();
});
afterAll(() => spark.stop());

describe("a model that was fitted here", () => {
  test.each(Object.keys(PIPELINES))("gives the same rows on Spark: %s", async (name) => {
    expect(here.rows[name].length).toBeGreaterThan(3);
    expect(await scored(here.models[name])).toEqual(near(here.rows[name], 11));
  });

  test("refuses features of another size, and negative ones for naive Bayes", async () => {
    const forest = here.models["a forest"].stages[2];
    const vectors = (values) => spark.createDataFrame([[ML.Vectors.dense(values)]], "counts VECTOR");
    await expect(forest.transform(vectors([1])).collect()).rejects.toThrow("has 1 features where 12 are expected");
    const bayes = here.models["naive Bayes"].stages[2];
    await expect(bayes.transform(vectors(Array(12).fill(-1))).collect()).rejects.toThrow("takes no negative values");
  });
});

describe("fitting on Spark", () => {
  let rows;
  beforeAll(() => {
    // Compiling takes Spark longer than these tiny queries do.
    spark.conf.set("spark.sql.codegen.wholeStage", false);
    rows = counted().cache();
  });
  const fit = async (name) => [await ESTIMATORS[name].fit(rows), here.fitted[name]];

  test("learns the same labels and document frequencies", async () => {
    const [there, own] = await fit("indexer");
    expect(there.labelsArray).toEqual(own.labelsArray);
    const [idf, ownIdf] = await fit("idf");
    expect(plain([idf.idf, idf.docFreq, idf.numDocs])).toEqual(
      near(plain([ownIdf.idf, ownIdf.docFreq, ownIdf.numDocs]), 12),
    );
  });

  test.each(["binomial", "multinomial"])("finds the same %s regression", async (name) => {
    const parts = (model) =>
      plain([model.coefficientMatrix.values, model.interceptVector, model.summary.objectiveHistory.at(-1)]);
    const [there, own] = await fit(name);
    expect(parts(there)).toEqual(near(parts(own), 3));
  });

  test("keeps each label as its class in naive Bayes, where Spark would close the gap", async () => {
    const parts = (model) => plain([model.pi, model.theta.values, model.sigma.values]);
    const [there, own] = await fit("bayes");
    expect(there.pi.values[1]).toBe(-Infinity);
    expect(parts(there)).toEqual(near(parts(own), 9));
  });

  test("brings a forest back with the training rows of every leaf", async () => {
    const params = { labelCol: "mood", numTrees: 2, maxDepth: 4, bootstrap: false, leafCol: "leaves" };
    const forest = await new ML.RandomForestClassifier({ featuresCol: "counts", ...params }).fit(rows);
    const reached = await forest.transform(rows).select("mood", vectorToArray("leaves").as("leaves")).collect();
    const leavesOf = (node) => (node.split ? [...leavesOf(node.leftChild), ...leavesOf(node.rightChild)] : [node]);
    for (const [i, { rootNode }] of forest.trees.entries()) {
      const found = leavesOf(rootNode).map(() => [0, 0, 0]);
      for (const { mood, leaves } of reached) found[leaves[i]][mood]++;
      expect(found.length).toBeGreaterThan(2);
      expect(leavesOf(rootNode).map(({ classWeights }) => classWeights)).toEqual(found);
      expect(rootNode.classWeights).toEqual([30, 30, 30]);
    }
  });

  test("saves a pipeline in our format, which loads and scores", async () => {
    const svm = new ML.LinearSVC({ featuresCol: "counts", maxIter: 10 });
    const path = join(folderWith(), "model");
    await (await new ML.Pipeline({ stages: [tokenizer, counts, svm] }).fit(frame(REVIEWS))).save(path);
    const model = await ML.PipelineModel.load(path);
    expect(model.stages[1].vocabulary.toSorted()).toEqual(WORDS.flat().sort());
    const texts = frame(["love great good", "awful bad okay", null].map((text) => [0, text, 0, 0, 0, "", 0]));
    expect((await model.transform(texts).collect()).map(({ prediction }) => prediction)).toEqual([1, 0, null]);
  });

  test("tunes and evaluates to the same scores", async () => {
    expect(await tuned(rows)).toEqual(near(here.tuned, 10));
    expect(await new ML.BinaryClassificationEvaluator().evaluate(here.fitted.binomial.transform(rows))).toBeCloseTo(
      here.area,
      10,
    );
  });

  test("words bad input as it is worded here", async () => {
    await expect(new ML.IDF(step("words", "out")).fit(rows)).rejects.toThrow(
      'IDF needs a column of type vector, but "words"',
    );
    await expect(tokenizer.transform(rows).collect()).rejects.toThrow('would add the column "words"');
    await expect(ESTIMATORS.idf.fit(rows.filter("id < 0"))).rejects.toThrow("IDF has no rows to learn from");
    await expect(ESTIMATORS.multinomial.fit(here.features.transform(frame(UNSEEN)))).rejects.toThrow(
      "has null features",
    );
  });
});

test("a fitted model is deleted from the server once it has been read, even if that fails", async () => {
  const connection = new SparkConnection(parseAddress(sparkUrl()), () => 1);
  await connection.open();
  onTestFinished(() => connection.close());
  const commands = new MlCommands(new SparkServer(connection, {}));
  const [params, rows] = [{ inputCol: "a", outputCol: "b" }, { sql: { text: "SELECT 'x' AS a" } }];
  let model;
  const fitting = commands.withFitted("feature.StringIndexer", params, rows, async (id) => {
    throw new Error(`read ${stringsOf(await commands.fetch((model = id), "labels"))}`);
  });
  await expect(fitting).rejects.toThrow("read x");
  await expect(commands.fetch(model, "labels")).rejects.toThrow("CONNECT_ML.CACHE_INVALID");
});

test.each([
  ["Vader", new ML.Vader(step("the.text", "scores")), "a trained model"],
  ["Lemmatizer", new ML.Lemmatizer(step("words", "lemmas")), "Leave the stage out"],
  [
    'HashingTF with hashAlgorithm "words"',
    new ML.HashingTF(step("words", "hashed", { hashAlgorithm: "words" })),
    "murmur3",
  ],
  ["SentimentClassifier", new ML.SentimentClassifier(), "LogisticRegression"],
])("refuses %s before any stage is fitted", async (name, stage, instead) => {
  // Fitting the first estimator would fail for want of this file.
  const absent = spark.read.text(join(folderWith(), "absent")).toDF("the.text");
  const fitting = new ML.Pipeline({ stages: [tokenizer, counts, stage] }).fit(absent);
  await expect(fitting).rejects.toThrow(new RegExp(`^${name} cannot run on Spark.*${instead}`));
});
