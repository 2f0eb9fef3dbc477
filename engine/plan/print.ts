// Plans and expressions as text, for explain().
import type { Step } from "../codegen/emitter.js";
import { functionNamed } from "../functions/registry.js";
import { describeTransform } from "../ml/transform.js";
import { typeName } from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import { UTC } from "../values/zone.js";
import type { Operator } from "./physical.js";
import { childrenOf, type Plan } from "./resolved.js";
import type { AggregateCall, Attribute, Named, Typed } from "./typed.js";

export function printExpression(expression: Typed): string {
  if (expression.kind === "reference") return expression.name;
  if (expression.kind === "literal") {
    const text = formatValue(expression.value, expression.type, UTC);
    return expression.type.kind === "string" && expression.value !== null ? JSON.stringify(text) : text;
  }
  const args = expression.args.map(printExpression);
  if (expression.name.endsWith("cast")) return `${expression.name}(${args[0]} as ${typeName(expression.type)})`;
  if (expression.name === "[]") return `${args[0]}[${args[1]}]`;
  return functionNamed(expression.name).display?.(args) ?? `${expression.name}(${args.join(", ")})`;
}

const list = (items: string[]): string => `[${items.join(", ")}]`;
const names = (attributes: Attribute[]): string => list(attributes.map(({ name }) => name));
export const printExpressions = (expressions: Typed[]): string => list(expressions.map(printExpression));

function columns(items: Named[]): string {
  return list(
    items.map(({ attribute, expression }) => {
      const text = printExpression(expression);
      return text === attribute.name ? text : `${text} AS ${attribute.name}`;
    }),
  );
}

function calls(items: AggregateCall[]): string {
  return list(
    items.map(
      ({ name, distinct, args }) => `${name}(${distinct ? "DISTINCT " : ""}${args.map(printExpression).join(", ")})`,
    ),
  );
}

const step = (each: Step): string =>
  each.kind === "filter" ? `Filter ${printExpression(each.condition)}` : `Project ${columns(each.columns)}`;
const direction = (descending: boolean): string => (descending ? "DESC" : "ASC");
const top = (limit: number | undefined): string => (limit === undefined ? "" : ` first ${limit}`);
const scan = (format: string, output: Attribute[], filters: Typed[]): string =>
  `Scan ${format} ${names(output)}${filters.length > 0 ? ` filters ${printExpressions(filters)}` : ""}`;

function planLine(plan: Plan): string {
  switch (plan.kind) {
    case "scan":
      return scan(plan.source.format, plan.output, plan.filters);
    case "local":
      return `Local ${names(plan.output)}`;
    case "range":
      return `Range ${plan.start} to ${plan.end} by ${plan.step}`;
    case "cached":
      return `Cached ${names(plan.output)}`;
    case "project":
    case "filter":
      return step(plan);
    case "aggregate":
      return `Aggregate ${calls(plan.calls)} by ${columns(plan.keys)}`;
    case "sort":
      return `Sort ${list(plan.order.map((key) => `${printExpression(key.expression)} ${direction(key.descending)}`))}${top(plan.limit)}`;
    case "limit":
      return `Limit ${plan.count}`;
    case "repartition":
      return `Repartition ${plan.partitions ?? "auto"} by ${printExpressions(plan.keys)}`;
    case "coalesce":
      return `Coalesce ${plan.partitions}`;
    case "deduplicate":
      return `Deduplicate ${printExpressions(plan.keys)}`;
    case "union":
      return "Union";
    case "script":
      return `Script ${plan.script.name}`;
    case "apply":
      return `Apply ${describeTransform(plan.transform)} to ${plan.input.name} AS ${plan.result.name}`;
  }
}

function operatorLine(operator: Operator): string {
  const loop = (steps: Step[], last: string[] = []): string => `Loop { ${[...steps.map(step), ...last].join("; ")} }`;
  switch (operator.kind) {
    case "scan":
      return scan(operator.format, operator.output, operator.filters);
    case "local":
      return `Local ${names(operator.output)}`;
    case "range":
      return "Range";
    case "shuffleRead":
      return `ShuffleRead ${names(operator.output)} from stage ${operator.stageId}`;
    case "cache":
      return `Cache ${names(operator.output)}`;
    case "map":
      return loop(operator.steps);
    case "aggregate":
      return loop(operator.steps, [
        `Aggregate ${operator.phase} ${calls(operator.calls)} by ${columns(operator.keys)}`,
      ]);
    case "deduplicate":
      return `Deduplicate ${operator.partial ? "partial " : ""}${printExpressions(operator.keys)}`;
    case "sort":
      return `Sort ${list(operator.keys.map((key) => `${operator.output[key.column].name} ${direction(key.descending)}`))}${top(operator.limit)}`;
    case "limit":
      return `Limit ${operator.count}`;
    case "apply":
      return `Apply ${describeTransform(operator.transform)} to ${operator.output[operator.input].name}`;
    case "union":
      return "Union";
    case "coalesce":
      return "Coalesce";
    case "script":
      return `Script ${operator.script.name}`;
  }
}

function tree<N>(node: N, line: (node: N) => string, children: (node: N) => N[], indent: string): string {
  return [indent + line(node), ...children(node).map((child) => tree(child, line, children, `${indent}  `))].join("\n");
}

export const printPlan = (plan: Plan): string => tree(plan, planLine, childrenOf, "");

export const printOperator = (operator: Operator): string =>
  tree(
    operator,
    operatorLine,
    (node) => ("children" in node ? node.children : "child" in node ? [node.child] : []),
    "  ",
  );
