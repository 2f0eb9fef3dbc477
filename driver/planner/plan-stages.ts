// Turns an optimized plan into operators, and cuts it into stages wherever rows must change partition.
import { stateColumnsOf } from "../../engine/codegen/aggregate-loop.js";
import type { AggregateOperator, Operator, Split } from "../../engine/plan/physical.js";
import {
  type Aggregate,
  type Expand,
  type Generate,
  outputOf,
  type Plan,
  type Sort,
  type Union,
  type Window,
} from "../../engine/plan/resolved.js";
import { passThrough, reference } from "../../engine/plan/typed.js";
import { byHash, byRange, direct, distinctTogether, gather, roundRobin, together } from "./exchange.js";
import { planLocal, planRange, planScan, throughCache } from "./leaves.js";
import { ComputedColumns, loopOf, over, project, withStep } from "./loops.js";
import { planJoin } from "./plan-join.js";
import { planPhase, planStored, planTap } from "./plan-state.js";
import { evenRuns, type Planned, type PlanningContext } from "./planned.js";

/** What a row is taken to weigh where only a count of rows is known. */
const ROW_BYTES = 64;
/** How many items an exploded array is taken to have. */
const ITEMS_A_ROW = 8;
/** A larger limit may be most of the input, which all executors should share. */
const MAX_ROWS_IN_TURN = 100_000;

function planAggregate(plan: Aggregate, child: Planned, context: PlanningContext): Planned {
  const { keys, calls } = plan;
  const states = calls.map(stateColumnsOf);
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
    return phase("final", distinctTogether(partial, keyColumns, context));
  }

  // A distinct call cannot merge states, so each group's rows travel to one task.
  const columns = new ComputedColumns(keys);
  const overColumns = calls.map((call) => ({ ...call, args: call.args.map((arg) => columns.argument(arg)) }));
  return phase("complete", together(project(child, columns.all), keyColumns, context), {
    keys: keys.map((key) => passThrough(key.attribute)),
    calls: overColumns,
  });
}

function planSort({ order, limit, withinPartitions }: Sort, child: Planned, context: PlanningContext): Planned {
  const own = child.operator.output.map(passThrough);
  const columns = new ComputedColumns(own);
  const keys = columns.sortKeys(order);
  const sorted = (input: Planned): Planned =>
    over(input, (operator) => ({ kind: "sort", output: operator.output, child: operator, keys, limit }));
  const keyed = columns.all.length > own.length ? project(child, columns.all) : child;
  const result = sorted(
    child.single || withinPartitions
      ? keyed
      : limit === undefined
        ? byRange(keyed, keys, context)
        : gather(sorted(keyed), context),
  );
  return atMost(limit ?? Infinity, keyed === child ? result : project(result, own));
}

function planWindow(plan: Window, child: Planned, context: PlanningContext): Planned {
  const columns = new ComputedColumns(child.operator.output.map(passThrough));
  const partitionBy = plan.partitionBy.map((key) => columns.placeOf(key));
  const order = columns.sortKeys(plan.order);
  const calls = plan.calls.map((call) => ({ ...call, args: call.args.map((arg) => columns.argument(arg)) }));
  const computes = columns.all.length > child.operator.output.length;
  const keys = partitionBy.map((place) => reference(columns.all[place].attribute));
  const windowed = over(together(computes ? project(child, columns.all) : child, keys, context), (input) => ({
    kind: "window",
    output: [...input.output, ...calls.map((call) => call.attribute)],
    child: input,
    partitionBy,
    order,
    calls,
  }));
  return computes ? project(windowed, outputOf(plan).map(passThrough)) : windowed;
}

function planGenerate(plan: Generate, child: Planned): Planned {
  const { generated, withPosition, outer } = plan;
  const columns = new ComputedColumns(child.operator.output.map(passThrough));
  const input = columns.all[columns.placeOf(plan.input)].attribute;
  const exploded = over(plan.input.kind === "reference" ? child : project(child, columns.all), (operator) => ({
    kind: "generate",
    output: outputOf(plan),
    child: operator,
    input,
    generated,
    withPosition,
    outer,
  }));
  return { ...exploded, bytes: child.bytes * ITEMS_A_ROW };
}

function planExpand({ output, projections }: Expand, child: Planned): Planned {
  const expanded = over(child, (operator) => ({ kind: "expand", output, child: operator, projections }));
  return { ...expanded, bytes: child.bytes * projections.length };
}

/** Lowers the estimated size of a plan that gives no more than `rows`. */
function atMost(rows: number, planned: Planned): Planned {
  return { ...planned, bytes: Math.min(planned.bytes, rows * ROW_BYTES) };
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

/** Whether every row of the source comes out, so that the first rows are known to lie at its start. */
function keepsEveryRow(operator: Operator): boolean {
  if (operator.kind === "map")
    return operator.steps.every(({ kind }) => kind === "project") && keepsEveryRow(operator.child);
  if (operator.kind === "apply") return keepsEveryRow(operator.child);
  return operator.kind === "range" || (operator.kind === "scan" && operator.filters.length === 0);
}

function planLimit(count: number, child: Planned, context: PlanningContext): Planned {
  if (child.single) return limitEach(child, count);
  // One task that takes the partitions in turn never opens those that it does not need.
  if (count <= MAX_ROWS_IN_TURN && keepsEveryRow(child.operator))
    return {
      ...limitEach(
        coalesced(child, (splits) => [splits]),
        count,
      ),
      single: true,
    };
  return limitEach(gather(limitEach(child, count), context), count);
}

export function planStages(plan: Plan, context: PlanningContext): Planned {
  const below = (node: Plan): Planned => planStages(node, context);
  switch (plan.kind) {
    case "scan":
      return planScan(plan, context);
    case "local":
      return { ...planLocal(plan, context), bytes: plan.batch.length * ROW_BYTES };
    case "range":
      return planRange(plan, context);
    case "cached":
      return throughCache(context.cache(plan.cacheId), plan);
    case "project":
      return project(below(plan.child), plan.columns);
    case "filter":
      return withStep(below(plan.child), { kind: "filter", condition: plan.condition });
    case "aggregate":
      return atMost(plan.keys.length === 0 ? 1 : Infinity, planAggregate(plan, below(plan.child), context));
    case "join":
      return planJoin(plan, below(plan.left), below(plan.right), context);
    case "window":
      return planWindow(plan, below(plan.child), context);
    case "generate":
      return planGenerate(plan, below(plan.child));
    case "expand":
      return planExpand(plan, below(plan.child));
    case "sort":
      return planSort(plan, below(plan.child), context);
    case "limit":
      return atMost(plan.count, planLimit(plan.count, below(plan.child), context));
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
      return first(child.single ? child : distinctTogether(first(child, true), keys, context), false);
    }
    case "union":
      return planUnion(plan, plan.children.map(below));
    case "stored":
      return planStored(plan, context);
    case "streamed":
      return below(plan.child);
    case "phase":
      return planPhase(plan, below(plan.child), context);
    case "tap":
      return planTap(plan, below(plan.child));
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
