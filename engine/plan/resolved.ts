// The plan after analysis, which the optimizer rewrites.
import type { Batch } from "../columns/column.js";
import type { Source } from "../formats/format.js";
import type { Transform } from "../ml/transform.js";
import type { Ordering } from "./expression.js";
import { type AggregateCall, type Attribute, type Named, reference, type Typed } from "./typed.js";

/** `columns[i]` is the place of `output[i]` among everything that the leaf could give. */
export interface Leaf {
  output: Attribute[];
  columns: number[];
}

/** `filters` run inside the reader, before it decodes the columns that they do not name. */
export interface Scan extends Leaf {
  kind: "scan";
  source: Source;
  filters: Typed[];
}
export interface Local extends Leaf {
  kind: "local";
  batch: Batch;
}
export interface Range {
  kind: "range";
  output: Attribute[];
  start: number;
  end: number;
  step: number;
  partitions?: number;
}
export interface Cached extends Leaf {
  kind: "cached";
  cacheId: number;
}
export interface Project {
  kind: "project";
  child: Plan;
  columns: Named[];
}
export interface Filter {
  kind: "filter";
  child: Plan;
  condition: Typed;
}
export interface Aggregate {
  kind: "aggregate";
  child: Plan;
  keys: Named[];
  calls: AggregateCall[];
}
/** With `limit`, only the first rows of the order are wanted. */
export interface Sort {
  kind: "sort";
  child: Plan;
  order: Ordering<Typed>[];
  limit?: number;
}
export interface Limit {
  kind: "limit";
  child: Plan;
  count: number;
}
export interface Repartition {
  kind: "repartition";
  child: Plan;
  partitions?: number;
  keys: Typed[];
}
export interface Coalesce {
  kind: "coalesce";
  child: Plan;
  partitions: number;
}
export interface Deduplicate {
  kind: "deduplicate";
  child: Plan;
  keys: Typed[];
}
/** Each child gives the columns of `output` by position. */
export interface Union {
  kind: "union";
  children: Plan[];
  output: Attribute[];
}
/** Adds one column, computed a batch at a time from the column `input`. */
export interface Apply {
  kind: "apply";
  child: Plan;
  transform: Transform;
  input: Attribute;
  result: Attribute;
}

export type Plan =
  | Scan
  | Local
  | Range
  | Cached
  | Project
  | Filter
  | Aggregate
  | Sort
  | Limit
  | Repartition
  | Coalesce
  | Deduplicate
  | Union
  | Apply;

export function outputOf(plan: Plan): Attribute[] {
  if ("output" in plan) return plan.output;
  switch (plan.kind) {
    case "project":
      return plan.columns.map((column) => column.attribute);
    case "aggregate":
      return [...plan.keys, ...plan.calls].map((column) => column.attribute);
    case "apply":
      return [...outputOf(plan.child), plan.result];
    default:
      return outputOf(plan.child);
  }
}

export function childrenOf(plan: Plan): Plan[] {
  return "children" in plan ? plan.children : "child" in plan ? [plan.child] : [];
}

export function mapChildren(plan: Plan, change: (child: Plan) => Plan): Plan {
  if ("children" in plan) return { ...plan, children: plan.children.map(change) };
  return "child" in plan ? { ...plan, child: change(plan.child) } : plan;
}

export function rewriteUp(plan: Plan, rewrite: (node: Plan) => Plan): Plan {
  return rewrite(mapChildren(plan, (child) => rewriteUp(child, rewrite)));
}

/** Rewrites the expressions of one node, not those of its children. */
export function mapExpressions(plan: Plan, change: (expression: Typed) => Typed): Plan {
  const inside = <T extends { expression: Typed }>(items: T[]): T[] =>
    items.map((item) => ({ ...item, expression: change(item.expression) }));
  const each = (expressions: Typed[]): Typed[] => expressions.map((expression) => change(expression));
  switch (plan.kind) {
    case "scan":
      return { ...plan, filters: each(plan.filters) };
    case "project":
      return { ...plan, columns: inside(plan.columns) };
    case "filter":
      return { ...plan, condition: change(plan.condition) };
    case "aggregate":
      return {
        ...plan,
        keys: inside(plan.keys),
        calls: plan.calls.map((call) => ({ ...call, args: each(call.args) })),
      };
    case "sort":
      return { ...plan, order: inside(plan.order) };
    case "repartition":
    case "deduplicate":
      return { ...plan, keys: each(plan.keys) };
    default:
      return plan;
  }
}

/** Everything that one node reads from its input. */
export function expressionsOf(plan: Plan): Typed[] {
  if (plan.kind === "apply") return [reference(plan.input)];
  const found: Typed[] = [];
  mapExpressions(plan, (expression) => {
    found.push(expression);
    return expression;
  });
  return found;
}

/** A leaf that gives all of `output`. */
export function wholeLeaf(output: Attribute[]): Leaf {
  return { output, columns: output.map((_, i) => i) };
}
