// A job that must both run as it is and pass tsc --strict.
import { SparkSession, avg, col, when } from "minispark";
import { HashingTF, LogisticRegression, Pipeline, Tokenizer } from "minispark/ml";

const spark = await SparkSession.builder().appName("reviews").getOrCreate();
const reviews = spark.read
  .csv("reviews.csv")
  .withColumn("label", when(col("stars").geq(4), 1).otherwise(0))
  .cache();

await reviews.groupBy("brand").agg(avg("stars").as("mean")).show();

const model = await new Pipeline({
  stages: [
    new Tokenizer({ inputCol: "text", outputCol: "words" }),
    new HashingTF({ inputCol: "words", outputCol: "features" }),
    new LogisticRegression({ maxIter: 10, regParam: 0.01 }),
  ],
}).fit(reviews);
await model.transform(reviews).write.mode("overwrite").parquet("scored");

const floor = 4; // captured by the closure below, and shipped with it
const liked = await reviews.rdd
  .filter((row) => row.stars >= floor)
  .map((row) => [row.brand, 1])
  .reduceByKey((a, b) => a + b)
  .collect();

await spark.stop();
console.log(JSON.stringify(liked.sort()));
