// Expressions as the API and SQL write them: plain data, with columns and functions named by string.
import type { Udf } from "../script/script.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import type { LogicalPlan } from "./logical.js";

export type Expression =
  /** `planId` ties the name to one DataFrame, which tells the sides of a self-join apart. */
  | { kind: "column"; name: string; planId?: number }
  | { kind: "star"; qualifier?: string[]; except?: string[]; planId?: number }
  /** A place in the select list, from 1, as GROUP BY and ORDER BY name it. */
  | { kind: "ordinal"; position: number }
  | { kind: "literal"; value: Value; type: DataType }
  | { kind: "call"; name: string; args: Expression[]; distinct?: boolean; filter?: Expression }
  | { kind: "udf"; udf: Udf; args: Expression[] }
  | { kind: "cast"; child: Expression; type: DataType; lenient: boolean }
  /** A struct's member, an array's item or a map's value. */
  | { kind: "extract"; child: Expression; key: Expression }
  /** `more` names the further columns of a generator. */
  | { kind: "alias"; child: Expression; name: string; more?: string[] }
  /** Syntax that was lowered to `child`. Its column is named by joining `spelling`, where a number is an operand of `child`; with none, as `child` is shown. */
  | { kind: "spelled"; child: Expression; spelling: (string | number)[] }
  | { kind: "window"; child: Expression; partitionBy: Expression[]; orderBy: Ordering<Expression>[]; frame?: Frame }
  /** `values` are the left side of IN. */
  | { kind: "subquery"; form: "scalar" | "exists" | "in"; plan: LogicalPlan; values: Expression[] };

export interface Ordering<E> {
  expression: E;
  descending: boolean;
  nullsFirst: boolean;
}

/** Bounds are offsets from the current row: negative before it, 0 at it, and infinite for unbounded. */
export interface Frame {
  unit: "rows" | "range";
  lower: number;
  upper: number;
  /** The offsets were written as intervals, and are microseconds. */
  timed?: boolean;
  /** The offsets were written with signs rather than as PRECEDING, which shows in the name of the column. */
  signed?: boolean;
}

export const callOf = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });
export const constant = (value: Value, type: DataType): Expression => ({ kind: "literal", value, type });
export const aliased = (child: Expression, name: string): Expression => ({ kind: "alias", child, name });

/** The column whose name has exactly these parts, whatever characters they hold. */
export function columnNamed(...parts: string[]): Expression {
  const quote = (part: string): string => (/^[^.`]+$/.test(part) ? part : `\`${part.replaceAll("`", "``")}\``);
  return { kind: "column", name: parts.map(quote).join(".") };
}

/** Rewrites the direct operands of an expression. The plan of a subquery is not one. */
export function mapOperands(expression: Expression, change: (operand: Expression) => Expression): Expression {
  const each = (operands: Expression[]): Expression[] => operands.map((operand) => change(operand));
  switch (expression.kind) {
    case "call":
      return { ...expression, args: each(expression.args), filter: expression.filter && change(expression.filter) };
    case "udf":
      return { ...expression, args: each(expression.args) };
    case "subquery":
      return { ...expression, values: each(expression.values) };
    case "extract":
      return { ...expression, child: change(expression.child), key: change(expression.key) };
    case "window":
      return {
        ...expression,
        child: change(expression.child),
        partitionBy: each(expression.partitionBy),
        orderBy: expression.orderBy.map((key) => ({ ...key, expression: change(key.expression) })),
      };
    default:
      return "child" in expression ? { ...expression, child: change(expression.child) } : expression;
  }
}

export function operandsOf(expression: Expression): Expression[] {
  const operands: Expression[] = [];
  mapOperands(expression, (operand) => {
    operands.push(operand);
    return operand;
  });
  return operands;
}

/** The expressions and everything in them, each node once. */
export function nodesOf(expressions: Expression[]): Expression[] {
  const nodes = new Set(expressions);
  for (const node of nodes) for (const operand of operandsOf(node)) nodes.add(operand);
  return [...nodes];
}
