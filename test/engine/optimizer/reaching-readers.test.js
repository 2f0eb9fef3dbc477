import { avg, col, lit, rand } from "minispark";
import { HashingTF, Normalizer, PipelineModel, StopWordsRemover, Tokenizer } from "minispark/ml";
import { expect, test } from "vitest";
import { fileWith } from "../../support/files.js";
import { printed, sharedSession } from "../../support/session.js";

const spark = await sharedSession("local[1]");
const reviews = spark.read.csv(fileWith("reviews.csv", "brand,stars,text,code\na,5,The good one,7\nb,0,Bad,x\n"));
const optimized = async (frame) => /== Optimized plan ==\n(.*?)\n\n/s.exec(await printed(() => frame.explain()))[1];

test("the reader gets the filters, and only the columns that are read", async () => {
  const means = reviews
    .withColumnRenamed("brand", "maker")
    .groupBy("maker")
    .agg(avg("stars"))
    .filter(col("maker").equalTo("a"));
  expect((await optimized(means)).split("\n").at(-1).trim()).toBe('Scan csv [brand, stars] filters [(brand = "a")]');
});

test("constants are folded, and a limit over a sort keeps only the top rows", async () => {
  const plan = await optimized(
    reviews
      .filter(col("stars").gt(lit(1).plus(2)))
      .orderBy("stars")
      .limit(3),
  );
  expect(plan).toMatch(/^Sort \[stars ASC\] first 3\n.*filters \[\(stars > 3\)\]$/);
});

test("a condition stays behind the one that guards it, and above random numbers", async () => {
  const guarded = reviews
    .withColumn("twice", col("stars").multiply(2))
    .filter(col("twice").gt(0))
    .filter(col("code").cast("int").gt(1));
  expect(await guarded.count()).toBe(1);
  expect(await optimized(reviews.withColumn("r", rand(1)).filter(col("stars").gt(0)))).not.toContain("filters");
});

const features = new PipelineModel([
  new Tokenizer({ inputCol: "text", outputCol: "words" }),
  new StopWordsRemover({ inputCol: "words", outputCol: "kept" }),
  new HashingTF({ inputCol: "kept", outputCol: "counts" }),
  new Normalizer({ inputCol: "counts", outputCol: "features" }),
]).transform(reviews);
const stagesOf = async (frame) => (await optimized(frame)).match(/(?<=Apply ).*(?= to )/g);

test("text stages fuse when nobody reads the columns between them", async () => {
  expect(await stagesOf(features.select("text", "features"))).toEqual([
    "fused(tokenize, removeStopWords, hashTerms, normalize)",
  ]);
  expect(await stagesOf(features.filter(col("stars").gt(1)).select("features"))).toHaveLength(1);
});

test("a column that is read ends the fusion, and the answers stay the same", async () => {
  expect(await stagesOf(features.select("counts", "features"))).toEqual([
    "normalize",
    "fused(tokenize, removeStopWords, hashTerms)",
  ]);
  expect(await stagesOf(features.filter(col("words").isNotNull()).select("features"))).toHaveLength(4);
  const whole = await features.collect();
  expect(await features.select("features").collect()).toEqual(whole.map((row) => ({ features: row.features })));
});
