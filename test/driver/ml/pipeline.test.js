import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as ml from "minispark/ml";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { sharedSession } from "../../support/session.js";

const spark = await sharedSession();
const io = (inputCol, outputCol) => ({ inputCol, outputCol });
const texts = (...all) =>
  spark.createDataFrame(
    all.map((text) => [text]),
    "text STRING",
  );
const column = async (frame, name) => (await frame.select(name).collect()).map((row) => row[name]);

test("Tokenizer keeps inner empty tokens and drops trailing ones, as Spark does, and null stays null", async () => {
  const frame = new ml.Tokenizer(io("text", "words")).transform(texts(" A  b\tÉ! ", "", "  ", null));
  expect(await column(frame, "words")).toEqual([["", "a", "", "b", "é!"], [""], [], null]);
});

test("WordTokenizer and NGram keep negations, marks, emoji and unspaced scripts", async () => {
  const model = new ml.PipelineModel([
    new ml.WordTokenizer(io("text", "words")),
    new ml.NGram({ ...io("words", "terms"), minN: 1 }),
  ]);
  expect(await column(model.transform(texts("Don’t 'buy'?!", "不好😀")), "terms")).toEqual([
    ["don't", "buy", "?!", "don't buy", "buy ?!"],
    ["不", "好", "😀", "不 好", "好 😀"],
  ]);
});

test("HashingTF puts a, b and c where Spark does, and IDF weighs them by its formula", async () => {
  const stages = [
    new ml.Tokenizer(io("text", "words")),
    new ml.HashingTF({ ...io("words", "counts"), numFeatures: 10 }),
    new ml.IDF(io("counts", "features")),
  ];
  const frame = texts("a a b c", "a b", "a");
  const [first] = await column((await new ml.Pipeline({ stages }).fit(frame)).transform(frame), "features");
  expect(first).toEqual(ml.Vector.sparse(10, [5, 7, 8], [Math.log(4 / 3), 0, Math.log(4 / 2)]));
});

test("metrics follow their definitions, and a class that is never predicted has precision 0", async () => {
  const frame = spark.createDataFrame(
    [
      [0, 0],
      [0, 0],
      [0, 1],
      [1, 1],
      [2, 1],
    ],
    "label INT, prediction DOUBLE",
  );
  const metrics = await ml.MulticlassMetrics.of(frame);
  expect(metrics.confusionMatrix).toEqual([
    [2, 1, 0],
    [0, 1, 0],
    [0, 1, 0],
  ]);
  expect([metrics.accuracy, metrics.precision(1), metrics.recall(0), metrics.precision(2)]).toEqual([
    3 / 5,
    1 / 3,
    2 / 3,
    0,
  ]);
  expect(metrics.macroFMeasure).toBeCloseTo((0.8 + 0.5) / 3, 12);
  expect(await new ml.MulticlassClassificationEvaluator().evaluate(frame)).toBeCloseTo((3 * 0.8 + 0.5) / 5, 12);
});

const reviews = spark.createDataFrame(
  [
    ["the good one", 1],
    ["very good", 1],
    ["a bad one", 0],
    ["bad bad", 0],
  ],
  "body STRING, label INT",
);
const model = await new ml.Pipeline({
  stages: [
    new ml.Tokenizer(io("body", "words")),
    new ml.StopWordsRemover(io("words", "kept")),
    new ml.HashingTF({ ...io("kept", "counts"), numFeatures: 64 }),
    new ml.IDF(io("counts", "weights")),
    new ml.Normalizer({ ...io("weights", "features"), p: Infinity }),
    new ml.LogisticRegression({ regParam: 0.1 }),
  ],
}).fit(reviews);

async function saved() {
  const path = join(folderWith(), "model");
  await model.save(path);
  return path;
}

test("a saved model loads with the same answers, and is replaced only on request", async () => {
  const path = await saved();
  const loaded = await ml.PipelineModel.load(path);
  expect(await column(loaded.transform(reviews), "prediction")).toEqual([1, 1, 0, 0]);
  expect(await loaded.transform(reviews).collect()).toEqual(await model.transform(reviews).collect());
  expect(JSON.parse(readFileSync(join(path, "metadata.json"), "utf8"))).toMatchObject({ version: 1, inputCol: "body" });
  await expect(model.save(path)).rejects.toThrow("already exists");
  await model.write().overwrite().save(path);
});

test.each([
  ["metadata.json", (text) => text.replace('"version": 1', '"version": 2'), /format version 2.*upgrade/],
  ["metadata.json", (text) => text.slice(0, 99), /is damaged/],
  ["metadata.json", (text) => text.replace('"numFeatures": 64', '"numFeatures": "x"'), /is damaged.*numFeatures/],
  ["stage-3-idf.f64.gz", (bytes) => `${bytes.slice(0, 20)}?${bytes.slice(21)}`, /is damaged/],
])("a newer or damaged model is refused (%#)", async (file, change, message) => {
  const path = await saved();
  writeFileSync(join(path, file), change(readFileSync(join(path, file), "latin1")), "latin1");
  await expect(ml.PipelineModel.load(path)).rejects.toThrow(message);
});
