// The dashboard of each reference job: which of its columns hold what, and its own charts.
import { col, type DataFrame, expr, regexpReplace, tryToDate, when } from "minispark";
import type { OwnChart } from "../report/figures.js";
import { monthOfDate, monthOfNumber } from "../report/months.js";
import type { Grouping, Scored } from "../report/reviews.js";
import { formatCount } from "../terminal/output.js";
import { type RowCounts, starsIn, trimmed } from "./cleaning.js";
import { contestOf } from "./dashboard.js";
import type { Job } from "./job.js";
import type { Scores } from "./scores.js";

const FOUR_STARS = "4 or 5 stars is positive";
const IMPORTANCES_SHOWN = 12;

interface Results {
  rows: RowCounts;
  scores: Record<string, Scores>;
}

const by = (title: string, column: string): Grouping => ({ title, column, value: trimmed(column) });

/** `rows` have `label` and `prediction`. */
const scoredIn = (rows: DataFrame, text: string): Scored => ({
  rows,
  text: trimmed(text),
  label: col("label"),
  prediction: col("prediction"),
});

export function reportBrandTrends(job: Job, scored: DataFrame, { rows, scores }: Results): Promise<void> {
  return job.saveReport(
    {
      ...scoredIn(scored, "reviews_text"),
      stars: starsIn("reviews_rating"),
      month: { column: "reviews_date", value: monthOfDate(tryToDate("reviews_date")) },
      recommends: expr("try_cast(reviews_doRecommend AS BOOLEAN)"),
      groups: [by("Brand", "brand"), by("Category", "primaryCategories")],
    },
    { labelRule: "3 stars or more is positive", rows: { Reviews: rows }, scores, chosen: "logistic-regression" },
  );
}

interface FeedbackResults extends Results {
  expanded: RowCounts;
  filledRows: number;
  winner: string;
  importances: { feature: string; importance: number }[];
}

/** Copies have made-up dates and stars, and would pass for evidence, so only the first of each review is shown. */
export async function reportFeedback(job: Job, scored: DataFrame, results: FeedbackResults): Promise<void> {
  const { rows, expanded, filledRows, scores, winner, importances } = results;
  const heaviest = importances.slice(0, IMPORTANCES_SHOWN);
  const chart: OwnChart = {
    kind: "fractions",
    title: "Feature importances",
    note: "The features that count most in the random forest.",
    unit: "Feature",
    labels: heaviest.map(({ feature }) => feature),
    series: [{ name: "Importance", values: heaviest.map(({ importance }) => importance) }],
  };
  await job.saveReport(
    {
      ...scoredIn(scored.filter("copy = 0"), "review_text_eng"),
      stars: col("stars"),
      month: { column: "review_ts", value: monthOfDate(col("review_ts")) },
      groups: [by("Brand", "brand"), by("Review type", "review_type")],
    },
    {
      classes: 3,
      labelRule: `${FOUR_STARS}, and 3 neutral`,
      rows: { Input: rows, Expansion: expanded },
      scores,
      chosen: winner,
      scope: `The job scored ${formatCount(expanded.used)} rows, made by copying the input. These charts count each review once.`,
      notes:
        filledRows > 0 ? ["Rows without text were given a stock phrase for their stars, and are counted here."] : [],
      charts: [chart],
    },
  );
}

export function reportTweets(job: Job, scored: DataFrame, { rows, scores }: Results): Promise<void> {
  return job.saveReport(
    { ...scoredIn(scored, "SentimentText"), groups: [by("Source", "SentimentSource")] },
    { labelRule: "Sentiment 1 is positive", rows: { Tweets: rows }, scores, chosen: "logistic-regression" },
  );
}

interface LexiconResults extends Results {
  chosen: string;
  fiveStarScores: Record<string, Scores>;
  /** Left out on Spark. */
  thresholdScores?: Record<string, Scores>;
}

export function reportLexicon(job: Job, scored: DataFrame, results: LexiconResults): Promise<void> {
  const { rows, scores, chosen, fiveStarScores, thresholdScores } = results;
  return job.saveReport(
    {
      ...scoredIn(scored, "reviewText"),
      stars: col("overall"),
      month: { column: "unixReviewTime", value: monthOfNumber(col("unixReviewTime")) },
      groups: [
        {
          title: "Category",
          column: "file name",
          value: regexpReplace("file", "(?i)\\.(json|jsonl|parquet)(\\.\\w+)?$", ""),
        },
      ],
    },
    {
      labelRule: FOUR_STARS,
      rows: { Reviews: rows },
      scores,
      chosen,
      otherContests: [
        contestOf("Predicting the stars", fiveStarScores, ["1 star", "2 stars", "3 stars", "4 stars", "5 stars"]),
        ...(thresholdScores
          ? [contestOf("VADER's own verdict, by text", thresholdScores, ["negative", "neutral", "positive"])]
          : []),
      ],
    },
  );
}

interface YelpResults extends Results {
  users: RowCounts;
  businesses: RowCounts;
  winner: string;
  charts: OwnChart[];
}

export function reportYelp(job: Job, scored: DataFrame, results: YelpResults): Promise<void> {
  const { rows, users, businesses, scores, winner, charts } = results;
  const reviewer = { title: "Reviewer", column: "elite", value: when(col("elite"), "Elite").otherwise("Not elite") };
  return job.saveReport(
    { ...scoredIn(scored, "raw_text"), stars: col("stars"), groups: [by("State", "state"), reviewer] },
    {
      labelRule: FOUR_STARS,
      rows: { Reviews: rows, Users: users, Businesses: businesses },
      scores,
      chosen: winner,
      charts,
    },
  );
}
