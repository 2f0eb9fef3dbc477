// Our expressions as Spark Connect's.
import { nameParts, sameName } from "../../engine/analyzer/names.js";
import { fail } from "../../engine/errors.js";
import { type Expression, type Frame, nodesOf, type Ordering } from "../../engine/plan/expression.js";
import { sourceOf } from "../../engine/sql/parse.js";
import { type DataType, type Field, isIntegral } from "../../engine/types/data-type.js";
import type { Message } from "../../proto/spark/messages.js";
import { call, cast, constant, int, quoted, string } from "./build.js";
import { refuseUdf } from "./refusals.js";
import { withDottedName } from "./sql-text.js";

/** What the translation may ask about the rows that an expression sees. Each answer costs a call to the server. */
export interface Scope {
  fields(): Promise<Field[]>;
  typeOf(expression: Message): Promise<DataType>;
  /** The text of SQL as Spark needs it. */
  sql(text: string): Promise<string>;
}

/** A dotted name is tried whole first, as it is on our own cluster. */
export async function columnName(name: string, scope: Scope): Promise<string> {
  const parts = nameParts(name);
  if (parts.length === 1) return quoted(...parts);
  const columns = (await scope.fields()).map((column) => column.name);
  return quoted(...withDottedName(parts, columns));
}

function boundOf(offset: number, unit: Frame["unit"]): Message {
  if (offset === 0) return { currentRow: true };
  if (!Number.isFinite(offset)) return { unbounded: true };
  if (!Number.isInteger(offset)) return { offset: { literal: { double: offset } } };
  return {
    offset:
      unit === "rows" ? int(Math.max(-(2 ** 31 - 1), Math.min(offset, 2 ** 31 - 1))) : { literal: { long: offset } },
  };
}

/** Spark's functions of vectors fail on null, where ours give null. */
const unlessNull = (name: string, value: Message, ...more: Message[]): Message =>
  call("when", call("isnotnull", value), call(name, value, ...more));

const vectorToArray = (vector: Message): Message => unlessNull("vector_to_array", vector, string("float64"));

async function isVector(child: Expression, translated: Message, scope: Scope): Promise<boolean> {
  const fields = await scope.fields();
  const own = child.kind === "column" ? fields.find(({ name }) => sameName(name, child.name)) : undefined;
  if (own) return own.type.kind === "vector";
  const mayBe = JSON.stringify([fields, translated]).includes("vector");
  return mayBe && (await scope.typeOf(translated)).kind === "vector";
}

export const expressionsToSpark = (expressions: Expression[], scope: Scope): Promise<Message[]> =>
  Promise.all(expressions.map((expression) => expressionToSpark(expression, scope)));

export function orderToSpark(order: Ordering<Expression>[], scope: Scope): Promise<Message[]> {
  return Promise.all(
    order.map(async ({ expression, descending, nullsFirst }) => {
      const child = await expressionToSpark(expression, scope);
      return {
        // Spark takes a bare number for the place of a column.
        child: expression.kind === "literal" ? cast(child, expression.type) : child,
        direction: descending ? "DESCENDING" : "ASCENDING",
        nulls: nullsFirst ? "FIRST" : "LAST",
      };
    }),
  );
}

/** Spark has these functions for DataFrames, and not in its SQL. */
const isMissingFromSql = (node: Expression): boolean =>
  node.kind === "call" && ["vector_to_array", "array_to_vector", "product"].includes(node.name);

export async function expressionToSpark(expression: Expression, scope: Scope): Promise<Message> {
  const text = sourceOf(expression);
  if (text !== undefined && !nodesOf([expression]).some(isMissingFromSql))
    return { sql: { text: await scope.sql(text) } };
  const of = (operand: Expression): Promise<Message> => expressionToSpark(operand, scope);
  switch (expression.kind) {
    case "column":
      return { attribute: { name: await columnName(expression.name, scope), planId: expression.planId } };
    case "star": {
      const { qualifier, planId, except } = expression;
      if (except) break;
      return { star: qualifier ? { target: `${await columnName(quoted(...qualifier), scope)}.*` } : { planId } };
    }
    case "literal":
      return constant(expression.value, expression.type);
    case "call": {
      const { name, distinct } = expression;
      const countsRows = name === "count" && !distinct && expression.args.every(({ kind }) => kind === "star");
      const args = countsRows ? [int(1)] : await expressionsToSpark(expression.args, scope);
      if (name === "vector_to_array" && args.length === 1) return vectorToArray(args[0]);
      if (name === "array_to_vector" && args.length === 1) return unlessNull(name, args[0]);
      if (!expression.filter && name !== "add_interval") return { call: { name, args, distinct } };
      break;
    }
    case "cast":
      return cast(await of(expression.child), expression.type, expression.lenient);
    case "extract": {
      const [child, key] = await Promise.all([of(expression.child), of(expression.key)]);
      const isIndex = expression.key.kind !== "literal" || isIntegral(expression.key.type);
      return {
        extract: {
          child: isIndex && (await isVector(expression.child, child, scope)) ? vectorToArray(child) : child,
          key,
        },
      };
    }
    case "alias":
      return { alias: { child: await of(expression.child), names: [expression.name, ...(expression.more ?? [])] } };
    case "window": {
      if (expression.frame?.timed) break;
      const { unit, lower = 0, upper = 0 } = expression.frame ?? {};
      return {
        window: {
          child: await of(expression.child),
          partitionBy: await expressionsToSpark(expression.partitionBy, scope),
          orderBy: await orderToSpark(expression.orderBy, scope),
          frame: unit && { unit: unit.toUpperCase(), lower: boundOf(lower, unit), upper: boundOf(upper, unit) },
        },
      };
    }
    case "spelled":
      return of(expression.child);
    case "udf":
      return refuseUdf(expression.udf.name);
  }
  // These come only from the parser, and are sent as its text unless that could not be.
  return fail(
    "On Spark, an expr() with a subquery, an interval or FILTER cannot also use vectors, or be extended by when(). Split it in two.",
  );
}
