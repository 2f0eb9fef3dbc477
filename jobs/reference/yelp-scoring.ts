// Step 4 of yelp: a new process loads the saved stages, and prints Positive or Negative for each line.
import { col, type DataFrame, SparkSession, storage, when } from "minispark";
import { PipelineModel } from "minispark/ml";
import { addressOf, openMessages, type Options } from "../live/address.js";
import { runUntil, stopSignal } from "../live/stopping.js";
import { usageError } from "../terminal/arguments.js";
import { printable, progress } from "../terminal/output.js";
import { isBlank } from "./cleaning.js";
import { stripPunctuation } from "./yelp-tables.js";

/** Prints a line for each row of the column `value`. */
async function printVerdicts(model: PipelineModel, lines: DataFrame, onSpark = false): Promise<void> {
  const verdict = when(isBlank("text"), "No text").when(col("prediction").equalTo(1), "Positive").otherwise("Negative");
  const rows = model
    .transform(lines.withColumn("text", stripPunctuation("value", onSpark)))
    .select(verdict.as("verdict"), "value");
  for await (const row of rows.toLocalIterator<{ verdict: string; value: string | null }>())
    console.log(`${row.verdict}\t${printable(row.value ?? "")}`);
}

/** The complete lines that have arrived, as soon as they have: one when typed, thousands from a pipe. */
async function* arrivingLines(): AsyncGenerator<string[]> {
  let unfinished = "";
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const lines = `${unfinished}${chunk}`.split(/\r?\n/);
    unfinished = lines.pop() ?? "";
    if (lines.length > 0) yield lines;
  }
  if (unfinished) yield [unfinished];
}

/** Runs until Ctrl-C. */
async function followMessages(model: PipelineModel, messages: DataFrame, isSocket: boolean): Promise<void> {
  const stop = stopSignal();
  const query = await messages
    .select(col("value").cast("string").as("value"))
    .writeStream.foreachBatch((lines) => printVerdicts(model, lines))
    .start();
  progress("Waiting for reviews; Ctrl-C stops");
  await runUntil(stop, query, isSocket);
}

/**
 * `folder` is a saved model, or the output of the job, which holds one. `sources` are files, or the address of a socket
 * or of a topic, which takes `options`. With none, it reads standard input.
 */
export async function scoreLines(folder: string, sources: string[], options: Options): Promise<void> {
  const live = sources.map(addressOf).find((address) => address.kind !== "folder");
  if (live && sources.length > 1) usageError("A socket or a topic never ends, so it must be the only source.");
  const within = storage.join(folder, "model");
  const model = await PipelineModel.load((await storage.stat(within)) ? within : folder);
  const spark = await SparkSession.builder().appName("yelp").getOrCreate();
  const onSpark = spark.isRemote;
  try {
    if (live && onSpark)
      usageError(
        "The verdicts on a socket or a topic are printed by JavaScript, which Spark does not run; remove --master.",
      );
    if (live) return await followMessages(model, openMessages(spark, live, options), live.kind === "socket");
    if (sources.length > 0) {
      for (const file of sources) await printVerdicts(model, spark.read.text(file), onSpark);
      return;
    }
    if (process.stdin.isTTY) progress("Type a review on each line; Ctrl-D ends");
    for await (const lines of arrivingLines()) {
      const rows = lines.map((line) => [line]);
      await printVerdicts(model, spark.createDataFrame(rows, "value STRING"), onSpark);
    }
  } finally {
    await spark.stop();
  }
}
