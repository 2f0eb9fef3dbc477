// The names that Spark gives to the columns of expressions.
import { functionNamed } from "../functions/registry.js";
import { type Expression, type Frame, operandsOf } from "../plan/expression.js";
import { isNested, typeName } from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import type { Text } from "../values/text.js";
import { sessionZone } from "../values/zone.js";
import type { Analysis } from "./analysis.js";
import { nameParts } from "./names.js";
import { isSpecial } from "./special-calls.js";

type Of<K extends Expression["kind"]> = Extract<Expression, { kind: K }>;

const RANKS = ["rank", "dense_rank", "percent_rank"];
const OVER_PRECEDING_ROWS = [...RANKS, "row_number", "ntile"];

function literalName({ value, type }: Of<"literal">, { mode }: Analysis): string {
  if (value === null) return "NULL";
  if (type.kind === "binary")
    return `X'${Buffer.from((value as Text).view())
      .toString("hex")
      .toUpperCase()}'`;
  const text = formatValue(value, type, sessionZone(mode.zone), "NULL");
  return type.kind === "date" || type.kind === "timestamp" ? `${type.kind.toUpperCase()} '${text}'` : text;
}

function callName({ name, args, distinct, filter }: Of<"call">, analysis: Analysis): string {
  const called = name.toLowerCase();
  const shown = args.map((arg) => displayName(arg, analysis));
  if (called === "count" && args[0]?.kind === "star" && !distinct) shown[0] = "1";
  if (distinct) shown[0] = `DISTINCT ${shown[0]}`;
  const isDefined = !isSpecial(called) && !analysis.environment.udf(called);
  const text = (isDefined && functionNamed(called).display?.(shown, called)) || `${called}(${shown.join(", ")})`;
  return filter ? `${text} FILTER (WHERE ${displayName(filter, analysis)})` : text;
}

function frameName({ unit, lower, upper, signed }: Frame): string {
  const bound = (offset: number): string => {
    if (offset === 0) return "CURRENT ROW";
    if (!Number.isFinite(offset)) return `UNBOUNDED ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
    return offset < 0 && !signed ? `${-offset} PRECEDING` : `${offset} FOLLOWING`;
  };
  return `${unit.toUpperCase()} BETWEEN ${bound(lower)} AND ${bound(upper)}`;
}

function windowName({ child, partitionBy, orderBy, frame }: Of<"window">, analysis: Analysis): string {
  const inner = (expression: Expression): string => displayName(expression, analysis);
  const name = child.kind === "call" ? child.name.toLowerCase() : "";
  const isOrdered = orderBy.length > 0;
  const unit = isOrdered && !OVER_PRECEDING_ROWS.includes(name) ? "range" : "rows";
  let bounds = frameName(frame ?? { unit, lower: -Infinity, upper: isOrdered ? 0 : Infinity });
  if (child.kind === "call" && (name === "lag" || name === "lead")) {
    const offset = Number(child.args[1] ? inner(child.args[1]) : 1) * (name === "lag" ? -1 : 1);
    bounds = `ROWS BETWEEN ${offset} FOLLOWING AND ${offset} FOLLOWING`;
  }
  const order = orderBy.map(
    (key) => `${inner(key.expression)} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`,
  );
  const parts = [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${partitionBy.map(inner).join(", ")}`] : []),
    ...(isOrdered ? [`ORDER BY ${order.join(", ")}`] : []),
    bounds,
  ];
  return `${RANKS.includes(name) ? `${name.toUpperCase()}()` : inner(child)} OVER (${parts.join(" ")})`;
}

/** How an expression that has been resolved is shown inside the name of a column. */
export function displayName(expression: Expression, analysis: Analysis): string {
  const inner = (child: Expression): string => displayName(child, analysis);
  const spelling = analysis.spellings.get(expression);
  if (spelling !== undefined) return spelling;
  switch (expression.kind) {
    case "column":
      return nameParts(expression.name).join(".");
    case "star":
      return "*";
    case "ordinal":
      return String(expression.position);
    case "alias":
      return `${inner(expression.child)} AS ${expression.name}`;
    case "spelled": {
      if (expression.spelling.length === 0) return inner(expression.child);
      const operands = operandsOf(expression.child);
      return expression.spelling.map((part) => (typeof part === "string" ? part : inner(operands[part]))).join("");
    }
    case "literal":
      return literalName(expression, analysis);
    case "cast":
      if (isNested(expression.type)) return inner(expression.child);
      return `${expression.lenient ? "TRY_CAST" : "CAST"}(${inner(expression.child)} AS ${typeName(expression.type).toUpperCase()})`;
    case "extract":
      return `${inner(expression.child)}[${inner(expression.key)}]`;
    case "udf":
      return `${expression.udf.name}(${expression.args.map(inner).join(", ")})`;
    case "call":
      return callName(expression, analysis);
    case "window":
      return windowName(expression, analysis);
    case "subquery":
      if (expression.form === "in") return `(${expression.values.map(inner).join(", ")} IN (listquery()))`;
      return expression.form === "exists" ? "exists()" : "scalarsubquery()";
  }
}

/** The name of the column that an expression becomes. A cast of a column keeps the column's name. */
export function columnName(expression: Expression, analysis: Analysis): string {
  let inner = expression;
  while (inner.kind === "cast") inner = inner.child;
  if (inner.kind === "alias") return inner.name;
  if (inner.kind !== "column") return displayName(expression, analysis);
  return analysis.wholeNames.has(inner) ? inner.name : (nameParts(inner.name).at(-1) ?? inner.name);
}
