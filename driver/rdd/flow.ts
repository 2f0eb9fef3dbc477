// An RDD as it will run: a plan, and the steps that are still to be put on top of it as one script.
import { randomUUID } from "node:crypto";
import { types } from "node:util";
import { fail } from "../../engine/errors.js";
import type { LogicalPlan, Relation } from "../../engine/plan/logical.js";
import { CHUNK_COLUMNS, chunksIn } from "../../engine/script/chunks.js";
import { membersNeeded } from "../../engine/script/closures/members-needed.js";
import { packValues } from "../../engine/script/closures/pack.js";
import { describe } from "../../engine/script/keys.js";
import type { Broadcasts, Code, Scatter, ScriptSink, ScriptSource, Step } from "../../engine/script/script.js";
import { LINE_COLUMNS, SHUFFLE_COLUMNS } from "../../engine/script/sinks.js";
import { parseCount } from "../../engine/settings.js";
import { newPlan, type SessionContext } from "../api/context.js";
import { heapWatch } from "../api/heap-watch.js";
import { callSitesOfPlans } from "../backend/call-site.js";
import type { CallSite } from "../service/commands.js";

export interface Flow {
  /** Where the action that runs it was called. */
  callSite?: CallSite;
  plan: LogicalPlan;
  source: ScriptSource;
  steps: Step[];
  /** Undefined when only the driver can tell. */
  partitions?: number;
}

/** Under a limit, each value is a chunk by itself. */
const WATCH_EVERY = 1024;
const MAY_BE_ASYNC = ["mapPartitions", "mapPartitionsWithIndex", "foreach", "foreachPartition"];
const NARROW_KINDS: string[] = ["select", "withColumns", "rename", "drop", "filter", "sample", "script", "transform"];

const broadcastsOf = new WeakMap<Code, Broadcasts>();
const membersOf = new WeakMap<Code, string[] | undefined>();

export function requireFunction(f: unknown, method: string): void {
  if (typeof f !== "function") fail(`${method}() was given ${describe(f)}. Pass a function.`);
  if (types.isAsyncFunction(f) && !MAY_BE_ASYNC.includes(method))
    fail(`The function given to ${method}() is async. Make it synchronous, or use mapPartitions(), which can await.`);
}

/** Reads the variables that the functions name, as they are now. */
export function codeOf(method: string, ...functions: unknown[]): Code {
  const broadcasts: Broadcasts = new Map();
  const code = { id: randomUUID(), bytes: packValues(functions, `The function given to ${method}()`, broadcasts) };
  broadcastsOf.set(code, broadcasts);
  membersOf.set(code, membersNeeded(functions[0]));
  return code;
}

/** The members that the steps can see of the values that they are given, if no value as a whole gets past them. */
function membersSeen([step, ...rest]: Step[]): string[] | undefined {
  switch (step?.kind) {
    case "map":
    case "flatMap":
    case "foreach":
      return membersOf.get(step.code);
    case "filter": {
      const [own, later] = [membersOf.get(step.code), membersSeen(rest)];
      return own && later && [...own, ...later];
    }
    case "sample":
    case "take":
      return membersSeen(rest);
    default:
      return undefined;
  }
}

export const chunkFlow = (plan: LogicalPlan, partitions?: number): Flow => ({
  plan,
  source: "chunks",
  steps: [],
  partitions,
});

export const then = (flow: Flow, ...steps: Step[]): Flow => ({ ...flow, steps: [...flow.steps, ...steps] });

export function scriptOf({ plan, source, steps }: Flow, sink: ScriptSink): Extract<Relation, { kind: "script" }> {
  const broadcasts = new Map(
    [...steps, ...(sink.kind === "shuffle" ? [sink.scatter] : [])].flatMap((part) =>
      "code" in part && part.code ? [...(broadcastsOf.get(part.code) ?? [])] : [],
    ),
  );
  const name = [...steps, sink].map(({ kind }) => kind).join(" > ");
  const schema =
    sink.kind === "rows"
      ? sink.fields
      : { chunks: CHUNK_COLUMNS, shuffle: SHUFFLE_COLUMNS, lines: LINE_COLUMNS }[sink.kind];
  const reads = source === "rows" ? membersSeen(steps) : undefined;
  return { kind: "script", child: plan, script: { name, source, reads, steps, sink, broadcasts }, schema };
}

/** A plan of its own, with the values in chunks. */
export const packed = (flow: Flow): LogicalPlan => newPlan(scriptOf(flow, { kind: "chunks" }));

const unionOf = (children: LogicalPlan[]): LogicalPlan =>
  children.length === 1 ? children[0] : newPlan({ kind: "union", children });

export function concatenated(flows: Flow[]): Flow {
  const partitions = flows.reduce((sum, flow) => sum + (flow.partitions ?? NaN), 0);
  return chunkFlow(unionOf(flows.map(packed)), Number.isNaN(partitions) ? undefined : partitions);
}

/** Within a partition, values come in the order of `flows`, and then in the order that they had. */
export function shuffled(flows: Flow[], buckets: number, scatter: Scatter): Flow {
  const child = unionOf(flows.map((flow) => newPlan(scriptOf(flow, { kind: "shuffle", buckets, scatter }))));
  const keys = [{ kind: "column", name: SHUFFLE_COLUMNS[1].name } as const];
  return chunkFlow(newPlan({ kind: "repartition", child, partitions: buckets, keys, direct: true }), buckets);
}

export async function partitionsOf(flow: Flow, { backend }: SessionContext): Promise<number> {
  return flow.partitions ?? backend.partitions(flow.plan);
}

export function configuredParallelism({ conf }: SessionContext): number | undefined {
  const key = "spark.default.parallelism";
  return conf[key] === undefined ? undefined : parseCount(conf[key], `The setting ${key}`);
}

function hasNoShuffle(plan: LogicalPlan): boolean {
  if (plan.kind === "union") return plan.children.every(hasNoShuffle);
  if ("child" in plan && NARROW_KINDS.includes(plan.kind)) return hasNoShuffle(plan.child);
  return plan.kind === "read" || plan.kind === "range" || plan.kind === "local";
}

/** As many as the largest input has, unless finding that out would mean running a query twice. */
export async function defaultPartitions(flows: Flow[], context: SessionContext): Promise<number> {
  const countOf = async (flow: Flow): Promise<number> =>
    flow.partitions || hasNoShuffle(flow.plan) ? partitionsOf(flow, context) : context.backend.parallelism;
  return configuredParallelism(context) ?? Math.max(1, ...(await Promise.all(flows.map(countOf))));
}

/** Runs a job. With `limit`, it ends as soon as that many values have come. */
export async function valuesOf<T>(flow: Flow, action: string, context: SessionContext, limit?: number): Promise<T[]> {
  const plan =
    limit === undefined
      ? packed(flow)
      : newPlan({
          kind: "limit",
          count: limit,
          child: newPlan(scriptOf(then(flow, { kind: "take", count: limit }), { kind: "chunks", single: true })),
        });
  callSitesOfPlans.set(plan, flow.callSite);
  const values: T[] = [];
  const requireRoom = heapWatch();
  for (const batch of (await context.backend.execute(plan, action)).batches) {
    for (const chunk of chunksIn<T>(batch)) {
      if (limit === undefined || values.length % WATCH_EVERY === 0) requireRoom(values.length);
      for (const value of chunk) values.push(value);
    }
  }
  return values;
}
