// Step 8 of feedback-at-scale: files of reviews land in a folder, and a stream scores them and summarises them in windows.
import { setTimeout as sleep } from "node:timers/promises";
import { avg, col, count, type DataFrame, lit, maxBy, round, storage, type StreamingQuery, window } from "minispark";
import { formatCount } from "../terminal/output.js";
import { withTextFeatures } from "./feedback-data.js";
import type { Job } from "./job.js";

const FILES = 10;
const REVIEWS_A_FILE = 100;
const MILLIS_BETWEEN_FILES = 3000;
const REVIEW_SCHEMA = `review_id BIGINT, brand STRING, review_type STRING, stars DOUBLE, review_text_eng STRING,
  review_title_eng STRING, event_time TIMESTAMP`;
const UPDATE_SCHEMA = `window_start TIMESTAMP, window_end TIMESTAMP, sentiment STRING, count BIGINT, mean_stars DOUBLE,
  mean_length DOUBLE, batch_id INT`;

export interface StreamOptions {
  /** Waits 3 seconds between files. Otherwise each lands once the last is done, stamped as if it had waited. */
  realTime?: boolean;
  /** Sends the windows that a batch has changed somewhere else too. The first batch replaces what an earlier run sent. */
  send?: (windows: DataFrame, mode: "overwrite" | "append") => Promise<void>;
}

function summarise(scored: DataFrame): DataFrame {
  return scored
    .withWatermark("event_time", "1 minute")
    .groupBy(window("event_time", "10 seconds"), "sentiment")
    .agg(count("*").as("count"), avg("stars").as("stars"), avg("text_length").as("length"))
    .select(
      col("window.start").as("window_start"),
      col("window.end").as("window_end"),
      "sentiment",
      "count",
      round("stars", 2).as("mean_stars"),
      round("length", 2).as("mean_length"),
    );
}

const WINDOWS_VIEW = "feedback_windows";

/** A running query, and the last figures of every window once it has stopped. */
type Started = [query: StreamingQuery, windows: () => DataFrame];

async function exportEachBatch(job: Job, windows: DataFrame, send: StreamOptions["send"]): Promise<Started> {
  const updates = job.path("stream/updates");
  const query = await windows.writeStream
    .queryName("feedback-windows")
    .outputMode("update")
    .foreachBatch(async (changed, batchId) => {
      // A batch that only moves the watermark changes no window.
      if (await changed.isEmpty()) return;
      const stamped = changed.withColumn("batch_id", lit(batchId));
      await stamped.write.mode("append").csv(updates, { header: true });
      await send?.(stamped, batchId === 0 ? "overwrite" : "append");
    })
    .start();
  const latest = ["count", "mean_stars", "mean_length"].map((name) => maxBy(name, "batch_id").as(name));
  const exported = (): DataFrame => job.spark.read.schema(UPDATE_SCHEMA).csv(updates, { header: true });
  return [query, () => exported().groupBy("window_start", "window_end", "sentiment").agg(latest)];
}

/** Spark calls no JavaScript for a batch, so there the few windows are kept in its memory. */
async function keepInMemory(job: Job, windows: DataFrame): Promise<Started> {
  job.notice("foreachBatch does not run on Spark, so stream/updates is left out; stream/windows.csv has every window.");
  // Spark opens a state store for each shuffle partition in every batch, however few the rows.
  job.spark.conf.set("spark.sql.shuffle.partitions", 1);
  const query = await windows.writeStream.queryName(WINDOWS_VIEW).outputMode("complete").format("memory").start();
  return [query, () => job.spark.table(WINDOWS_VIEW)];
}

/** `predict` adds the column `sentiment`. */
export async function saveWindows(
  job: Job,
  reviews: DataFrame,
  predict: (rows: DataFrame) => DataFrame,
  { realTime, send }: StreamOptions = {},
): Promise<void> {
  if (job.rows.apart)
    return job.notice("The cluster does not see the files that land in --out, so the stream is left out.");
  const rows = await reviews
    .select("review_id", "brand", "review_type", "stars", "review_text_eng", "review_title_eng")
    .take(FILES * REVIEWS_A_FILE);
  const input = job.path("stream/input");
  const start = Date.now();
  const land = async (file: number): Promise<number> => {
    const due = start + file * MILLIS_BETWEEN_FILES;
    if (realTime) await sleep(Math.max(0, due - Date.now()));
    const lines = rows
      .slice(file * REVIEWS_A_FILE, (file + 1) * REVIEWS_A_FILE)
      .map((row) => `${JSON.stringify({ ...row, event_time: new Date(due) })}\n`);
    await storage.write(storage.join(input, `reviews-${file}.json`), lines.join(""));
    return performance.now();
  };

  // The first file makes the folder, which the stream needs.
  const first = await land(0);
  const arriving = job.spark.readStream.schema(REVIEW_SCHEMA).option("maxFilesPerTrigger", 1).json(input);
  const summarised = summarise(predict(withTextFeatures(arriving)));
  const [query, windows] = await (job.onSpark ? keepInMemory(job, summarised) : exportEachBatch(job, summarised, send));

  const latencies: number[] = [];
  try {
    for (let file = 0; file * REVIEWS_A_FILE < rows.length; file++) {
      const landed = file === 0 ? first : await land(file);
      await query.processAllAvailable();
      latencies.push(performance.now() - landed);
    }
  } finally {
    await query.stop();
  }
  const median = latencies.sort((a, b) => a - b)[latencies.length >> 1];
  console.log(
    `\nStreamed ${formatCount(rows.length)} reviews; from a file's landing to its export took a median of ${formatCount(Math.round(median))} ms`,
  );

  await job.saveCsv("stream/windows.csv", windows().orderBy("window_start", "sentiment"));
}
