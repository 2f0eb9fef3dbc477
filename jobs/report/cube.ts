// The counts behind the filtered charts: one cell for each combination of groups and month, over every review.
import { col, type Column, type DataFrame, lit, sum, when } from "minispark";
import { largestGroups, type Months, placeGroups, placeMonths, placeStars, type Placing } from "./axes.js";
import type { Basis, Cube, Measures } from "./figures.js";
import type { Reviews } from "./reviews.js";

/** The numbers in a cube whose every cell has reviews. Most take two bytes. */
const MAX_NUMBERS = 800_000;

export interface Counted {
  cube: Cube;
  /** For each axis, and for the bars of stars: where a review is counted. */
  places: Column[];
  starBar: Column;
  /** For each axis of groups, its place in the reviews' groupings. */
  groupings: number[];
  months?: Months;
}

/** The sums that make a cell, and the position of each among them, counted from `start`. */
function measuresOf(
  { classes, isRated }: Reviews,
  has: { starBars: number; answers: boolean },
  start: number,
): { sums: Column[]; at: Cube["at"] } {
  const sums: Column[] = [];
  const add = (value: Column): number => start + sums.push(sum(value).as(`sum${sums.length}`)) - 1;
  const byClass = (basis: Basis, holds = lit(true)): number[] =>
    Array.from({ length: classes }, (_, i) => add(when(col(basis).equalTo(i).and(holds), col("count")).otherwise(0)));
  const on = (basis: Basis): Measures => ({
    reviews: byClass(basis),
    answered: has.answers ? byClass(basis, col("recommends").isNotNull()) : [],
    recommending: has.answers ? byClass(basis, col("recommends")) : [],
  });
  const at = {
    predicted: on("predicted"),
    rated: isRated ? on("rated") : undefined,
    stars: Array.from({ length: has.starBars }, (_, bar) => byClass("predicted", col("starBar").equalTo(bar))),
    starSum: has.starBars > 0 ? add(col("stars").multiply(col("count"))) : undefined,
  };
  return { sums, at };
}

/** `tally` has the reviews' keys and `count`, and its cache is filled. */
export async function countCube(tally: DataFrame, reviews: Reviews): Promise<Counted> {
  const [months, groups, stars, isUnanswered] = await Promise.all([
    placeMonths(tally, reviews),
    largestGroups(tally, reviews),
    placeStars(tally),
    tally.filter(col("recommends").isNotNull()).isEmpty(),
  ]);
  const start = groups.length + (months ? 1 : 0);
  const { sums, at } = measuresOf(reviews, { starBars: stars.names.length, answers: !isUnanswered }, start);
  const combinations = MAX_NUMBERS / (start + sums.length) / (months?.axis.values.length ?? 1);
  const placings: Placing[] = [...placeGroups(groups, reviews, combinations), ...(months ? [months] : [])];
  const keys = placings.map((_, i) => `place${i}`);
  const rows = await tally
    .withColumn("starBar", stars.index)
    .groupBy(placings.map(({ index }, i) => index.as(keys[i])))
    .agg(sums)
    .collect<Record<string, number | null>>();
  const cells = rows
    .map((row) => Object.values(row).map(Number))
    .sort((a, b) => keys.reduce((order, _, i) => order || a[i] - b[i], 0));
  return {
    cube: { axes: placings.map(({ axis }) => axis), hasMonths: !!months, stars: stars.names, cells, at },
    places: placings.map(({ index }) => index),
    starBar: stars.index,
    groupings: groups.map(({ grouping }) => grouping),
    months,
  };
}
