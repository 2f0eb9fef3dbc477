// GroupedData: a DataFrame with grouping keys, waiting for its aggregates.
import { fail } from "../../engine/errors.js";
import { callOf, type Expression } from "../../engine/plan/expression.js";
import type { PivotRequest } from "../../engine/plan/logical.js";
import {
  Column,
  columnExpression,
  type ColumnOrLiteral,
  type ColumnOrName,
  requireColumn,
  valueExpression,
} from "./column.js";
import type { DataFrame } from "./data-frame.js";

/** Columns, one by one or in arrays, or the name of an aggregate for each column: `{ stars: "avg" }`. */
export type Aggregates = (Column | readonly Column[] | Record<string, string>)[];

function aggregatesOf(given: Aggregates): Expression[] {
  return given
    .flat()
    .flatMap((item) =>
      item instanceof Column || typeof item !== "object" || item === null
        ? requireColumn(item, "agg")
        : Object.entries(item).map(([column, name]) => callOf(name, columnExpression(column))),
    );
}

/**
 * The result has the keys first.
 *
 * @example
 * reviews.groupBy("brand").agg(avg("stars").as("mean"), count("*"));
 */
export class GroupedData {
  /** @internal */
  constructor(
    private readonly frame: DataFrame,
    private readonly keys: Expression[],
    private readonly setsOf?: (keys: number[]) => number[][],
    private readonly pivoted?: Pick<PivotRequest, "column" | "values">,
  ) {}

  agg(...results: Aggregates): DataFrame {
    const { frame, keys, pivoted } = this;
    const sets = this.setsOf?.([...keys.keys()]);
    const [child, aggregates] = [frame.plan, aggregatesOf(results)];
    return frame.derive(
      pivoted
        ? { kind: "pivot", child, keys, aggregates, ...pivoted }
        : { kind: "aggregate", child, keys, sets, results: [...keys, ...aggregates] },
    );
  }

  /**
   * Gives each aggregate a column for each of `values`. Without them, every action first runs a job to find them.
   *
   * @example
   * reviews.groupBy("brand").pivot("stars", [1, 2, 3, 4, 5]).count();
   */
  pivot(column: ColumnOrName, values?: readonly ColumnOrLiteral[]): GroupedData {
    if (this.setsOf || this.pivoted)
      fail("pivot must come directly after groupBy. Use it once, and not with rollup or cube.");
    const pivoted = { column: columnExpression(column), values: values?.map((value) => valueExpression(value)) };
    return new GroupedData(this.frame, this.keys, undefined, pivoted);
  }

  count(): DataFrame {
    return this.agg(new Column(callOf("count", { kind: "star" })).as("count"));
  }

  sum(name: string, ...more: string[]): DataFrame {
    return this.each("sum", [name, ...more]);
  }

  avg(name: string, ...more: string[]): DataFrame {
    return this.each("avg", [name, ...more]);
  }

  mean(name: string, ...more: string[]): DataFrame {
    return this.avg(name, ...more);
  }

  min(name: string, ...more: string[]): DataFrame {
    return this.each("min", [name, ...more]);
  }

  max(name: string, ...more: string[]): DataFrame {
    return this.each("max", [name, ...more]);
  }

  private each(aggregate: string, names: string[]): DataFrame {
    return this.agg(names.map((name) => new Column(callOf(aggregate, columnExpression(name)))));
  }
}
