// Column: an expression under construction.
import type { Expression, Ordering } from "../../engine/plan/expression.js";
import { nameParts } from "../../engine/analyzer/names.js";
import { parseExpression } from "../../engine/sql/parse.js";
import { type DataType, INT } from "../../engine/types/data-type.js";
import { parseType } from "../../engine/types/ddl.js";
import { fail } from "../../engine/errors.js";
import { fromJavaScript, inferType } from "../../engine/script/js-values.js";
import type { WindowSpec } from "./window.js";

/** A JavaScript value that can stand in an expression. */
export type Literal = null | boolean | number | bigint | string | Date | Uint8Array | readonly Literal[];

/** Where a function takes a column, a string is a column's name. */
export type ColumnOrName = Column | string;

/** Columns, one by one or in arrays. */
export type Columns = (ColumnOrName | readonly ColumnOrName[])[];

/** Where an operator takes a value, a string is a string. */
export type ColumnOrLiteral = Column | Literal;

/** @internal */
export function valueExpression(value: ColumnOrLiteral): Expression {
  if (value instanceof Column) return value.expression;
  if (value === undefined) fail("A value in an expression is undefined. Pass null if that is what is meant.");
  const type = typeof value === "number" && Object.is(value | 0, value) ? INT : inferType([value], "a literal");
  return { kind: "literal", value: fromJavaScript(value, type, "a literal"), type };
}

/** @internal */
export function columnExpression(column: ColumnOrName): Expression {
  if (column instanceof Column) return column.expression;
  if (typeof column !== "string")
    fail(`${String(column)} is not a column. Pass a column's name, or a Column such as lit(${String(column)}).`);
  if (column.endsWith(".*")) return { kind: "star", qualifier: nameParts(column.slice(0, -2)) };
  return column === "*" ? { kind: "star" } : { kind: "column", name: column };
}

/** @internal */
export const columnExpressions = (columns: Columns): Expression[] =>
  columns.flat().map((column) => columnExpression(column));

/** @internal */
export const orderings = (keys: Columns): Ordering<Expression>[] =>
  keys.flat().map((key) => (key instanceof Column ? key : new Column(columnExpression(key))).ordering);

/** @internal */
export function requireColumn(value: unknown, method: string): Expression {
  return value instanceof Column
    ? value.expression
    : fail(`${method} takes a Column. Build one with col() or lit(), and compare it with equalTo, not ===.`);
}

/**
 * A column from an expression in SQL.
 *
 * @example
 * reviews.select(expr("stars * 20 AS percent"));
 */
export const expr = (sql: string): Column => new Column(parseExpression(sql));

/** @internal */
export function call(name: string, ...args: Expression[]): Column {
  return new Column({ kind: "call", name, args });
}

/**
 * An expression over the columns of a DataFrame.
 *
 * @example
 * reviews.filter(col("stars").geq(4).and(col("brand").isin("Amazon", "Anker")));
 */
export class Column {
  /** @internal */
  readonly expression: Expression;
  /** @internal */
  readonly ordering: Ordering<Expression>;

  /** @internal */
  constructor(expression: Expression, descending = false, nullsFirst = !descending) {
    this.expression = expression;
    this.ordering = { expression, descending, nullsFirst };
  }

  /** Names the column that the expression becomes; or the columns, for a generator such as posexplode. */
  as(name: string, ...more: string[]): Column {
    const child = this.expression.kind === "alias" ? this.expression.child : this.expression;
    return new Column({ kind: "alias", child, name, more });
  }
  alias(name: string, ...more: string[]): Column {
    return this.as(name, ...more);
  }

  /** Computes an aggregate or a window function for each row, over a window; over all rows, by default. */
  over(window?: WindowSpec): Column {
    return new Column({
      kind: "window",
      child: this.expression,
      partitionBy: [],
      orderBy: [],
      ...window?.specification,
    });
  }

  /** Converts to a type such as `"int"`. In ANSI mode, a value that cannot be converted is an error. */
  cast(type: string | DataType): Column {
    return this.converted(type, false);
  }
  /** As cast, with null for a value that cannot be converted. */
  tryCast(type: string | DataType): Column {
    return this.converted(type, true);
  }

  plus(other: ColumnOrLiteral): Column {
    return this.apply("+", other);
  }
  minus(other: ColumnOrLiteral): Column {
    return this.apply("-", other);
  }
  multiply(other: ColumnOrLiteral): Column {
    return this.apply("*", other);
  }
  divide(other: ColumnOrLiteral): Column {
    return this.apply("/", other);
  }
  mod(other: ColumnOrLiteral): Column {
    return this.apply("%", other);
  }
  bitwiseAND(other: ColumnOrLiteral): Column {
    return this.apply("&", other);
  }
  bitwiseOR(other: ColumnOrLiteral): Column {
    return this.apply("|", other);
  }
  bitwiseXOR(other: ColumnOrLiteral): Column {
    return this.apply("^", other);
  }

