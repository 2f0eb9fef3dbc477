// Step 2 of yelp: the figures of its charts.
import { arrayDistinct, col, countIf, type DataFrame, desc, explode, max, size, split, vader } from "minispark";
import type { OwnChart } from "../report/figures.js";
import { sum } from "../reviews/profile.js";
import type { Job } from "./job.js";
import { commonestWords } from "./word-cloud.js";

const BUCKETS = 20;
const TOP_CATEGORIES = 10;

/** What `rdd.histogram` counts, for Spark, which runs no RDD of ours. */
async function countBetween(values: DataFrame, bounds: number[]): Promise<number[]> {
  const value = col("value");
  const counts = bounds
    .slice(1)
    .map((to, i) => countIf(value.geq(bounds[i]).and(i === BUCKETS - 1 ? value.leq(to) : value.lt(to))).as(`bar${i}`));
  const [row] = await values.agg(counts).collect<Record<string, number>>();
  return Object.values(row);
}

/** The bars of a histogram of the column `value`. Each holds its lower bound, and the last its upper bound too. */
async function bars({ onSpark }: Job, values: DataFrame, bounds: number[]): Promise<object[]> {
  const counts = onSpark
    ? await countBetween(values, bounds)
    : (await values.rdd.map((row) => Number(row.value)).histogram(bounds))[1];
  return counts.map((count, i) => ({ from: bounds[i], to: bounds[i + 1], count }));
}

const boundsOf = (bound: (i: number) => number): number[] => Array.from({ length: BUCKETS + 1 }, (_, i) => bound(i));

type StarsOfUsers = { elite: boolean; stars: number; count: number }[];

function eliteChart(counts: StarsOfUsers): OwnChart {
  const ratings = [1, 2, 3, 4, 5];
  const valuesOf = (isElite: boolean): number[] =>
    ratings.map((rating) =>
      sum(
        counts
          .filter(({ elite, stars }) => elite === isElite && Math.round(stars) === rating)
          .map(({ count }) => count),
      ),
    );
  return {
    kind: "shares",
    title: "Stars of elite and other users",
    note: "The share of each kind of user's reviews.",
    unit: "Stars",
    labels: ratings.map((rating) => (rating === 1 ? "1 star" : `${rating} stars`)),
    series: [
      { name: "Elite", values: valuesOf(true) },
      { name: "Not elite", values: valuesOf(false) },
    ],
  };
}

const categoryChart = (name: string, top: { category: string; count: number }[]): OwnChart => ({
  kind: "counts",
  title: `Categories with most ${name} reviews`,
  note: "From stars. A review counts for each category of its business.",
  unit: "Category",
  labels: top.map(({ category }) => category),
  series: [{ name, values: top.map(({ count }) => count) }],
});

/** Gives the charts that no other job's dashboard has. */
export async function explore(job: Job, reviews: DataFrame): Promise<OwnChart[]> {
  const lengths = reviews.select("label", size(split("text", " ")).as("value")).cache();
  const [{ longest }] = await lengths.agg(max("value").as("longest")).collect<{ longest: number }>();
  // Both labels share their bounds, so that the histograms can be laid over each other.
  const lengthBounds = boundsOf((i) => i * Math.ceil(longest / BUCKETS));
  const categories = reviews
    .select("label", explode(arrayDistinct(split("categories", "\\s*;\\s*"))).as("category"))
    .filter(col("category").notEqual(""));

  const charts: OwnChart[] = [];
  for (const [label, name] of ["negative", "positive"].entries()) {
    const isOwn = col("label").equalTo(label);
    await job.saveChart(`word_counts_${name}`, await bars(job, lengths.filter(isOwn), lengthBounds));
    const ranked = categories.filter(isOwn).groupBy("category").count().orderBy(desc("count"), "category");
    const top = ranked.limit(TOP_CATEGORIES).cache();
    await job.saveChart(`top_categories_${name}`, top);
    charts.push(categoryChart(name, await top.collect()));
  }
  // VADER reads capitals and punctuation, so it gets the text as it was written.
  const compounds = reviews.select(vader("raw_text").getField("compound").as("value"));
  const compoundBounds = boundsOf((i) => (2 * i - BUCKETS) / BUCKETS);
  if (job.onSpark) job.notice("VADER does not run on Spark, so the histogram of its scores is left out.");
  else await job.saveChart("vader_compound", await bars(job, compounds, compoundBounds));
  const byElite: StarsOfUsers = await reviews.groupBy("elite", "stars").count().orderBy("elite", "stars").collect();
  await job.saveChart("stars_by_elite", byElite);
  await job.saveChart("word_cloud", commonestWords(reviews, "raw_text", "label"));
  return [...charts, eliteChart(byElite)];
}
