// What both engines stream: synthetic reviews, and a pipeline that each of them fits to the same rows.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { col, SparkSession } from "minispark";
import { HashingTF, IDF, LogisticRegression, Pipeline, StopWordsRemover, Tokenizer } from "minispark/ml";
import type { Commands } from "../harness/commands.js";

/** Fitted until it converges, so that the two models are the same. Spark ships a model with each batch, so it is small. */
export const PIPELINE = { numFeatures: 1 << 15, regParam: 0.1, maxIter: 200, tol: 1e-9 };
export const SCHEMA = "id LONG, text STRING";

export interface Workload {
  /** JSON lines of `text` and `label`. */
  training: string;
  /** Ours, saved. */
  model: string;
  /** The row with an id has the review at that id, modulo their number. */
  texts: string[];
  /** For each review, the probability that it is positive, from a batch job. */
  expected: number[];
}

export function linesOf({ texts }: Workload, firstId: number, count: number): string {
  const line = (id: number): string => `${JSON.stringify({ id, text: texts[id % texts.length] })}\n`;
  return Array.from({ length: count }, (_, i) => line(firstId + i)).join("");
}

export async function prepareWorkload(minispark: Commands, folder: string, reviews: number): Promise<Workload> {
  const [generated, training, model] = ["reviews.csv", "training.json", "model"].map((name) => join(folder, name));
  await minispark.run(["generate", "--rows", String(reviews), "--out", generated, "--master", "local[1]"]);
  const spark = await SparkSession.builder().master("local[1]").getOrCreate();
  try {
    const rows = spark.read
      .csv(generated)
      .select(col("review_text_eng").as("text"), col("stars").geq(4).cast("int").as("label"))
      .na.drop();
    const { numFeatures, ...fitting } = PIPELINE;
    const fitted = await new Pipeline({
      stages: [
        new Tokenizer({ inputCol: "text", outputCol: "words" }),
        new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
        new HashingTF({ inputCol: "filtered", outputCol: "tf", numFeatures }),
        new IDF({ inputCol: "tf", outputCol: "features" }),
        new LogisticRegression(fitting),
      ],
    }).fit(rows);
    await fitted.save(model);
    const scored = await fitted
      .transform(rows)
      .select("text", "label", col("probability").getItem(1).as("positive"))
      .collect<{ text: string; label: number; positive: number }>();
    writeFileSync(training, scored.map(({ text, label }) => `${JSON.stringify({ text, label })}\n`).join(""));
    return { training, model, texts: scored.map(({ text }) => text), expected: scored.map(({ positive }) => positive) };
  } finally {
    await spark.stop();
  }
}
