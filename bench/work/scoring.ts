// Scoring a CSV file into Parquet with the regression pipeline, and the check of what was written.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { col, type SparkSession } from "minispark";
import type { PipelineModel } from "minispark/ml";
import { type Answer, answerOf, requireSame } from "../harness/answers.js";
import type { Variant } from "../harness/measure.js";
import { type DataFile, read, type Reviews, touch } from "../harness/reviews.js";
import type { Run } from "../harness/run.js";
import { LABELLED, pipelineOf, REGRESSION, requireBothClasses } from "./pipelines.js";

export const TRAINING_ROWS = 100_000;
/** Enough for hot loops to be compiled. */
export const WARM_UP_ROWS = 500_000;

export const SCORING_METHOD =
  "Scoring reads a CSV file with a declared schema, applies Tokenizer, StopWordsRemover, HashingTF, IDF and LogisticRegression, " +
  "and writes the id, stars, prediction and probability of each row as Parquet. It warms up on the first rows. " +
  "The file gets a new time stamp before each run, so that nothing learnt of it is reused. The output is checked against the input.";

export const MEMORY_METHOD =
  "Memory is the sum of the peak resident sizes of all of an engine's processes, its client included.";

export async function fitScorer(run: Run, reviews: Reviews): Promise<PipelineModel> {
  const rows = read(await run.session(), await reviews.csv(TRAINING_ROWS)).selectExpr(LABELLED);
  await requireBothClasses(rows);
  return pipelineOf(REGRESSION).fit(rows);
}

export interface Scoring extends Variant<void> {
  file: DataFile;
  out: string;
}

/** `score` is an engine's way to score a file into a folder. It warms up on `part`. */
export function scoringBy(
  run: Run,
  { name, worker }: Pick<Variant<void>, "name" | "worker">,
  [file, part]: DataFile[],
  score: (file: DataFile, out: string) => Promise<void>,
): Scoring {
  const out = join(run.folder, `scored-${name.replace(/\W/g, "")}`);
  return {
    name,
    worker,
    file,
    out,
    before() {
      rmSync(out, { recursive: true, force: true });
      for (const each of [file, part]) touch(each);
    },
    warmUp: () => score(part, out),
    run: () => score(file, out),
  };
}

export function scorerIn(spark: SparkSession, model: PipelineModel): (file: DataFile, out: string) => Promise<void> {
  return (file, out) =>
    model
      .transform(read(spark, file))
      .select("review_id", "stars", "prediction", col("probability").getItem(1).as("probability"))
      .write.parquet(out);
}

/** Throws unless `out` has a prediction for each row of the input. Gives the mean of its scores for each rating. */
export async function checkScored(
  spark: SparkSession,
  { name, file, out }: Pick<Scoring, "name" | "file" | "out">,
): Promise<Answer> {
  const tally = (counted: string, more: string[], table: string): Promise<Answer> =>
    answerOf(spark.sql(`SELECT ${["stars", `count(${counted})`, "sum(review_id)", ...more]} FROM ${table} GROUP BY 1`));
  read(spark, file).createOrReplaceTempView("unscored");
  spark.read.parquet(out).createOrReplaceTempView("scored");
  const written = await tally("prediction", ["avg(prediction)", "avg(probability)"], "scored");
  requireSame(
    [{ name: "the input" }, { name }],
    [await tally("*", [], "unscored"), written.map((row) => row.slice(0, 3))],
  );
  return written;
}
