// Makes the builder of a function from its name and the way in which it reads its arguments.
import { randomInt } from "node:crypto";
import { call, Column, columnExpression, type ColumnOrLiteral, type ColumnOrName, valueExpression } from "../column.js";

/** A number, or a column of them by name or as a Column. */
export type Numeric = ColumnOrName | number | bigint;

/** A string, or a Column of them. A string here is never a column's name. */
export type Textual = Column | string;

export const over =
  (name: string) =>
  (column: ColumnOrName): Column =>
    call(name, columnExpression(column));

export const overTwo =
  (name: string) =>
  (first: ColumnOrName, second: ColumnOrName): Column =>
    call(name, columnExpression(first), columnExpression(second));

export const overAll =
  (name: string) =>
  (...columns: ColumnOrName[]): Column =>
    call(name, ...columns.map(columnExpression));

export const overNone = (name: string) => (): Column => call(name);

/**
 * `strings` says what a string means at each position, and its last letter stands for the rest:
 * `c` for a column's name and `v` for a value. Optional arguments that are left out are not passed on.
 */
export const taking =
  <Args extends (ColumnOrLiteral | undefined)[]>(name: string, strings = "c") =>
  (...args: Args): Column =>
    call(
      name,
      ...args
        .slice(0, args.findLastIndex((arg) => arg !== undefined) + 1)
        .map((arg, i) =>
          typeof arg === "string" && (strings[i] ?? strings.at(-1)) === "c"
            ? columnExpression(arg)
            : valueExpression(arg ?? null),
        ),
    );

export const overDistinct =
  (name: string) =>
  (...columns: ColumnOrName[]): Column =>
    new Column({ kind: "call", name, args: columns.map(columnExpression), distinct: true });

/** Without a seed, one is chosen now, so the column is the same in every action. */
export const seeded =
  (name: string) =>
  (seed: number | bigint = randomInt(2 ** 31)): Column =>
    call(name, valueExpression(seed));
