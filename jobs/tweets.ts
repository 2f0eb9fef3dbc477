// minispark submit tweets: loads a folder of JSON tweets into partitioned Parquet, and trains on that.
import { col, currentDate, type DataFrame, not, SparkSession } from "minispark";
import { HashingTF, LogisticRegression, Pipeline, StopWordsRemover, Tokenizer } from "minispark/ml";
import { dropMarked, isBlank, mark, type RowCounts, unmarked } from "./reference/cleaning.js";
import { type Job, JOB_FLAGS, runJob } from "./reference/job.js";
import { headerWith, readDeclared, type Schema } from "./reference/reading.js";
import { reportTweets } from "./reference/reports.js";
import { printScores, scorerFor } from "./reference/scores.js";
import { partOf, takeApart } from "./reference/split.js";
import { holdsTweets, ingestNewFiles, tableFrom, type TweetTable } from "./reference/tweet-table.js";
import { jobError } from "./reviews/profile.js";
import { jobArguments, readerOptions, text } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments("submit tweets", "[INPUT...]")
  .options({
    ...JOB_FLAGS,
    "partition-by": {
      ...text("The day of the load (the default), or SentimentSource"),
      choices: ["date", "category"],
    },
    table: text("A lasting Parquet folder, to which each run adds only the JSON files that are new"),
    checkpoint: text("The folder on this machine that records those files; _checkpoint within --table by default"),
    "ingest-only": { type: "boolean", describe: "Add to --table, and do not train" },
  })
  .parse();

const SCHEMA: Schema = { ItemID: "BIGINT", Sentiment: "INT", SentimentSource: "STRING", SentimentText: "STRING" };
const SPLIT = { train: 70, test: 30 };

const table = tableFrom(flags);
const partitionBy = flags.partitionBy === "category" ? "SentimentSource" : "date";
const dated = (tweets: DataFrame): DataFrame => tweets.withColumn("date", currentDate());

async function loadAll(job: Job): Promise<RowCounts> {
  progress("1. Loading the tweets into Parquet");
  const marked = job.firstRows(await readDeclared(job, SCHEMA, await headerWith(job, SCHEMA))).cache();
  const [tweets, loaded] = await dropMarked(marked, "Input rows");
  await tweets.printSchema();
  await tweets.show(5, 60);
  await job.rows.write("tweets", dated(tweets), { format: "parquet", partitionBy: [partitionBy] }, loaded.used);
  return loaded;
}

function loadNew(spark: SparkSession, into: TweetTable): Promise<RowCounts> {
  progress("1. Adding the tweets of new files to the Parquet table");
  return ingestNewFiles(spark, into, { schema: SCHEMA, options: readerOptions(flags), partitionBy }, dated);
}

async function loadAndTrain(job: Job): Promise<object> {
  const { spark } = job;
  const loaded = await (table ? loadNew(spark, table) : loadAll(job));
  if (table && !(await holdsTweets(table))) jobError(`No tweets have arrived in ${table.inbox}; put JSON files there.`);

  progress("2. Training on the Parquet files");
  const stored = unmarked(spark.read.parquet(table?.path ?? job.rows.path("tweets")));
  const [usable, counts] = await dropMarked(
    mark(stored, {
      "no text": isBlank("SentimentText"),
      "no label": col("Sentiment").isNull(),
      "label other than 0 and 1": not(col("Sentiment").isin(0, 1)),
    }),
    "Stored tweets",
  );
  const labelled = usable.select(
    "SentimentText",
    "SentimentSource",
    col("Sentiment").as("label"),
    partOf("SentimentText", SPLIT).as("part"),
  );
  const [{ train, test }, split] = await takeApart(labelled.cache(), SPLIT);
  const model = await new Pipeline({
    stages: [
      new Tokenizer({ inputCol: "SentimentText", outputCol: "words" }),
      new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
      new HashingTF({ inputCol: "filtered", outputCol: "features" }),
      new LogisticRegression({ maxIter: 10, regParam: 0.01 }),
    ],
  }).fit(train);
  const score = await scorerFor(train);
  const scores = { "logistic-regression": await score(model.transform(test)) };
  printScores("On the test rows", scores);
  await model.save(job.path("model"));

  // A table also holds the rows of earlier runs.
  const rows = table
    ? counts
    : { read: loaded.read, used: counts.used, dropped: { ...loaded.dropped, ...counts.dropped } };
  await reportTweets(job, model.transform(labelled), { rows, scores });
  return { rows, stored: counts.read, ingested: table && loaded, split, scores };
}

if (table && flags.ingestOnly) {
  const spark = await SparkSession.builder().appName("tweets").getOrCreate();
  await loadNew(spark, table).finally(() => spark.stop());
} else await runJob("tweets", flags, { rows: table ? [] : ["tweets"], others: ["model"] }, loadAndTrain);
