// Mean stars by sentiment, written in each of the three APIs, over the cached table `moods`.
import { avg, type DataFrame, type SparkSession } from "minispark";
import { type Answer, answerOf } from "../harness/answers.js";

export const APIS = ["RDD", "DataFrame", "SQL"] as const;
export type Api = (typeof APIS)[number];

export const moodsFrom = (view: string): string =>
  `SELECT CASE WHEN stars >= 4 THEN 'positive' WHEN stars = 3 THEN 'neutral' ELSE 'negative' END AS sentiment, stars FROM ${view}`;

export const APIS_METHOD =
  "Mean stars by sentiment are taken over a cached table of those two columns: with map and reduceByKey on its RDD, with groupBy and avg, and in SQL.";

export function meanStarsFrame(spark: SparkSession, api: "DataFrame" | "SQL"): DataFrame {
  if (api === "SQL") return spark.sql("SELECT sentiment, avg(stars) AS mean FROM moods GROUP BY sentiment");
  return spark.table("moods").groupBy("sentiment").agg(avg("stars").as("mean"));
}

export async function meanStars(spark: SparkSession, api: Api): Promise<Answer> {
  if (api !== "RDD") return answerOf(meanStarsFrame(spark, api));
  const sums = await spark
    .table("moods")
    .rdd.map((row): [string, [number, number]] => [row.sentiment as string, [row.stars as number, 1]])
    .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
    .collect();
  return sums.map(([sentiment, [total, count]]) => [sentiment, total / count]);
}
