// minispark analyze: from a raw export of reviews to a model, its scores, predictions, trends and a dashboard.
import { SparkSession, storage } from "minispark";
import { openMongo } from "./exports/mongodb.js";
import { REPORT } from "./report/report.js";
import { flags, MAX_TRAIN_ROWS } from "./reviews/analyze-flags.js";
import { VADER_NOT_COMPARED } from "./reviews/compare.js";
import { dashboardOf } from "./reviews/dashboard.js";
import { NEAREST_PIPELINE, NEAREST_STAGES } from "./reviews/default-model.js";
import { findTitleColumn } from "./reviews/find-columns.js";
import { termsOfPredictions, trainAndTest, withoutTraining } from "./reviews/learn.js";
import { jobError } from "./reviews/profile.js";
import { type Input, openInput } from "./reviews/read-reviews.js";
import { keptColumns, score } from "./reviews/score.js";
import { scorerOf } from "./reviews/scorer.js";
import { splitTexts } from "./reviews/split.js";
import { describeColumns, formatSummary, type Summary, summaryOf } from "./reviews/summary.js";
import { groupingOf, groupNames, predictionsOf, trendSummary } from "./reviews/trends.js";
import { labelledTexts, requireEveryClass, understand, understandAlike } from "./reviews/understand.js";
import { type RowOutput, writeResults } from "./exports/row-output.js";
import { readerOptions, usageError } from "./terminal/arguments.js";
import { formatCount, progress, warn } from "./terminal/output.js";

async function analyze(spark: SparkSession, folder: string, output: RowOutput): Promise<Summary> {
  const open = (paths: string[]): Promise<Input> => openInput(spark, paths, readerOptions(flags));
  const onSpark = spark.isRemote;
  if (onSpark && flags.vader) usageError("VADER does not run on Spark; remove --vader, or --master to score here.");
  const toMongo = await openMongo(spark, flags);

  // Find the columns and the rule for labels, and count every row's fate.
  const input = await open(flags._.map(String));
  const reviews = await understand(input, flags);
  const { columns, counts, rule } = reviews;
  const grouping = await groupingOf(reviews, flags.groupBy);
  const forTraining = (["test", "compare", "title-col"] as const).find((flag) => flags[flag]);
  if (rule) requireEveryClass(reviews);
  else if (forTraining)
    jobError(`--${forTraining} needs ratings or labels to train on; name them with --rating-col or --label-col.`);
  else if (onSpark)
    jobError(
      "No column holds a rating or a label, and VADER does not run on Spark; name one with --rating-col or --label-col, score with a saved model by predict, or remove --master.",
    );

  // Set the test rows aside.
  const test = flags.test && (await understandAlike(await open(flags.test), reviews));
  const split =
    rule &&
    (await splitTexts(labelledTexts(reviews), flags.maxTrainRows ?? MAX_TRAIN_ROWS, test && labelledTexts(test)));

  // Say how the input is read, before the long steps.
  progress(`Read ${formatCount(counts.read)} rows; ${describeColumns(columns)}`);
  const warnings = [...reviews.doubts, ...(test?.doubts ?? [])];
  if (onSpark) warnings.push(NEAREST_PIPELINE, ...(flags.compare ? [VADER_NOT_COMPARED] : []));
  warnings.forEach(warn);
  const title = rule && columns.title === null && findTitleColumn(input.profiles, columns.text);
  if (title) progress(`"${title}" seems to hold titles; with --title-col the model reads them too`);

  const { model, ...findings } = split ? await trainAndTest(reviews, split, flags.compare) : withoutTraining(reviews);
  await split?.release();
  await model.save(storage.join(folder, "model"));

  progress(`Scoring ${formatCount(counts.used)} reviews`);
  const scorer = scorerOf(model);
  const scored = score(reviews.used, scorer, columns, keptColumns(input.fields.map(({ name }) => name)));
  await output.write("predictions", scored, { format: "parquet" }, counts.used);
  const written = spark.read.parquet(output.path("predictions"));
  const predicted = predictionsOf(reviews, grouping, written, scorer);
  const trends = trendSummary(reviews, grouping, predicted);
  await trends.write.csv(storage.join(folder, "trend_summary.csv"), {
    header: true,
    singleFile: true,
    escapeFormulas: true,
  });

  const tellingTerms = findings.tellingTerms ?? (await termsOfPredictions(reviews, written));
  const summary = summaryOf(
    reviews,
    { ...findings, tellingTerms },
    {
      groupBy: groupNames(grouping),
      warnings,
      split,
      test,
      spark: onSpark ? { pipeline: NEAREST_STAGES, rowsOut: output.apart } : undefined,
    },
  );
  await storage.write(storage.join(folder, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`);

  progress("Drawing the dashboard");
  await storage.write(
    storage.join(folder, REPORT),
    await dashboardOf(reviews, grouping, predicted, summary, flags._.map(String)),
  );
  await toMongo("results", written);
  await toMongo("trend_summary", trends);
  return summary;
}

const spark = await SparkSession.builder().appName("analyze").getOrCreate();
try {
  const outputs = { rows: ["predictions"], others: [REPORT, "summary.json", "trend_summary.csv", "model"] };
  const summary = await writeResults(spark, flags, outputs, (folder, rows) => analyze(spark, folder, rows));
  console.log(formatSummary(summary, flags.out));
} finally {
  await spark.stop();
}
