// Columns, constants, conditionals, hashes and random values.
import {
  call,
  Column,
  columnExpression,
  type ColumnOrLiteral,
  type ColumnOrName,
  requireColumn,
  valueExpression,
} from "../column.js";
import { over, overAll, overNone, overTwo, seeded, taking, type Textual } from "./builder.js";

/**
 * A column by name, whatever its case. A dotted name is tried whole, and then as a path into a struct.
 *
 * @example
 * reviews.select(col("reviews.rating").as("stars"));
 */
export const col = (name: string): Column => new Column(columnExpression(name));
export const column = col;

/** A constant. A whole number is an int or a bigint, any other number a double, and a Date a timestamp. */
export const lit = (value: ColumnOrLiteral): Column => new Column(valueExpression(value));

/**
 * Calls any SQL function by its name.
 *
 * @example
 * reviews.select(callFunction("space", "stars"));
 */
export const callFunction = (name: string, ...columns: ColumnOrName[]): Column => overAll(name)(...columns);

/**
 * Begins a conditional.
 *
 * @example
 * when(col("stars").geq(4), "positive").when(col("stars").leq(2), "negative").otherwise("neutral");
 */
export const when = (condition: Column, value: ColumnOrLiteral): Column =>
  call("when", requireColumn(condition, "when"), valueExpression(value));

export const asc = (name: ColumnOrName): Column => new Column(columnExpression(name), false);
export const ascNullsFirst = asc;
export const ascNullsLast = (name: ColumnOrName): Column => new Column(columnExpression(name), false, false);
export const desc = (name: ColumnOrName): Column => new Column(columnExpression(name), true);
export const descNullsFirst = (name: ColumnOrName): Column => new Column(columnExpression(name), true, true);
export const descNullsLast = desc;

export const not = over("not");
export const isnull = over("isnull");
export const isnotnull = over("isnotnull");
export const isnan = over("isnan");
export const nullifzero = over("nullifzero");
export const zeroifnull = over("zeroifnull");
/** The first value that is not null. */
export const coalesce = overAll("coalesce");
export const greatest = overAll("greatest");
export const least = overAll("least");
export const nvl = overTwo("nvl");
export const ifnull = overTwo("ifnull");
export const nullif = overTwo("nullif");
export const nanvl = overTwo("nanvl");
export const equalNull = overTwo("equal_null");
export const nvl2 = taking<[tested: ColumnOrName, whenPresent: ColumnOrName, whenNull: ColumnOrName]>("nvl2");
/** The name of the column's type, as SQL's `typeof` gives it. */
export const typeOf = over("typeof");
export const raiseError = taking<[message: Textual]>("raise_error", "v");
export const assertTrue = taking<[condition: ColumnOrName, message?: Textual]>("assert_true", "cv");

/**
 * Spark's 32-bit hash of the columns.
 *
 * @example
 * reviews.filter(pmod(hash("id"), 10).equalTo(0));
 */
export const hash = overAll("hash");
export const xxhash64 = overAll("xxhash64");
export const crc32 = over("crc32");
export const md5 = over("md5");
export const sha1 = over("sha1");
export const sha = over("sha");
export const sha2 = taking<[column: ColumnOrName, bits: number]>("sha2");

/** Uniform in [0, 1). Without a seed, one is chosen now, so the column is the same in every action. */
export const rand = seeded("rand");
/** Standard normal. */
export const randn = seeded("randn");
export const uuid = seeded("uuid");
/** Unique and increasing, but not consecutive from one partition to the next. */
export const monotonicallyIncreasingId = overNone("monotonically_increasing_id");
export const sparkPartitionId = overNone("spark_partition_id");
