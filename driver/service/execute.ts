// Runs a plan for its rows, or explains how it would run.
import type { Batch } from "../../engine/columns/column.js";
import { compact, sliceRows } from "../../engine/columns/take.js";
import { COLLECT_ADVICE, tooLargeResult } from "../../engine/memory/result-limit.js";
import type { EncodedBatch } from "../../engine/plan/physical.js";
import { printOperator, printPlan } from "../../engine/plan/print.js";
import type { Plan } from "../../engine/plan/resolved.js";
import { decode, encode } from "../../engine/wire.js";
import { limitEach, planStages } from "../planner/plan-stages.js";
import { stageOf } from "../planner/planned.js";
import { sharingTasks } from "../planner/share-tasks.js";
import { type Stage, withAncestors } from "../scheduler/stage.js";
import type { Query } from "./query.js";

/** A limit at the root needs no shuffle: the driver takes partitions in order, and stops when it has enough. */
function resultStage(optimized: Plan, query: Query, mayShare = false): [stage: Stage, limit: number] {
  const isLimit = optimized.kind === "limit";
  const planned = isLimit
    ? limitEach(planStages(optimized.child, query), optimized.count)
    : planStages(optimized, query);
  const tasks = mayShare ? sharingTasks(planned, query) : planned;
  return [stageOf(tasks, "collect", () => () => ({ kind: "collect" }), query), isLimit ? optimized.count : Infinity];
}

/** Passes batches on, unopened, until `limit` rows have gone. Says whether more are wanted. */
function forwarder(limit: number, send: (batch: Uint8Array) => void): (batches: EncodedBatch[]) => boolean {
  let wanted = limit;
  return (batches) => {
    for (const { rows, bytes } of batches) {
      if (wanted > 0) send(rows <= wanted ? bytes : encode(compact(sliceRows(decode<Batch>(bytes), 0, wanted))));
      wanted -= rows;
    }
    return wanted > 0;
  };
}

/** `send` gets the encoded batches in order. */
export async function execute(
  plan: Plan,
  action: string,
  query: Query,
  send: (batch: Uint8Array) => void,
): Promise<void> {
  const [stage, limit] = resultStage(query.optimize(plan), query, true);
  const { maxResultBytes } = query.settings;
  let sent = 0;
  const forward = forwarder(limit, (batch) => {
    if ((sent += batch.length) <= maxResultBytes) send(batch);
  });
  // Under a limit, partitions that end early may turn out not to be needed. One for each executor is no reason to refuse.
  const inFlight = limit === Infinity ? maxResultBytes : maxResultBytes * (query.executors + 1);
  await query.run(action, stage, (batches: EncodedBatch[]) => forward(batches) && sent <= maxResultBytes, inFlight);
  if (sent > maxResultBytes) throw tooLargeResult("The result", maxResultBytes, COLLECT_ADVICE);
}

/** The rows of a small plan that analysis itself needs. */
export async function collect(plan: Plan, query: Query): Promise<Batch[]> {
  const batches: Batch[] = [];
  await execute(plan, "collect", query, (bytes) => batches.push(decode<Batch>(bytes)));
  return batches;
}

/** Runs one partition on each executor, waits until `drained`, and goes on to the next. Shuffles run only once. */
export async function iterate(
  plan: Plan,
  query: Query,
  send: (batch: Uint8Array) => void,
  drained: () => Promise<void>,
): Promise<void> {
  const [stage, limit] = resultStage(query.optimize(plan), query);
  const forward = forwarder(limit, send);
  for (let first = 0, count = 1; first < count && forward([]); first += query.executors) {
    await drained();
    const tasks: Stage["tasks"] = (inputs) => {
      const all = stage.tasks(inputs);
      count = all.length;
      return all.slice(first, first + query.executors);
    };
    await query.run("iterate", { ...stage, id: query.newId(), tasks }, forward);
  }
}

/** Runs the shuffles below a plan, and no task of the plan itself. */
export async function countPartitions(plan: Plan, query: Query): Promise<number> {
  const [stage] = resultStage(query.optimize(plan), query);
  let count = 0;
  await query.gather("count partitions", {
    ...stage,
    tasks(inputs) {
      count = stage.tasks(inputs).length;
      return [];
    },
  });
  return count;
}

export function explain(plan: Plan, extended: boolean, query: Query): string {
  const optimized = query.optimize(plan);
  const stages = [...withAncestors([resultStage(optimized, query)[0]])].map(
    ({ id, name, fragment: { root } }) => `Stage ${id} (${name})\n${root ? printOperator(root) : ""}`,
  );
  const sections = {
    "Logical plan": extended && printPlan(plan),
    "Optimized plan": printPlan(optimized),
    Stages: stages.join("\n"),
  };
  return Object.entries(sections)
    .flatMap(([title, text]) => (text ? `== ${title} ==\n${text}` : []))
    .join("\n\n");
}
