// Our plans as Spark Connect's relations, node by node. Spark's own analyzer then resolves them.
import { bug } from "../../engine/errors.js";
import { batchToIpc } from "../../engine/formats/parquet/to-arrow.js";
import type { Expression } from "../../engine/plan/expression.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { DOUBLE, isIntegral, isNumeric, LONG } from "../../engine/types/data-type.js";
import type { Message } from "../../proto/spark/messages.js";
import { cast, limit, literal, named, project, quoted, unionOf } from "./build.js";
import { columnName, expressionsToSpark, expressionToSpark, orderToSpark, type Scope } from "./expressions.js";
import { schemaJson } from "./types.js";

type Node<Kind> = Extract<LogicalPlan, { kind: Kind }>;

/** The nodes that need nothing but their inputs. */
export type Operator = Exclude<LogicalPlan, { kind: "read" | "table" | "transform" }>;

export function inputsOf(plan: LogicalPlan): LogicalPlan[] {
  if (plan.kind === "join") return [plan.left, plan.right];
  return "children" in plan ? plan.children : "child" in plan ? [plan.child] : [];
}

function literalOf(expression: Expression): Message {
  const inner = expression.kind === "alias" ? expression.child : expression;
  return inner.kind === "literal" ? literal(inner.value, inner.type) : bug("A constant was expected");
}

/** The functions of `na` take only the widest numbers. */
function cellOf(expression: Expression, keepsWhole: boolean): Message {
  if (expression.kind !== "literal" || !isNumeric(expression.type)) return literalOf(expression);
  const { value, type } = expression;
  return keepsWhole && isIntegral(type) ? literal(value, LONG) : literal(Number(value), DOUBLE);
}

async function cleaning(plan: Node<"clean">, input: Message, scope: Scope): Promise<Message> {
  if (plan.names?.length === 0) return project(input, [{ star: {} }]);
  const names = await Promise.all((plan.names ?? []).map((name) => columnName(name, scope)));
  switch (plan.action) {
    case "drop": {
      const { keep } = plan;
      return {
        dropMissing: { input, names, leastValues: keep === "complete" ? undefined : keep === "partial" ? 1 : keep },
      };
    }
    case "fill": {
      // Spark casts the value to the column's type only when it gets several values.
      const [value, times] = [cellOf(plan.value, true), plan.anyType ? [0, 1] : [0]];
      return { fill: { input, names: times.flatMap(() => names), values: times.map(() => value) } };
    }
    case "replace":
      return {
        replace: {
          input,
          names,
          pairs: plan.pairs.map(([from, to]) => ({ from: cellOf(from, false), to: cellOf(to, false) })),
        },
      };
  }
}

async function keysOf(keys: Expression[], scope: Scope): Promise<Message[]> {
  const translated = await expressionsToSpark(keys, scope);
  // Spark takes a bare number for the place of a column.
  return keys.map((key, i) =>
    key.kind === "literal" && key.type.kind === "int"
      ? named(cast(translated[i], key.type), String(key.value))
      : translated[i],
  );
}

async function aggregate(plan: Node<"aggregate">, input: Message, scope: Scope): Promise<Message> {
  const keys = await keysOf(plan.keys, scope);
  return {
    aggregate: {
      input,
      type: plan.sets ? "GROUPING_SETS" : "GROUP_BY",
      keys,
      // The results start with the keys, which Spark adds by itself.
      aggregates: await expressionsToSpark(plan.results.slice(keys.length), scope),
      sets: plan.sets?.map((set) => ({ keys: set.map((key) => keys[key]) })),
    },
  };
}

async function pivot(plan: Node<"pivot">, input: Message, scope: Scope): Promise<Message> {
  return {
    aggregate: {
      input,
      type: "PIVOT",
      keys: await keysOf(plan.keys ?? [], scope),
      aggregates: await expressionsToSpark(plan.aggregates, scope),
      pivot: { column: await expressionToSpark(plan.column, scope), values: plan.values?.map(literalOf) },
    },
  };
}

