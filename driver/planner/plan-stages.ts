// Turns an optimized plan into operators, and cuts it into stages wherever rows must change partition.
import { slotsOf } from "../../engine/codegen/aggregate-loop.js";
import type { Step } from "../../engine/codegen/emitter.js";
import type { AggregateOperator, Operator, Split } from "../../engine/plan/physical.js";
import { type Aggregate, outputOf, type Plan, type Sort, type Union } from "../../engine/plan/resolved.js";
import { named, type Named, newAttribute, passThrough, reference, type Typed } from "../../engine/plan/typed.js";
import { field } from "../../engine/types/data-type.js";
import { byHash, byRange, direct, gather, roundRobin } from "./exchange.js";
import { planLocal, planRange, planScan, throughCache } from "./leaves.js";
import { evenRuns, type Planned, type PlanningContext } from "./planned.js";

/** Puts an operator on top of `child`, within the same stage. */
function over(child: Planned, operator: (input: Operator) => Operator): Planned {
  return { ...child, operator: operator(child.operator) };
}

/** The steps of the loop at the top of an operator, and what is under that loop. */
function loopOf(operator: Operator): { child: Operator; steps: Step[] } {
  return operator.kind === "map" ? { child: operator.child, steps: operator.steps } : { child: operator, steps: [] };
}

function withStep(child: Planned, step: Step): Planned {
  return over(child, (input) => {
    const { child: below, steps } = loopOf(input);
    const output = step.kind === "project" ? step.columns.map((column) => column.attribute) : input.output;
    return { kind: "map", output, child: below, steps: [...steps, step] };
  });
}

const project = (child: Planned, columns: Named[]): Planned => withStep(child, { kind: "project", columns });

/** Brings rows with equal keys together. */
function together(child: Planned, keys: Typed[], context: PlanningContext): Planned {
  return child.single ? child : keys.length === 0 ? gather(child, context) : byHash(child, keys, context);
}

function planAggregate(plan: Aggregate, child: Planned, context: PlanningContext): Planned {
  const { keys, calls } = plan;
  const states = calls.map((call) =>
    slotsOf(call).map((slot, i) => newAttribute(field(`${call.attribute.name}#${i}`, slot.type))),
  );
  const phase = (name: AggregateOperator["phase"], input: Planned, changes?: Partial<AggregateOperator>): Planned =>
    over(input, (operator) => ({
      kind: "aggregate",
      output: outputOf(plan),
      ...loopOf(operator),
      keys,
      calls,
      states,
      phase: name,
      ...changes,
    }));
  const keyColumns = keys.map((key) => reference(key.attribute));
  if (child.single) return phase("complete", child);
  if (calls.every((call) => !call.distinct)) {
    const partial = phase("partial", child, { output: [...keys.map((key) => key.attribute), ...states.flat()] });
    return phase("final", together(partial, keyColumns, context));
  }

  // A distinct call cannot merge states, so each group's rows travel to one task.
  const args = calls.map((call) => call.args.map((arg) => named(call.attribute.name, arg)));
  const rows = together(project(child, [...keys, ...args.flat()]), keyColumns, context);
  return phase("complete", rows, {
    keys: keys.map((key) => passThrough(key.attribute)),
    calls: calls.map((call, i) => ({ ...call, args: args[i].map((arg) => reference(arg.attribute)) })),
  });
}

function planSort({ order, limit }: Sort, child: Planned, context: PlanningContext): Planned {
  const own = child.operator.output.map(passThrough);
  const columns = [...own];
  const keys = order.map(({ expression, descending, nullsFirst }) => {
    const place = own.findIndex(({ attribute }) => expression.kind === "reference" && attribute.id === expression.id);
    return { column: place >= 0 ? place : columns.push(named("sort key", expression)) - 1, descending, nullsFirst };
  });
  const sorted = (input: Planned): Planned =>
    over(input, (operator) => ({ kind: "sort", output: operator.output, child: operator, keys, limit }));
  const keyed = columns.length > own.length ? project(child, columns) : child;
  const result = sorted(
    child.single ? keyed : limit === undefined ? byRange(keyed, keys, context) : gather(sorted(keyed), context),
  );
  return keyed === child ? result : project(result, own);
}

/** The first `count` rows of each partition. */
export function limitEach(child: Planned, count: number): Planned {
  return over(child, (operator) => ({ kind: "limit", output: operator.output, child: operator, count }));
}

function planUnion({ output }: Union, children: Planned[]): Planned {
  return {
    operator: { kind: "union", output, children: children.map((child) => child.operator) },
    parents: [...new Set(children.flatMap((child) => child.parents))],
    splits: (inputs) =>
      children
        .flatMap((child, side) => child.splits(inputs).map((split) => ({ side, child: split })))
        .map((branch, index) => ({ kind: "branch", index, ...branch })),
    single: false,
    bytes: children.reduce((sum, child) => sum + child.bytes, 0),
  };
}

/** Joins partitions without a shuffle. `groupsOf` says which of them make up each new one. */
export function coalesced(
  child: Planned,
  groupsOf: (splits: Split[], ...context: Parameters<Planned["splits"]>) => Split[][],
): Planned {
  return {
    ...over(child, (operator) => ({ kind: "coalesce", output: operator.output, child: operator })),
    splits: (inputs) =>
      groupsOf(child.splits(inputs), inputs).map((children, index) => ({ kind: "many", index, children })),
  };
}

export function planStages(plan: Plan, context: PlanningContext): Planned {
  const below = (node: Plan): Planned => planStages(node, context);
  switch (plan.kind) {
    case "scan":
      return planScan(plan, context);
    case "local":
      return planLocal(plan, context);
    case "range":
      return planRange(plan, context);
    case "cached":
      return throughCache(context.cache(plan.cacheId), plan);
    case "project":
      return project(below(plan.child), plan.columns);
    case "filter":
      return withStep(below(plan.child), { kind: "filter", condition: plan.condition });
    case "aggregate":
      return planAggregate(plan, below(plan.child), context);
    case "sort":
      return planSort(plan, below(plan.child), context);
    case "limit": {
      const each = limitEach(below(plan.child), plan.count);
      return each.single ? each : limitEach(gather(each, context), plan.count);
    }
    case "script":
      return over(below(plan.child), (child) => ({ kind: "script", output: plan.output, child, script: plan.script }));
    case "repartition":
      if (plan.direct) return direct(below(plan.child), plan.keys[0], plan.partitions ?? 1, context);
      if (plan.keys.length > 0) return byHash(below(plan.child), plan.keys, context, plan.partitions);
      return roundRobin(below(plan.child), plan.partitions ?? context.executors, context);
    case "coalesce": {
      const runsOf = (splits: Split[]): Split[][] =>
        evenRuns(splits.length, Math.min(plan.partitions, splits.length)).map(([start, end]) =>
          splits.slice(start, end),
        );
      const planned = coalesced(below(plan.child), runsOf);
      return { ...planned, single: planned.single || plan.partitions === 1 };
    }
    case "deduplicate": {
      const { keys } = plan;
      const first = (input: Planned, partial: boolean): Planned =>
        over(input, (child) => ({ kind: "deduplicate", output: child.output, child, keys, partial }));
      const child = below(plan.child);
      return first(child.single ? child : together(first(child, true), keys, context), false);
    }
    case "union":
      return planUnion(plan, plan.children.map(below));
    case "apply":
      return over(below(plan.child), (child) => ({
        kind: "apply",
        output: [...child.output, plan.result],
        child,
        transform: plan.transform,
        input: child.output.findIndex(({ id }) => id === plan.input.id),
      }));
  }
}
