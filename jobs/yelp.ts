// minispark submit yelp: joins Yelp's reviews, users and businesses, explores them, compares three
// classifiers and saves them. With --model, it scores new lines instead.
import {
  CountVectorizer,
  type Estimator,
  IDF,
  LinearSVC,
  LogisticRegression,
  NaiveBayes,
  Pipeline,
  PipelineModel,
  StopWordsRemover,
  Tokenizer,
} from "minispark/ml";
import { KAFKA_FLAGS, kafkaConfig } from "./live/address.js";
import { type Job, JOB_FLAGS, runJob } from "./reference/job.js";
import { reportYelp } from "./reference/reports.js";
import { bestByF1, printScores, scorerFor, type Scores } from "./reference/scores.js";
import { partOf, takeApart } from "./reference/split.js";
import { explore } from "./reference/yelp-exploration.js";
import { scoreLines } from "./reference/yelp-scoring.js";
import { joinTables } from "./reference/yelp-tables.js";
import { jobArguments, text } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments(
  "submit yelp",
  "[FOLDER | REVIEWS USERS BUSINESSES]\n$0 --model DIR [FILE... | socket://host:port | kafka://broker/topic]",
)
  .options({
    ...JOB_FLAGS,
    model: text("An earlier --out, or a model in it: score the lines of a socket, a topic, files or standard input"),
    ...KAFKA_FLAGS,
  })
  .conflicts("model", ["out", "rows", "rows-out"])
  .parse();

const SPLIT = { train: 80, test: 20 };
const CLASSIFIERS: Record<string, Estimator> = {
  "naive-bayes": new NaiveBayes(),
  "logistic-regression": new LogisticRegression({ maxIter: 50, regParam: 0.3 }),
  "linear-svm": new LinearSVC({ maxIter: 50, regParam: 0.3 }),
};

async function steps(job: Job): Promise<object> {
  progress("1. Cleaning and joining the three tables");
  const { reviews, counts } = await joinTables(job);
  const joined = reviews.select("user_id", "business_id", "stars", "label", "elite", "state", "categories", "text");
  await job.saveCsvFolder("joined", joined, counts.rows.used);

  progress("2. Saving the figures of the charts");
  const charts = await explore(job, reviews);

  progress("3. Comparing the classifiers");
  const texts = reviews.select("text", "label", partOf("text", SPLIT).as("part")).cache();
  const [{ train, test }, split] = await takeApart(texts, SPLIT);
  const features = await new Pipeline({
    stages: [
      new Tokenizer({ inputCol: "text", outputCol: "words" }),
      new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
      new CountVectorizer({ inputCol: "filtered", outputCol: "tf" }),
      new IDF({ inputCol: "tf", outputCol: "features" }),
    ],
  }).fit(train);
  const score = await scorerFor(train);
  const models: Record<string, PipelineModel> = {};
  const scores: Record<string, Scores> = {};
  for (const [name, classifier] of Object.entries(CLASSIFIERS)) {
    models[name] = new PipelineModel([features, await classifier.fit(features.transform(train))]);
    scores[name] = await score(models[name].transform(test));
    await models[name].save(job.path(`models/${name}`));
  }
  const winner = bestByF1(scores);
  await models[winner].save(job.path("model"));
  printScores(`Four stars or more, on the test rows; ${winner} has the best F1`, scores);
  await reportYelp(job, models[winner].transform(reviews), { ...counts, scores, winner, charts });
  return { ...counts, split, scores, winner };
}

if (flags.model === undefined)
  await runJob("yelp", flags, { rows: ["joined"], others: ["charts", "models", "model"] }, steps);
else
  await scoreLines(
    flags.model,
    flags._.map(String).filter((file) => file !== "-"),
    kafkaConfig(flags.kafkaConfig),
  );
