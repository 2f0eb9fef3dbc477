// DataFrame.stat: quantiles and stratified samples.
import { fail } from "../../engine/errors.js";
import { callOf, constant } from "../../engine/plan/expression.js";
import { DOUBLE, INT, isNumeric, typeName } from "../../engine/types/data-type.js";
import { Column, columnExpression, type ColumnOrName } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import { type Fractions, sampledBy } from "./sampling.js";

/**
 * Statistics of a DataFrame's columns.
 *
 * @example
 * const [median] = await reviews.stat.approxQuantile("stars", [0.5], 0.01);
 */
export class DataFrameStatFunctions {
  /** @internal */
  constructor(private readonly frame: DataFrame) {}

  /**
   * The values at `probabilities`, each with a rank that is off by at most `relativeError` of the rows.
   * Nulls and NaN are left out, and a column with nothing else gives an empty array.
   */
  approxQuantile(column: string, probabilities: readonly number[], relativeError: number): Promise<number[]>;
  approxQuantile(
    columns: readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  async approxQuantile(
    columns: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[] | number[][]> {
    if (!(relativeError >= 0) || !probabilities.every((share) => share >= 0 && share <= 1)) {
      fail(
        "approxQuantile takes probabilities from 0 to 1, and then a relative error of at least 0. Change the arguments.",
      );
    }
    const shares = callOf("array", ...probabilities.map((share) => constant(share, DOUBLE)));
    const accuracy = constant(Math.min(2 ** 31 - 1, Math.ceil(1 / Math.min(1, relativeError))), INT);
    const results = (await this.numbers([columns].flat())).map(({ expression }, i) => {
      const known = callOf("when", callOf("not", callOf("isnan", expression)), expression);
      return new Column(callOf("percentile_approx", known, shares, accuracy)).as(`q${i}`);
    });
    const [row] =
      probabilities.length > 0 ? await this.frame.agg(results).collect<Record<string, number[] | null>>() : [];
    const quantiles = results.map((_, i) => row?.[`q${i}`] ?? []);
    return typeof columns === "string" ? quantiles[0] : quantiles;
  }

  /** Keeps each row with the chance that `fractions` gives for its value of `column`; others are never kept. */
  sampleBy(column: ColumnOrName, fractions: Fractions, seed?: number): DataFrame {
    return sampledBy(this.frame, column, fractions, seed);
  }

  private async numbers(names: string[]): Promise<Column[]> {
    const other = (await this.frame.select(names).schema()).find(({ type }) => !isNumeric(type));
    if (other) fail(`The column "${other.name}" is of type ${typeName(other.type)}. Cast it to a number first.`);
    return names.map((name) => new Column(columnExpression(name)).cast(DOUBLE));
  }
}
