// minispark analyze: from a raw export of reviews to a model, its scores, predictions and trends.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type DataFrame, SparkSession } from "minispark";
import { MulticlassMetrics } from "minispark/ml";
import { modelInput, trainDefaultModel } from "./reviews/default-model.js";
import { findColumns, type ReviewColumns } from "./reviews/find-columns.js";
import { jobError, namedColumn } from "./reviews/profile.js";
import {
  countRows,
  type Input,
  labelling,
  type Labelling,
  openInput,
  type RowCounts,
  trimmed,
} from "./reviews/read-reviews.js";
import { keptColumns, score } from "./reviews/score.js";
import { againstTestSet, holdOut } from "./reviews/split.js";
import { describeColumns, formatSummary, metricsOf, type Summary } from "./reviews/summary.js";
import { groupsOf, trendSummary } from "./reviews/trends.js";
import {
  jobArguments,
  names,
  number,
  OVERWRITE,
  READER_FLAGS,
  readerOptions,
  required,
  text,
} from "./terminal/arguments.js";
import { formatCount, progress } from "./terminal/output.js";

const flags = await jobArguments("analyze", "INPUT... --out DIR")
  .options({
    out: required("The folder for the results"),
    ...OVERWRITE,
    "text-col": text("The column of review text"),
    "rating-col": text("The column of ratings"),
    "label-col": text("The column of positive and negative labels"),
    "date-col": text("The column of dates"),
    "group-by": names("The columns of the trend summary, instead of category and brand"),
    "positive-from": number("positive-from", "The lowest positive rating; 4 by default", Number.isFinite, "a number"),
    test: { type: "string", array: true, nargs: 1, describe: "Reviews to test on, instead of a fifth of the input" },
    ...READER_FLAGS,
  })
  .conflicts("label-col", ["rating-col", "positive-from"])
  .demandCommand(1, "Name at least one input")
  .parse();

interface Labelled extends Labelling {
  counts: RowCounts;
  classes: number[];
  used: DataFrame;
  /** The used rows as `text` and `label`. */
  texts: DataFrame;
}

async function labelled(input: Input, columns: ReviewColumns): Promise<Labelled> {
  const rules = await labelling(input, columns, flags.positiveFrom);
  const { classes, ...counts } = await countRows(input, rules);
  const used = input.frame.filter(rules.dropReason.isNull());
  return {
    ...rules,
    counts,
    classes,
    used,
    texts: used.select(trimmed(columns.text).as("text"), rules.label.as("label")),
  };
}

async function testSet(spark: SparkSession, paths: string[], columns: ReviewColumns): Promise<Labelled> {
  const input = await openInput(spark, paths, readerOptions(flags));
  const same = (name: string | null): string | null => name && namedColumn(input.fields, name, "the --test input").name;
  return labelled(input, {
    ...columns,
    text: same(columns.text) ?? columns.text,
    rating: same(columns.rating),
    label: same(columns.label),
  });
}

async function analyze(spark: SparkSession, folder: string): Promise<Summary> {
  const input = await openInput(spark, flags._.map(String), readerOptions(flags));
  const columns = findColumns(input.profiles, flags);
  const groups = await groupsOf(input, columns, flags.groupBy);
  const reviews = await labelled(input, columns);
  if (reviews.classes.length < 2) {
    const remedy = columns.rating
      ? "add reviews of the other kind, or move --positive-from"
      : "add reviews of the other kind";
    jobError(
      `All ${formatCount(reviews.counts.used)} usable reviews are ${reviews.classes[0] ? "positive" : "negative"}, so there is only one class to learn; ${remedy}.`,
    );
  }
  const test = flags.test && (await testSet(spark, flags.test, columns));
  const split = test ? await againstTestSet(reviews.texts, test.texts, test.counts.used) : await holdOut(reviews.texts);
  const [negative, positive] = split.trainCounts;
  progress(`Read ${formatCount(reviews.counts.read)} rows; ${describeColumns(columns)}`);

  progress(`Training on ${formatCount(negative + positive)} texts`);
  // The model adds columns of these names itself.
  const modelText = /^(prediction|probability|rawPrediction)$/i.test(columns.text) ? "text" : columns.text;
  const model = await trainDefaultModel(split, modelText);
  const metrics = await MulticlassMetrics.of(model.transform(modelInput(split.test, modelText)), {
    labelCol: "minispark_label",
  });

  progress(`Scoring ${formatCount(reviews.counts.used)} reviews`);
  const summary: Summary = {
    version: 1,
    rows: reviews.counts,
    columns: { ...columns, groupBy: groups.map(([name]) => name) },
    labelRule: reviews.rule,
    split: { train: negative + positive, test: split.testRows, testRows: test?.counts },
    metrics: metricsOf(metrics, Number(positive >= negative)),
  };
  await Promise.all([
    score(reviews.used, model, columns.text, keptColumns(input.fields.map(({ name }) => name))).write.parquet(
      join(folder, "predictions"),
    ),
    trendSummary(reviews.used, model, columns, reviews.label, groups).write.csv(join(folder, "trend_summary.csv"), {
      header: true,
      singleFile: true,
      escapeFormulas: true,
    }),
    model.save(join(folder, "model")),
    writeFile(join(folder, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`),
  ]);
  return summary;
}

const spark = await SparkSession.builder().appName("analyze").getOrCreate();
try {
  const entries = ["summary.json", "trend_summary.csv", "predictions", "model"];
  const summary = await spark.writeFolder(flags.out, { overwrite: flags.overwrite, entries }, (folder) =>
    analyze(spark, folder),
  );
  console.log(formatSummary(summary, flags.out));
} finally {
  await spark.stop();
}
