// The trend summary: predicted sentiment and recommendations for each group of reviews.
import { avg, col, type Column, count, type DataFrame, desc, lit, round, sum } from "minispark";
import type { PipelineModel } from "minispark/ml";
import type { ReviewColumns } from "./find-columns.js";
import { field, namedColumn } from "./profile.js";
import { FILE, type Input } from "./read-reviews.js";
import { score } from "./score.js";

export type Group = [name: string, value: Column];

const percent = (flag: Column): Column => round(avg(flag).multiply(100), 2);

/** What --group-by names, or else category and brand. Where several files have no category, each file is one. */
export async function groupsOf(
  input: Input,
  { category, brand }: ReviewColumns,
  given: string[] | undefined,
): Promise<Group[]> {
  const own = (name: string): Group => [name, field(name).cast("string")];
  if (given) return [...new Set(given.map((name) => namedColumn(input.fields, name, "--group-by").name))].map(own);
  const groups = [category, brand].flatMap((name) => (name === null ? [] : [own(name)]));
  if (category !== null) return groups;
  const files = await input.frame.select(FILE).distinct().take<Record<string, string>>(2);
  return files.length > 1 && !files[0][FILE].startsWith("part-") ? [["file", col(FILE)], ...groups] : groups;
}

/** One row for each group, the largest first. The counts are of predictions; `rated_positive_percentage` is of labels. */
export function trendSummary(
  used: DataFrame,
  model: PipelineModel,
  columns: ReviewColumns,
  label: Column,
  groups: Group[],
): DataFrame {
  const recommends =
    columns.recommend === null ? lit(null) : field(columns.recommend).cast("string").tryCast("boolean");
  const keys = groups.map((_, i) => `key${i}`);
  const scored = score(used, model, columns.text, [
    ...groups.map(([, value], i): Group => [keys[i], value]),
    ["label", label],
    ["recommends", recommends.cast("int")],
  ]);
  const measures = {
    total_reviews: count("*"),
    positive_reviews: sum("prediction"),
    negative_reviews: count("*").minus(sum("prediction")),
    positive_percentage: percent(col("prediction")),
    recommend_percentage: percent(col("recommends")),
    rated_positive_percentage: percent(col("label")),
  };
  return scored
    .groupBy(keys)
    .agg(...Object.entries(measures).map(([name, measure]) => measure.as(name)))
    .orderBy(desc("total_reviews"), keys)
    .select(
      groups.map(([name], i) => col(keys[i]).as(name)),
      Object.keys(measures),
    );
}
