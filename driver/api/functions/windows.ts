// Functions that exist only with a window.
import {
  call,
  type Column,
  columnExpression,
  type ColumnOrLiteral,
  type ColumnOrName,
  valueExpression,
} from "../column.js";
import { overNone, taking } from "./builder.js";

/**
 * The row's place in its window, from 1.
 *
 * @example
 * reviews.withColumn("place", rowNumber().over(Window.partitionBy("brand").orderBy(desc("stars"))));
 */
export const rowNumber = overNone("row_number");
/** Ties share a rank and leave a gap after them. */
export const rank = overNone("rank");
/** Ties share a rank and leave no gap. */
export const denseRank = overNone("dense_rank");
export const percentRank = overNone("percent_rank");
export const cumeDist = overNone("cume_dist");
export const ntile = taking<[buckets: number]>("ntile");

const offsetting =
  (name: string) =>
  (column: ColumnOrName, offset = 1, otherwise: ColumnOrLiteral = null): Column =>
    call(name, columnExpression(column), valueExpression(offset), valueExpression(otherwise));

/** The value `offset` rows before this one, or `otherwise` when there is no such row. */
export const lag = offsetting("lag");
/** The value `offset` rows after this one, or `otherwise` when there is no such row. */
export const lead = offsetting("lead");
export const nthValue = taking<[column: ColumnOrName, position: number, ignoreNulls?: boolean]>("nth_value");
