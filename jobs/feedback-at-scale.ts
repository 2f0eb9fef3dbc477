// minispark submit feedback-at-scale: expands customer feedback to millions of rows, compares three
// classifiers on a sample, and scores every row with the winner.
import { array, col, type DataFrame, get, lit, round, when } from "minispark";
import { PipelineModel } from "minispark/ml";
import { BIGQUERY_FLAGS, openBigQuery } from "./exports/bigquery.js";
import { FEEDBACK_COLUMNS } from "./generator/layouts.js";
import { dropMarked, isBlank, mark, markRepeats, starsIn } from "./reference/cleaning.js";
import { expand, profile, SENTIMENTS, TIME, withLabelsAndDates, withTextFeatures } from "./reference/feedback-data.js";
import { featurePipeline, stratifiedSample, trainModels } from "./reference/feedback-models.js";
import { saveWindows } from "./reference/feedback-windows.js";
import { JOB_FLAGS, rowCount, runJob } from "./reference/job.js";
import { readColumns } from "./reference/reading.js";
import { reportFeedback } from "./reference/reports.js";
import { bestByF1, printScores, scorerFor, type Scores } from "./reference/scores.js";
import { partOf, takeApart } from "./reference/split.js";
import { sum } from "./reviews/profile.js";
import { jobArguments } from "./terminal/arguments.js";
import { formatCount, progress } from "./terminal/output.js";

const flags = await jobArguments("submit feedback-at-scale", "[INPUT...]")
  .options({
    ...JOB_FLAGS,
    ...BIGQUERY_FLAGS,
    rows: rowCount("rows", "The number of rows to expand to; 1,000,000, or all of a larger input"),
    "sample-rows": rowCount("sample-rows", "About how many rows to train, validate and test on; 100,000"),
    "real-time": {
      type: "boolean",
      default: false,
      describe: "Land the stream's files 3 seconds apart, and not each as soon as the last is done",
    },
    "fill-missing-text": {
      type: "boolean",
      default: false,
      describe: "Give rows without text a stock phrase for their stars, which leaks the label; never evaluated on",
    },
  })
  .parse();

const SPLIT = { train: 70, validation: 15, test: 15 };
const STOCK_PHRASES = ["Very poor.", "Disappointing.", "It was all right.", "Good overall.", "Excellent in every way."];
const EXPORTED = `review_id source_id copy brand review_type review_ts stars text_length word_count has_title label
  binary_label year month quarter day_of_week filled prediction sentiment`.split(/\s+/);

/** Rows are judged before they are copied: new ids would hide the repeated ones, and moved stars the invalid. */
function judged(source: DataFrame): DataFrame {
  const stars = starsIn("stars");
  const filled = isBlank("review_text_eng").and(lit(flags.fillMissingText));
  const phrase = get(array(...STOCK_PHRASES.map(lit)), round(stars).minus(1).cast("int"));
  const texts = source.withColumns({
    filled,
    review_text_eng: when(filled, phrase).otherwise(col("review_text_eng").cast("string")),
  });
  const complete = mark(texts, {
    "no brand": isBlank("brand"),
    "no stars": isBlank("stars"),
    "stars outside 1-5": stars.isNull(),
    "no text": col("review_text_eng").isNull(),
    "blank text": isBlank("review_text_eng"),
  });
  return markRepeats(complete, "review_id").withColumns({ stars, review_ts: TIME, brand: col("brand").cast("string") });
}

const OUTPUTS = { rows: ["predictions", "sample"], others: ["model", "stream", "charts"] };

// Here --rows is the size of the expansion, not of the input.
await runJob("feedback-at-scale", { ...flags, rows: undefined }, OUTPUTS, async (job) => {
  const toBigQuery = await openBigQuery(job.spark, flags.bigquery);

  progress("1. Profiling missing values and repeated ids");
  const input = await readColumns(job, job.inputs, FEEDBACK_COLUMNS);
  const found = await profile(input);
  const source = withTextFeatures(judged(input)).cache();
  const [, rows] = await dropMarked(source, "Input rows");

  const wanted = flags.rows ?? Math.max(1_000_000, rows.read);
  progress(`2. Expanding to ${formatCount(wanted)} rows`);
  if (wanted < rows.read) console.log(`--rows leaves out ${formatCount(rows.read - wanted)} of the input rows`);
  const copies = expand(job.spark, source, rows.read, wanted);

  progress("3. Dropping the copies of unusable rows");
  const [clean, expanded] = await dropMarked(copies, "Expanded rows");
  const filledRows = flags.fillMissingText ? await clean.filter("filled").count() : 0;
  if (flags.fillMissingText) console.log(`Filled in the text of ${formatCount(filledRows)} rows, for training only`);

  progress("4. Deriving labels and features");
  const reviews = withLabelsAndDates(clean);

  progress("5. Sampling, splitting and fitting the features");
  const sample = stratifiedSample(reviews, expanded.used, flags.sampleRows ?? 100_000)
    .withColumn("part", when(col("filled"), "train").otherwise(partOf("review_text_eng", SPLIT)))
    .cache();
  const [{ train, validation, test }, split] = await takeApart(sample, SPLIT);
  await job.rows.write("sample", sample.select("review_id", "part"), { format: "parquet" }, sum(Object.values(split)));
  const features = await featurePipeline.fit(train);

  progress("6. Comparing the classifiers");
  const { models, importances, tuning } = await trainModels(train, features);
  const score = await scorerFor(train);
  const [validationScores, scores]: Record<string, Scores>[] = [{}, {}];
  for (const [name, model] of Object.entries(models)) {
    validationScores[name] = await score(model.transform(features.transform(validation)));
    scores[name] = await score(model.transform(features.transform(test)));
  }
  const winner = bestByF1(validationScores);
  printScores("Negative, neutral or positive, on the validation rows", validationScores);
  printScores(`On the test rows; ${winner} won on the validation rows`, scores);
  await job.saveChart("feature_importances", importances);

  progress(`7. Scoring ${formatCount(expanded.used)} rows with ${winner}`);
  const model = new PipelineModel([features, models[winner]]);
  const predict = (frame: DataFrame): DataFrame =>
    model.transform(frame).withColumn("sentiment", get(array(...SENTIMENTS.map(lit)), col("prediction").cast("int")));
  const started = performance.now();
  const predictions = predict(reviews).select(EXPORTED);
  await job.saveCsvFolder("predictions", predictions, expanded.used);
  const rowsPerSecond = Math.round((expanded.used * 1000) / (performance.now() - started));
  console.log(`\nScored and exported ${formatCount(expanded.used)} rows, ${formatCount(rowsPerSecond)} a second`);
  await toBigQuery("predictions", predictions, "overwrite");
  await model.save(job.path("model"));
  await reportFeedback(job, predict(reviews), { rows, expanded, filledRows, scores, winner, importances });

  progress("8. Streaming files of 100 reviews through 10-second windows");
  await saveWindows(job, test, predict, {
    realTime: flags.realTime,
    send: (windows, mode) => toBigQuery("stream_windows", windows, mode),
  });
  return { profile: found, rows, expanded, filledRows, split, validationScores, scores, tuning, winner, rowsPerSecond };
});
