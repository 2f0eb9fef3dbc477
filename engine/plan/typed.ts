// Expressions after analysis: every node has a type, and a column is an id that is unique in its query.
import type { Mode } from "../settings.js";
import type { DataType, Field } from "../types/data-type.js";
import type { Value } from "../values/value.js";

export interface Attribute extends Field {
  id: number;
}

export interface Reference extends Attribute {
  kind: "reference";
}

export interface Literal {
  kind: "literal";
  value: Value;
  type: DataType;
  nullable: boolean;
}

/** A scalar function, an operator or a cast. Its arguments already have the types that it wants. */
export interface Call {
  kind: "call";
  name: string;
  args: Typed[];
  type: DataType;
  nullable: boolean;
  mode: Mode;
}

export type Typed = Reference | Literal | Call;

/** An expression with the column that it becomes. */
export interface Named {
  attribute: Attribute;
  expression: Typed;
}

export interface AggregateCall {
  attribute: Attribute;
  name: string;
  args: Typed[];
  distinct: boolean;
  mode: Mode;
}

let lastId = 0;

export function newAttribute({ name, type, nullable }: Field): Attribute {
  return { id: ++lastId, name, type, nullable };
}

export function reference({ id, name, type, nullable }: Attribute): Reference {
  return { kind: "reference", id, name, type, nullable };
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: "literal", value, type, nullable: value === null };
}

export function named(name: string, expression: Typed): Named {
  return { attribute: newAttribute({ name, type: expression.type, nullable: expression.nullable }), expression };
}

export function passThrough({ id, name, type, nullable }: Attribute): Named {
  const attribute = { id, name, type, nullable };
  return { attribute, expression: reference(attribute) };
}

export function referencesIn(expressions: Typed[], ids = new Set<number>()): Set<number> {
  for (const expression of expressions) {
    if (expression.kind === "reference") ids.add(expression.id);
    else if (expression.kind === "call") referencesIn(expression.args, ids);
  }
  return ids;
}

export function usesOnly(expression: Typed, attributes: Attribute[]): boolean {
  return [...referencesIn([expression])].every((id) => attributes.some((attribute) => attribute.id === id));
}

export const namesNoColumn = (expression: Typed): boolean => referencesIn([expression]).size === 0;

/** Rebuilds an expression from the top down; where `replace` gives a node, that node stands. */
export function substitute(expression: Typed, replace: (node: Typed) => Typed | undefined): Typed {
  const replaced = replace(expression);
  if (replaced) return replaced;
  if (expression.kind !== "call") return expression;
  return { ...expression, args: expression.args.map((arg) => substitute(arg, replace)) };
}

/** Equal for two expressions that compute the same thing. */
export function fingerprint(expression: Typed): string {
  return JSON.stringify(shapeOf(expression));
}

function shapeOf(expression: Typed): unknown {
  if (expression.kind === "reference") return expression.id;
  if (expression.kind === "literal") return [expression.type, shapeOfValue(expression.value)];
  return [expression.name, expression.type, expression.mode, expression.args.map(shapeOf)];
}

function shapeOfValue(value: Value): unknown {
  if (value === null || Array.isArray(value)) return value && value.map(shapeOfValue);
  return typeof value === "object"
    ? Buffer.from(value.view()).toString("latin1")
    : Object.is(value, -0)
      ? "-0"
      : String(value);
}
