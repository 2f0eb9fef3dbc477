// Turns a logical plan into a resolved one: finds files and columns, and types every expression.
import { fail } from "../errors.js";
import type { Source } from "../formats/format.js";
import { castTo } from "../functions/cast.js";
import { callScalar } from "../functions/registry.js";
import { applyStage } from "../ml/lower.js";
import type { LogicalPlan, ReadRequest } from "../plan/logical.js";
import { outputOf, type Plan, wholeLeaf } from "../plan/resolved.js";
import { literal, named, newAttribute, reference } from "../plan/typed.js";
import type { Udf } from "../script/script.js";
import type { Mode } from "../settings.js";
import { widestType } from "../types/coercion.js";
import { DOUBLE, field, LONG, typeName } from "../types/data-type.js";
import { resolveSelect } from "./grouping.js";
import { requireField, sameName } from "./names.js";
import { Scope } from "./scope.js";

/** What analysis needs from the driver. */
export interface Environment {
  mode: Mode;
  /** The plan that a view or table stands for. Fails when there is none of that name. */
  table(name: string[]): Promise<LogicalPlan>;
  /** A JavaScript function that the session has registered under this lower-case name. */
  udf(name: string): Udf | undefined;
  /** Lists and surveys the files of a read, which may run tasks. */
  source(request: ReadRequest): Promise<Source>;
  /** The leaf that stands for `plan` when the session has cached it. `resolve` analyzes the plan itself. */
  cached(plan: LogicalPlan, resolve: () => Promise<Plan>): Promise<Plan | undefined>;
}

type Unary = Extract<LogicalPlan, { child: LogicalPlan }>;

export async function analyze(plan: LogicalPlan, environment: Environment): Promise<Plan> {
  const resolve = (): Promise<Plan> => resolveNode(plan, environment);
  return (await environment.cached(plan, resolve)) ?? resolve();
}

async function resolveNode(plan: LogicalPlan, environment: Environment): Promise<Plan> {
  switch (plan.kind) {
    case "read": {
      const source = await environment.source(plan);
      return { kind: "scan", source, filters: [], ...wholeLeaf(source.fields.map(newAttribute)) };
    }
    case "table":
      return analyze(await environment.table(plan.name), environment);
    case "local":
      return { kind: "local", batch: plan.batch, ...wholeLeaf(plan.schema.map(newAttribute)) };
    case "range": {
      const { start, end, step, partitions } = plan;
      return { kind: "range", output: [newAttribute(field("id", LONG, false))], start, end, step, partitions };
    }
    case "union": {
      const children: Plan[] = [];
      for (const child of plan.children) children.push(await analyze(child, environment));
      return union(children, environment.mode);
    }
    default:
      return resolveUnary(plan, await analyze(plan.child, environment), environment.mode);
  }
}

function resolveUnary(plan: Unary, child: Plan, mode: Mode): Plan {
  const scope = new Scope(outputOf(child), mode);
  switch (plan.kind) {
    case "select":
      return resolveSelect(child, [], plan.expressions, false, mode);
    case "aggregate":
      return resolveSelect(child, plan.keys, plan.results, true, mode);
    case "withColumns": {
      const added = plan.columns.map(([name, value]) => named(name, scope.resolve(value)));
      const kept = scope
        .everything()
        .map((column) => added.find(({ attribute }) => sameName(attribute.name, column.attribute.name)) ?? column);
      return { kind: "project", child, columns: [...kept, ...added.filter((column) => !kept.includes(column))] };
    }
    case "rename": {
      const columns = scope
        .everything()
        .map((column) => (sameName(column.attribute.name, plan.from) ? named(plan.to, column.expression) : column));
      return { kind: "project", child, columns };
    }
    case "drop": {
      const columns = scope
        .everything()
        .filter(({ attribute }) => !plan.names.some((name) => sameName(name, attribute.name)));
      return { kind: "project", child, columns };
    }
    case "filter":
      return { kind: "filter", child, condition: scope.condition(plan.condition) };
    case "sort":
      return {
        kind: "sort",
        child,
        order: plan.order.map((key) => ({ ...key, expression: scope.resolve(key.expression) })),
      };
    case "limit":
      return { kind: "limit", child, count: plan.count };
    case "repartition":
      return {
        kind: "repartition",
        child,
        partitions: plan.partitions,
        keys: plan.keys.map((key) => scope.resolve(key)),
        direct: plan.direct,
      };
    case "coalesce":
      return { kind: "coalesce", child, partitions: plan.partitions };
    case "deduplicate":
      return {
        kind: "deduplicate",
        child,
        keys: (plan.names?.map((name) => requireField(scope.columns, name)) ?? scope.columns).map(reference),
      };
    case "sample": {
      const draw = named("draw", callScalar("rand", [literal(plan.seed, LONG)], mode));
      const bound = (operator: string, value: number): ReturnType<typeof callScalar> =>
        callScalar(operator, [reference(draw.attribute), literal(value, DOUBLE)], mode);
      const drawn: Plan = { kind: "project", child, columns: [...scope.everything(), draw] };
      const condition = callScalar("and", [bound(">=", plan.lower), bound("<", plan.upper)], mode);
      return { kind: "project", child: { kind: "filter", child: drawn, condition }, columns: scope.everything() };
    }
    case "script":
      return { kind: "script", child, script: plan.script, output: plan.schema.map(newAttribute) };
    case "transform":
      return applyStage(child, plan.stage, mode);
  }
}

function union(children: Plan[], mode: Mode): Plan {
  const inputs = children.map(outputOf);
  if (inputs.some((input) => input.length !== inputs[0].length)) {
    fail(
      `The sides of a union have ${inputs.map((input) => input.length).join(" and ")} columns. Select the same columns from each.`,
    );
  }
  const output = inputs[0].map(({ name }, i) => {
    const types = inputs.map((input) => input[i].type);
    const type =
      widestType(types, mode.ansi) ??
      fail(
        `The column "${name}" is ${types.map(typeName).join(" and ")} on the sides of a union. Cast them to one type.`,
      );
    return newAttribute(
      field(
        name,
        type,
        inputs.some((input) => input[i].nullable || (input[i].type.kind === "string" && type.kind !== "string")),
      ),
    );
  });
  const aligned = children.map((child, side): Plan => ({
    kind: "project",
    child,
    columns: inputs[side].map((column, i) => named(column.name, castTo(reference(column), output[i].type, mode))),
  }));
  return { kind: "union", children: aligned, output };
}
