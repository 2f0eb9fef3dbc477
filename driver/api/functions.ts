// Spark's functions, as builders of columns. The engine's definitions say what each computes.
import { randomInt } from "node:crypto";
import { call, Column, columnExpression, type ColumnOrLiteral, type ColumnOrName, valueExpression } from "./column.js";

const over =
  (name: string) =>
  (column: ColumnOrName): Column =>
    call(name, columnExpression(column));
const overAll =
  (name: string) =>
  (...columns: ColumnOrName[]): Column =>
    call(name, ...columns.map(columnExpression));

/** Takes the characters to remove, which are spaces by default. */
const trimming =
  (name: string) =>
  (column: ColumnOrName, characters?: string): Column =>
    call(name, ...(characters === undefined ? [] : [valueExpression(characters)]), columnExpression(column));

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
 * Begins a conditional.
 *
 * @example
 * when(col("stars").geq(4), "positive").when(col("stars").leq(2), "negative").otherwise("neutral");
 */
export const when = (condition: Column, value: ColumnOrLiteral): Column =>
  call("when", condition.expression, valueExpression(value));

export const asc = (name: ColumnOrName): Column => new Column(columnExpression(name), false);
export const desc = (name: ColumnOrName): Column => new Column(columnExpression(name), true);

export const not = over("not");
export const isnull = over("isnull");
export const isnan = over("isnan");
/** The first value that is not null. */
export const coalesce = overAll("coalesce");

/** The number of values that are not null; of rows, for `"*"`. */
export const count = over("count");
export const countDistinct = (...columns: ColumnOrName[]): Column =>
  new Column({ kind: "call", name: "count", args: columns.map(columnExpression), distinct: true });
export const sum = over("sum");
export const avg = over("avg");
export const mean = avg;
export const min = over("min");
export const max = over("max");

export const abs = over("abs");
export const negate = over("negative");
export const sqrt = over("sqrt");
/** Halves go away from zero. */
export const round = (value: ColumnOrName, scale = 0): Column =>
  call("round", columnExpression(value), valueExpression(scale));
/** Uniform in [0, 1). Without a seed, one is chosen now, so the column is the same in every action. */
export const rand = (seed: number | bigint = randomInt(2 ** 31)): Column => call("rand", valueExpression(seed));
export const crc32 = over("crc32");

/** Characters in a string, or bytes in a binary. */
export const length = over("length");
export const lower = over("lower");
export const upper = over("upper");
export const trim = trimming("trim");
export const ltrim = trimming("ltrim");
export const rtrim = trimming("rtrim");
export const concat = overAll("concat");
/** `position` counts from 1, or from the end when negative. */
export const substring = (value: ColumnOrName, position: Column | number, size: Column | number): Column =>
  call("substring", columnExpression(value), valueExpression(position), valueExpression(size));

export const year = over("year");
export const quarter = over("quarter");
export const month = over("month");
export const dayofmonth = over("dayofmonth");