/** `inputs` are the relations of `inputsOf(plan)`. Only the DataFrame API makes these plans: SQL goes as text. */
export async function operatorToSpark(plan: Operator, inputs: Message[], scope: Scope): Promise<Message> {
  const [input, right] = inputs;
  const one = (expression: Expression): Promise<Message> => expressionToSpark(expression, scope);
  const all = (expressions: Expression[]): Promise<Message[]> => expressionsToSpark(expressions, scope);
  switch (plan.kind) {
    case "local": {
      const data = plan.batch.length > 0 ? batchToIpc(plan.batch, plan.schema, true) : undefined;
      return { local: { data, schema: schemaJson(plan.schema) } };
    }
    case "range":
      return { range: { start: plan.start, end: plan.end, step: plan.step, partitions: plan.partitions } };
    case "select":
      return project(input, await all(plan.expressions));
    case "withColumns": {
      const values = await all(plan.columns.map(([, value]) => value));
      return { withColumns: { input, columns: values.map((child, i) => ({ child, names: [plan.columns[i][0]] })) } };
    }
    case "rename":
      return { rename: { input, pairs: [{ from: plan.from, to: plan.to }] } };
    case "drop":
      return { drop: { input, names: plan.names, columns: await all(plan.columns ?? []) } };
    case "alias":
      return { alias: { input, name: plan.name.at(-1), qualifier: plan.name.slice(0, -1) } };
    case "toDF":
      return { toDf: { input, names: plan.names } };
    case "broadcast":
      return { hint: { input, name: "broadcast" } };
    case "join": {
      const condition = plan.condition && (await one(plan.condition));
      return { join: { left: input, right, type: plan.type.toUpperCase(), condition, using: plan.using } };
    }
    case "intersect":
    case "except":
      return { setOperation: { left: input, right, type: plan.kind.toUpperCase(), all: plan.all } };
    case "union":
      return inputs.length === 1 ? project(input, [{ star: {} }]) : unionOf(inputs, plan.byName);
    case "aggregate":
      return aggregate(plan, input, scope);
    case "pivot":
      return pivot(plan, input, scope);
    case "clean":
      return cleaning(plan, input, scope);
    case "summary": {
      const columns = plan.names && (await all(plan.names.map((name) => ({ kind: "column", name }))));
      return { summary: { input: columns ? project(input, columns) : input, names: plan.statistics } };
    }
    case "slice":
      return {
        offset: { input, rows: plan.offset?.kind === "literal" ? Math.min(Number(plan.offset.value), 2 ** 31 - 1) : 0 },
      };
    case "filter":
      return { filter: { input, condition: await one(plan.condition) } };
    case "sort":
      return { sort: { input, order: await orderToSpark(plan.order, scope), global: !plan.withinPartitions } };
    case "limit":
      return limit(input, plan.count);
    case "repartition":
      return plan.keys.length > 0
        ? { repartitionBy: { input, keys: await all(plan.keys), partitions: plan.partitions } }
        : { repartition: { input, partitions: plan.partitions, shuffle: true } };
    case "coalesce":
      return { repartition: { input, partitions: plan.partitions, shuffle: false } };
    case "deduplicate":
      return {
        deduplicate: { input, names: plan.names, allColumns: !plan.names, withinWatermark: plan.withinWatermark },
      };
    case "watermark":
      return {
        watermark: { input, column: /^`/.test(plan.column) ? plan.column : quoted(plan.column), delay: plan.delay },
      };
    case "observe":
      return { observe: { input, name: plan.name, metrics: await all(plan.metrics) } };
    case "sample": {
      // The parts of a split share no row only if each sees the rows in the same order, which Spark must be asked for.
      const { lower, upper, seed, isPart } = plan;
      return { sample: { input, lower, upper, seed, deterministicOrder: isPart } };
    }
    default:
      return bug(`The DataFrame API made a plan of kind ${plan.kind}`);
  }
}
