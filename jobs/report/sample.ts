// The one pass over the texts. Each review has a draw from 0 to 1, a hash of its content, so no sample depends on
// the partitions. A review is kept if its draw is under the rate of anything that wants it: its class, for the
// charts of the texts; a bar, for examples; or a rise, for its phrases.
import { array, col, type Column, count, type DataFrame, get, hash, length, lit, sum, vader, when } from "minispark";
import type { Counted } from "./cube.js";
import type { Basis, Cube } from "./figures.js";
import type { Reviews } from "./reviews.js";

const REVIEWS_A_CLASS = 10_000;
/** Enough that a bar is left without examples about once in 100,000 times. */
const REVIEWS_A_BAR = 12;
/** A sampled class with fewer different reviews than this consists of repeats, and is drawn again at a higher rate. */
const TOO_FEW = 500;
/** Words and phrases are counted in this many characters of a review. */
const CHARACTERS_READ = 5000;

export interface Sample {
  /**
   * Cached, with equal reviews as one row: the reviews' columns, `copies`, `draw`, `length`, `compound`, and
   * `inClass`, which is true of those that stand for their class.
   */
  rows: DataFrame;
  /** For each class: all its reviews, those that stand for it, and the different ones among those. */
  all: number[];
  read: number[];
  different: number[];
}

/** So few rows make one task in any case. Once that is known, the queries on them need no shuffle. */
export const inOneIfFew = (rows: DataFrame, count: number): DataFrame => (count <= 20_000 ? rows.coalesce(1) : rows);

/** Whether a review is among about `wanted` of `size`. */
export const isDrawn = (wanted: number, size: number): Column => col("draw").lt(wanted / Math.max(wanted, size));

const lookUp = (values: number[], index: Column): Column => get(array(...values.map((value) => lit(value))), index);

/** The sum of each of the cube's counts at `positions`, over `cells`. */
const totals = (cells: Cube["cells"], positions: number[]): number[] =>
  positions.map((position) => cells.reduce((total, cell) => total + cell[position], 0));

/** The rates that keep a few reviews of every bar, however small it is. They read `place0` and so on. */
function ratesOfBars({ cube: { axes, cells, at }, starBar }: Counted, classes: number): Column[] {
  const rateOf = (bar: Column, basis: Basis, sizes: number[]): Column => {
    const rates = sizes.map((size) => REVIEWS_A_BAR / Math.max(REVIEWS_A_BAR, size));
    return lookUp(rates, bar.multiply(classes).plus(col(basis)));
  };
  const onAxes = axes.flatMap(({ values }, axis) => {
    const byValue = values.map((_, value) => cells.filter((cell) => cell[axis] === value));
    return (["predicted", "rated"] as const).flatMap((basis) => {
      const sizes = byValue.flatMap((own) => totals(own, at[basis]?.reviews ?? []));
      return at[basis] ? rateOf(col(`place${axis}`), basis, sizes) : [];
    });
  });
  return at.stars.length > 0 ? [...onAxes, rateOf(starBar, "predicted", totals(cells, at.stars.flat()))] : onAxes;
}

/** `wanted` are more conditions, over the reviews and their `draw`, on which to keep one. */
export async function drawSample(reviews: Reviews, counted: Counted, wanted: Column[]): Promise<Sample> {
  const { cells, at } = counted.cube;
  const all = totals(cells, (at.rated ?? at.predicted).reviews);
  const rates = all.map((size) => REVIEWS_A_CLASS / Math.max(REVIEWS_A_CLASS, size));
  const inClass = col("draw").lt(lookUp(rates, col("class")));
  const forBars = ratesOfBars(counted, reviews.classes).map((rate) => col("draw").lt(rate));
  const isWanted = rates.every((rate) => rate === 1)
    ? lit(true)
    : [inClass, ...wanted, ...forBars].reduce((a, b) => a.or(b));
  const places = Object.fromEntries(counted.places.map((place, axis) => [`place${axis}`, place]));
  const uniform = hash("text", ...reviews.keys)
    .divide(2 ** 32)
    .plus(0.5);
  const compound = reviews.hasVader ? vader("text").getField("compound") : lit(0);
  const expected = all.reduce((total, size) => total + Math.min(size, REVIEWS_A_CLASS), 0);

  for (let boosts = all.map(() => 1); ;) {
    const drawn = reviews.rows
      .withColumns({ ...places, draw: uniform.divide(lookUp(boosts, col("class"))) })
      .filter(isWanted)
      .groupBy("text", "class", "draw", reviews.keys)
      .agg(count("*").as("copies"));
    const rows = inOneIfFew(drawn, expected)
      .withColumns({ inClass, length: length("text"), compound })
      .withColumn("text", col("text").substr(1, CHARACTERS_READ))
      .cache();
    const sizes = await rows
      .groupBy("class")
      .agg(sum(when(col("inClass"), col("copies"))).as("read"), count(when(col("inClass"), 1)).as("different"))
      .collect<{ class: number; read: number | null; different: number }>();
    const [read, different] = (["read", "different"] as const).map((name) =>
      all.map((_, label) => sizes.find((size) => size.class === label)?.[name] ?? 0),
    );
    const isThin = all.map((size, i) => read[i] < size && different[i] < TOO_FEW);
    if (!isThin.includes(true)) return { rows, all, read, different };
    await rows.unpersist();
    // Finding none means that there may still be a few at this rate.
    boosts = boosts.map((boost, i) => (isThin[i] ? (boost * REVIEWS_A_CLASS) / (different[i] + 5) : boost));
  }
}
