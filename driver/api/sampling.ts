// Random samples and splits. A seed gives the same rows as long as the partitions stay the same.
import { randomInt } from "node:crypto";
import { fail } from "../../engine/errors.js";
import { aliased, callOf, columnNamed, constant } from "../../engine/plan/expression.js";
import { DOUBLE, INT, LONG } from "../../engine/types/data-type.js";
import { Column, columnExpression, type ColumnOrName, type Literal, valueExpression } from "./column.js";
import { wholeNumber } from "./context.js";
import type { DataFrame } from "./data-frame.js";

export type Fractions = ReadonlyMap<Literal, number> | Record<string, number>;

const MAX_MEAN_COPIES = 100;
/** The name of a column that exists only while a sample is drawn. */
const DRAW = "(random draw)";

const seedOf = (seed = randomInt(2 ** 31)): number => wholeNumber(seed, -Infinity, "The seed");

function checked(fraction: number, most: number): number {
  return typeof fraction === "number" && fraction >= 0 && fraction <= most
    ? fraction
    : fail(`The fraction to sample is ${fraction}. Pass a number from 0 to ${most}.`);
}

export function randomParts(frame: DataFrame, weights: readonly number[], given?: number): DataFrame[] {
  const total = weights.reduce((a, b) => a + b, 0);
  if (!(total > 0 && total < Infinity) || weights.some((weight) => weight < 0))
    fail("The weights of randomSplit must not be negative, and must add up to more than 0.");
  const seed = seedOf(given);
  let reached = 0;
  return weights.map((weight) =>
    frame.derive({
      kind: "sample",
      child: frame.plan,
      lower: reached / total,
      upper: (reached += weight) / total,
      seed,
      isPart: true,
    }),
  );
}

export function sampled(frame: DataFrame, fraction: number, seed?: number): DataFrame {
  return frame.derive({ kind: "sample", child: frame.plan, lower: 0, upper: checked(fraction, 1), seed: seedOf(seed) });
}

const withDraw = (frame: DataFrame, seed?: number): DataFrame =>
  frame.withColumn(DRAW, new Column(callOf("rand", constant(seedOf(seed), LONG))));

/** Each row comes a number of times that is drawn from a Poisson distribution, by inverting its cumulative sums. */
export function sampledWithReplacement(frame: DataFrame, fraction: number, seed?: number): DataFrame {
  const mean = checked(fraction, MAX_MEAN_COPIES);
  const branches = [];
  let copies = 0;
  for (let chance = Math.exp(-mean), below = chance; copies <= mean || chance > 1e-15; below += chance) {
    branches.push(callOf("<", columnNamed(DRAW), constant(below, DOUBLE)), constant(copies, INT));
    chance *= mean / ++copies;
  }
  const repeats = callOf("array_repeat", constant(0, INT), callOf("when", ...branches, constant(copies, INT)));
  return withDraw(frame, seed)
    .select("*", new Column(aliased(callOf("explode", repeats), DRAW)))
    .drop(DRAW);
}

/** The keys of an object are strings, so they are compared with the column as text. */
export function sampledBy(frame: DataFrame, column: ColumnOrName, fractions: Fractions, seed?: number): DataFrame {
  const stratum = new Column(columnExpression(column));
  const [key, entries]: [Column, [Literal, number][]] =
    fractions instanceof Map ? [stratum, [...fractions]] : [stratum.cast("string"), Object.entries(fractions)];
  const branches = entries.flatMap(([value, fraction]) => [
    callOf("<=>", key.expression, valueExpression(value)),
    constant(checked(fraction, 1), DOUBLE),
  ]);
  const fraction = callOf(entries.length > 0 ? "when" : "coalesce", ...branches, constant(0, DOUBLE));
  return withDraw(frame, seed)
    .filter(new Column(callOf("<", columnNamed(DRAW), fraction)))
    .drop(DRAW);
}
