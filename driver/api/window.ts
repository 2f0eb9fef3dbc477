// Window and WindowSpec: the rows that a window function sees.
import { fail } from "../../engine/errors.js";
import type { Expression, Frame } from "../../engine/plan/expression.js";
import { columnExpressions, type Columns, orderings } from "./column.js";

type Specification = Omit<Extract<Expression, { kind: "window" }>, "kind" | "child">;

/** Spark's own constants are the extremes of a long, so anything that large is unbounded too. */
function frameOf(unit: Frame["unit"], start: number, end: number): Frame {
  const [lower, upper] = [start, end].map((bound) => {
    if (typeof bound !== "number" || Number.isNaN(bound)) fail(`A bound of a window frame is ${bound}. Pass a number.`);
    return Math.abs(bound) >= Number.MAX_SAFE_INTEGER ? bound * Infinity : bound;
  });
  return { unit, lower, upper, signed: true };
}

/** A window under construction. Each method gives a new one. */
export class WindowSpec {
  /** @internal */
  readonly specification: Specification;

  /** @internal */
  constructor(specification: Specification = { partitionBy: [], orderBy: [] }) {
    this.specification = specification;
  }

  partitionBy(...keys: Columns): WindowSpec {
    return new WindowSpec({ ...this.specification, partitionBy: columnExpressions(keys) });
  }

  orderBy(...keys: Columns): WindowSpec {
    return new WindowSpec({ ...this.specification, orderBy: orderings(keys) });
  }

  /** The rows from `start` to `end` places away from the current one. Negative is before it. */
  rowsBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this.specification, frame: frameOf("rows", start, end) });
  }

  /** The rows whose sort key is from `start` to `end` away from that of the current one. */
  rangeBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this.specification, frame: frameOf("range", start, end) });
  }
}

/**
 * Begins a window.
 *
 * @example
 * const lastThree = Window.partitionBy("brand").orderBy("day").rowsBetween(-2, Window.currentRow);
 * reviews.withColumn("recent", avg("stars").over(lastThree));
 */
export const Window = Object.freeze({
  unboundedPreceding: -Infinity,
  unboundedFollowing: Infinity,
  currentRow: 0,
  partitionBy: (...keys: Columns): WindowSpec => new WindowSpec().partitionBy(...keys),
  orderBy: (...keys: Columns): WindowSpec => new WindowSpec().orderBy(...keys),
  rowsBetween: (start: number, end: number): WindowSpec => new WindowSpec().rowsBetween(start, end),
  rangeBetween: (start: number, end: number): WindowSpec => new WindowSpec().rangeBetween(start, end),
});
