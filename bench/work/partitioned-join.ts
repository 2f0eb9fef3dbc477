// A join and aggregate at a given number of partitions: how far each kind of review lies from its brand's mean.
import { avg, col, count, type SparkSession } from "minispark";
import { type Answer, answerOf } from "../harness/answers.js";

const SETTING = "spark.sql.shuffle.partitions";

/** Null leaves the count to the engine. */
export const PARTITION_COUNTS = [null, 1, 2, 10, 50, 100, 200];
export const SMALL_ROWS = 2340;

/** The queries of the two cached tables, `ratings` and `brands`, over a view of reviews. */
export const ratingsFrom = (view: string): string => `SELECT brand, review_type, stars FROM ${view}`;
export const brandsFrom = (view: string): string =>
  `SELECT brand, avg(stars) AS brand_mean FROM ${view} GROUP BY brand`;

export const PARTITIONS_METHOD =
  "Cached reviews are repartitioned, joined to a cached table of each brand's mean stars, and aggregated by brand and type. " +
  `A count is given to both repartition() and ${SETTING}; the default uses neither.`;

export async function partitionedJoin(spark: SparkSession, partitions: number | null): Promise<Answer> {
  const [ratings, usual] = [spark.table("ratings"), spark.conf.get(SETTING)];
  if (partitions) spark.conf.set(SETTING, partitions);
  const joined = (partitions ? ratings.repartition(partitions) : ratings).join(spark.table("brands"), "brand");
  const leads = joined.groupBy("brand", "review_type").agg(count("*"), avg(col("stars").minus(col("brand_mean"))));
  return answerOf(leads).finally(() => (usual ? spark.conf.set(SETTING, usual) : spark.conf.unset(SETTING)));
}