  equalTo(other: ColumnOrLiteral): Column {
    return this.apply("=", other);
  }
  notEqual(other: ColumnOrLiteral): Column {
    return call("not", this.equalTo(other).expression);
  }
  /** Equality under which null equals null. */
  eqNullSafe(other: ColumnOrLiteral): Column {
    return this.apply("<=>", other);
  }
  lt(other: ColumnOrLiteral): Column {
    return this.apply("<", other);
  }
  leq(other: ColumnOrLiteral): Column {
    return this.apply("<=", other);
  }
  gt(other: ColumnOrLiteral): Column {
    return this.apply(">", other);
  }
  geq(other: ColumnOrLiteral): Column {
    return this.apply(">=", other);
  }
  /** Both ends are included. */
  between(lower: ColumnOrLiteral, upper: ColumnOrLiteral): Column {
    return this.geq(lower).and(this.leq(upper));
  }
  /** Takes the values one by one, or in an array. */
  isin(...values: (ColumnOrLiteral | readonly ColumnOrLiteral[])[]): Column {
    return new Column({
      kind: "call",
      name: "in",
      args: [this.expression, ...(values.flat() as ColumnOrLiteral[]).map(valueExpression)],
    });
  }

  and(other: Column | boolean): Column {
    return this.apply("and", other);
  }
  or(other: Column | boolean): Column {
    return this.apply("or", other);
  }
  isNull(): Column {
    return this.apply("isnull");
  }
  isNotNull(): Column {
    return this.apply("isnotnull");
  }
  isNaN(): Column {
    return this.apply("isnan");
  }

  contains(other: Column | string): Column {
    return this.apply("contains", other);
  }
  startsWith(other: Column | string): Column {
    return this.apply("startswith", other);
  }
  endsWith(other: Column | string): Column {
    return this.apply("endswith", other);
  }
  /** In the pattern, `%` stands for any text and `_` for one character. */
  like(pattern: string): Column {
    return this.apply("like", pattern);
  }
  /** As like, whatever the case. */
  ilike(pattern: string): Column {
    return this.apply("ilike", pattern);
  }
  /** Whether a regular expression, in Java's syntax, matches anywhere. */
  rlike(pattern: string): Column {
    return this.apply("rlike", pattern);
  }
  /** `position` counts from 1. */
  substr(position: Column | number, length: Column | number): Column {
    return this.apply("substring", position, length);
  }

  /** The item of an array or vector at an index from 0, or the value of a map for a key. */
  getItem(key: ColumnOrLiteral): Column {
    return new Column({ kind: "extract", child: this.expression, key: valueExpression(key) });
  }
  getField(name: string): Column {
    return this.getItem(name);
  }

  /** Adds a branch to a chain that the function `when` began. */
  when(condition: Column, value: ColumnOrLiteral): Column {
    return call("when", ...this.branches("when"), requireColumn(condition, "when"), valueExpression(value));
  }
  /** Ends a chain of `when` with the value for all other rows. */
  otherwise(value: ColumnOrLiteral): Column {
    return call("when", ...this.branches("otherwise"), valueExpression(value));
  }

  asc(): Column {
    return new Column(this.expression, false);
  }
  ascNullsFirst(): Column {
    return new Column(this.expression, false, true);
  }
  ascNullsLast(): Column {
    return new Column(this.expression, false, false);
  }
  desc(): Column {
    return new Column(this.expression, true);
  }
  descNullsFirst(): Column {
    return new Column(this.expression, true, true);
  }
  descNullsLast(): Column {
    return new Column(this.expression, true, false);
  }

  /**
   * Without this, `col("stars") * 2` would be NaN, and pass for a literal.
   * @internal
   */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return "[object Column]";
    return fail(
      'Operators such as + and >= do not work on a Column. Use its methods, as in col("stars").geq(4), or expr().',
    );
  }

  private apply(name: string, ...others: ColumnOrLiteral[]): Column {
    return call(name, this.expression, ...others.map(valueExpression));
  }

  private converted(type: string | DataType, lenient: boolean): Column {
    return new Column({
      kind: "cast",
      child: this.expression,
      type: typeof type === "string" ? parseType(type) : type,
      lenient,
    });
  }

  private branches(method: string): Expression[] {
    const { expression } = this;
    if (expression.kind === "call" && expression.name === "when" && expression.args.length % 2 === 0)
      return expression.args;
    return fail(
      `${method}() must follow when(), and come before otherwise(). Start the chain with the function when().`,
    );
  }
}
