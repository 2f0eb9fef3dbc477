// minispark submit brand-trends: sentiment by brand and category, from a Hive table of Datafiniti's Amazon reviews.
import { avg, col, count, countIf, type DataFrame, dateFormat, desc, expr, round, tryToDate, when } from "minispark";
import { HashingTF, IDF, LogisticRegression, NaiveBayes, Pipeline, StopWordsRemover, Tokenizer } from "minispark/ml";
import { MONGO_FLAGS, openMongo } from "./exports/mongodb.js";
import { dropMarked, isBlank, mark, starsIn } from "./reference/cleaning.js";
import { openReviews } from "./reference/hive-reviews.js";
import { type Job, JOB_FLAGS, runJob } from "./reference/job.js";
import { reportBrandTrends } from "./reference/reports.js";
import { printScores, scorerFor } from "./reference/scores.js";
import { partOf, takeApart } from "./reference/split.js";
import { commonestWords } from "./reference/word-cloud.js";
import { jobArguments } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments("submit brand-trends", "[FOLDER of CSV files | FILE]")
  .options({ ...JOB_FLAGS, ...MONGO_FLAGS })
  .demandCommand(0, 1, "", "A table has one location: name one folder, file or quoted glob")
  .parse();

const SPLIT = { train: 80, test: 20 };
/** Null where the reviewer did not say. */
const RECOMMENDS = "try_cast(reviews_doRecommend AS BOOLEAN)";

const TREND_SUMMARY = `
  SELECT primaryCategories, brand,
         count(*) AS total_reviews,
         count_if(prediction = 1) AS positive_reviews,
         count_if(prediction = 0) AS negative_reviews,
         round(100 * count_if(prediction = 1) / count(*), 2) AS positive_percentage,
         round(100 * count_if(${RECOMMENDS}) / nullif(count(${RECOMMENDS}), 0), 2) AS recommend_percentage
  FROM results
  GROUP BY primaryCategories, brand
  ORDER BY positive_percentage DESC, total_reviews DESC, primaryCategories, brand`;

/** Runs side by side, and lets all end before any fails, so that nothing still writes once the output is given up. */
async function together(...steps: Promise<void>[]): Promise<void> {
  await Promise.allSettled(steps);
  await Promise.all(steps);
}

async function saveCharts(job: Job, scored: DataFrame): Promise<void> {
  const rows = scored.withColumns({
    sentiment: when(col("prediction").equalTo(1), "positive").otherwise("negative"),
    month: dateFormat(tryToDate("reviews_date"), "yyyy-MM"),
  });
  const sentimentBy = (key: string): DataFrame =>
    rows
      .groupBy(key)
      .agg(countIf(expr("prediction = 1")).as("positive"), countIf(expr("prediction = 0")).as("negative"));
  await job.saveChart("sentiment_by_brand", sentimentBy("brand").orderBy(desc("positive"), "brand"));
  await job.saveChart("sentiment_by_category", sentimentBy("primaryCategories").orderBy("primaryCategories"));
  await job.saveChart("sentiment_by_month", sentimentBy("month").orderBy("month"));
  const rate = round(avg(expr(RECOMMENDS).cast("int")).multiply(100), 2).as("recommend_percentage");
  const answers = count(expr(RECOMMENDS)).as("answers");
  await job.saveChart("recommend_by_sentiment", rows.groupBy("sentiment").agg(answers, rate).orderBy("sentiment"));
  await job.saveChart("word_cloud", commonestWords(rows, "reviews_text", "sentiment"));
}

const OUTPUTS = { rows: ["results.csv"], others: ["trend_summary.csv", "charts"] };

await runJob("brand-trends", flags, OUTPUTS, async (job) => {
  const { spark } = job;
  const toMongo = await openMongo(spark, flags);

  progress("1. Creating the external table sentimentdb.reviews");
  const [table, columnsMatchedBy] = await openReviews(job);

  progress("2. Keeping the rows with text, and labelling them");
  const marked = mark(job.firstRows(table), {
    "no text": isBlank("reviews_text"),
    "no rating": isBlank("reviews_rating"),
    "invalid rating": starsIn("reviews_rating").isNull(),
  });
  const [kept, rows] = await dropMarked(marked, "Reviews");
  const reviews = kept
    .repartition(8)
    .withColumns({ label: starsIn("reviews_rating").geq(3).cast("int"), part: partOf("reviews_text", SPLIT) })
    .cache();
  const [{ train, test }, split] = await takeApart(reviews, SPLIT);

  progress("3. Training logistic regression, and naive Bayes to compare");
  const features = await new Pipeline({
    stages: [
      new Tokenizer({ inputCol: "reviews_text", outputCol: "words" }),
      new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
      new HashingTF({ inputCol: "filtered", outputCol: "tf" }),
      new IDF({ inputCol: "tf", outputCol: "features" }),
    ],
  }).fit(train);
  const [regression, bayes, score] = await Promise.all([
    new LogisticRegression({ maxIter: 10 }).fit(features.transform(train)),
    new NaiveBayes().fit(features.transform(train)),
    scorerFor(train),
  ]);
  const [ofRegression, ofBayes] = await Promise.all(
    [regression, bayes].map((model) => score(model.transform(features.transform(test)))),
  );
  const scores = { "logistic-regression": ofRegression, "naive-bayes": ofBayes };
  printScores("Three stars or more, on the test rows", scores);

  progress("4. Saving every review with its prediction");
  const scored = regression
    .transform(features.transform(reviews))
    .drop("words", "filtered", "tf", "features", "rawPrediction")
    .cache();
  const results = scored.select(
    ...["brand", "primaryCategories", "reviews_text", "reviews_rating", "reviews_doRecommend", "prediction"],
    col("probability").getItem(col("prediction").cast("int")).as("probability"),
  );
  // One file would have to pass through one machine, so Spark writes a folder of them.
  await (job.onSpark ? job.saveCsvFolder("results.csv", results, rows.used) : job.saveCsv("results.csv", results));
  await toMongo("results", results);

  progress("5. Summarising by category and brand");
  results.createOrReplaceTempView("results");
  const trends = spark.sql(TREND_SUMMARY).cache();
  await trends.write.mode("overwrite").saveAsTable("sentimentdb.trend_summary");
  await job.saveCsv("trend_summary.csv", trends);
  await toMongo("trend_summary", trends);
  console.log("\nsentimentdb.trend_summary");
  await trends.show(10);

  progress("6. Drawing the dashboard, and saving the figures of its charts");
  await together(reportBrandTrends(job, scored, { rows, scores }), saveCharts(job, scored));
  return { columnsMatchedBy, rows, split, scores };
});
