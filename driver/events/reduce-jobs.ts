// The reducer's part for jobs, stages and tasks.
import type { EventOf, Outcome, PlannedStage } from "./events.js";
import { addTo, noCounts, noFigures } from "./figures.js";
import { examineStage } from "./findings.js";
import { type History, LIMITS, trimJobs, trimTasks } from "./history.js";
import { noteOutput } from "./reduce-executors.js";
import type { PlanNode, StageRecord, TaskCounts } from "./records.js";

function settle(counts: TaskCounts, outcome: Outcome): void {
  counts.running--;
  counts[outcome]++;
}

function planStage(history: History, planned: PlannedStage, { jobId, queryId }: EventOf<"jobStart">): void {
  const { id, name, fragmentId, parents, cacheIds, skipped } = planned;
  history.stageUses.set(id, (history.stageUses.get(id) ?? 0) + 1);
  const known = history.stages.get(id);
  // A stage under a cache outlives its job, and one that was cut short goes on with the next.
  if (known && !skipped && known.status !== "running")
    Object.assign(known, { status: "pending", ended: undefined, error: undefined });
  if (known) return;
  history.stages.set(id, {
    id,
    name,
    jobId,
    queryId,
    fragmentId,
    parents,
    cacheIds,
    status: skipped ? "skipped" : "pending",
    partitions: 0,
    done: 0,
    tasks: noCounts(),
    figures: noFigures(),
  });
  history.tasks.set(id, []);
}

export function startJob(history: History, event: EventOf<"jobStart">): void {
  const { jobId: id, name, callSite, description, queryId, time: started } = event;
  const stages = event.stages.map(({ id, skipped }) => ({ id, skipped }));
  history.jobs.set(id, {
    id,
    name,
    callSite,
    description,
    queryId,
    status: "running",
    started,
    stages,
    tasks: noCounts(),
  });
  history.application.jobs.running++;
  for (const stage of event.stages) planStage(history, stage, event);
  const query = history.queries.get(queryId);
  if (query) query.jobCount++;
  const isLong = query && query.jobIds.push(id) > LIMITS.jobsOfQuery;
  trimJobs(history, isLong ? query.jobIds.shift() : undefined);
}

export function endJob(history: History, { jobId, outcome, error, time }: EventOf<"jobEnd">): void {
  const job = history.jobs.get(jobId);
  if (job?.status !== "running") return;
  Object.assign(job, { status: outcome, ended: time, error });
  settle(history.application.jobs, outcome);
  const isNeeded = ({ id }: StageRecord): boolean =>
    history.application.jobs.running > 0 &&
    [...history.jobs.values()].some(({ status, stages }) => status === "running" && stages.some((s) => s.id === id));
  for (const { id } of job.stages) {
    const stage = history.stages.get(id);
    if (!stage || (stage.status !== "pending" && stage.status !== "running") || isNeeded(stage)) continue;
    if (stage.status === "pending") stage.status = "skipped";
    else if (outcome === "failed" && stage.tasks.failed === 0)
      Object.assign(stage, { status: "cancelled", ended: time });
    else Object.assign(stage, { status: outcome, ended: time, error });
  }
}

export function startStage(history: History, { stageId, jobId, partitions, done, time }: EventOf<"stageStart">): void {
  const stage = history.stages.get(stageId);
  if (!stage) return;
  Object.assign(stage, { status: "running", started: stage.started ?? time, ended: undefined, partitions, done });
  // Its files were lost, so the job runs it after all.
  const planned = history.jobs.get(jobId)?.stages.find(({ id }) => id === stageId);
  if (planned) planned.skipped = false;
}

export function endStage(history: History, { stageId, time }: EventOf<"stageEnd">): void {
  const stage = history.stages.get(stageId);
  if (!stage) return;
  Object.assign(stage, { status: "succeeded", ended: time });
  examineStage(history, stage, time);
}

export function startTask(history: History, event: EventOf<"taskStart">): void {
  const { taskId, jobId, stageId, index, executor, time } = event;
  const [stage, tasks] = [history.stages.get(stageId), history.tasks.get(stageId)];
  if (!stage || !tasks) return;
  const { running, succeeded, failed, cancelled } = stage.tasks;
  // The search is spared while every task has been the first at its partition.
  const mayRepeat = failed + cancelled > 0 || succeeded > stage.done || running + succeeded >= stage.partitions;
  const earlier = mayRepeat ? tasks.findLast((task) => task.index === index) : undefined;
  const attempt = earlier ? earlier.attempt + 1 : 0;
  tasks.push({ id: taskId, jobId, index, attempt, executor, status: "running", started: time });
  for (const owner of [stage, history.application, history.executors.get(executor), history.jobs.get(jobId)])
    if (owner) owner.tasks.running++;
  history.tasksHeld++;
  trimTasks(history);
}

const indexes = new WeakMap<PlanNode[], { length: number; byId: Map<string, PlanNode> }>();

/** A query's list of nodes only grows, so an index of it holds until its length changes. */
function nodesById(nodes: PlanNode[]): Map<string, PlanNode> {
  let index = indexes.get(nodes);
  if (index?.length !== nodes.length)
    indexes.set(nodes, (index = { length: nodes.length, byId: new Map(nodes.map((node) => [node.id, node])) }));
  return index.byId;
}

export function endTask(history: History, event: EventOf<"taskEnd">): void {
  const { taskId, stageId, outcome, error, figures, time } = event;
  const [stage, task] = [history.stages.get(stageId), history.tasks.get(stageId)?.findLast(({ id }) => id === taskId)];
  if (!stage || task?.status !== "running") return;
  Object.assign(task, { status: outcome, ended: time, error, figures: figures && addTo(noFigures(), figures) });
  for (const owner of [stage, history.application, history.executors.get(task.executor)]) {
    if (owner) settle(owner.tasks, outcome);
    if (owner && figures && outcome === "succeeded") addTo(owner.figures, figures);
  }
  const job = history.jobs.get(task.jobId);
  if (job) settle(job.tasks, outcome);
  if (outcome === "failed") {
    const text = `Task ${task.index} of stage ${stageId} failed: ${error}`;
    noteOutput(history, { executor: task.executor, text, time });
  }
  if (outcome !== "succeeded") return;
  stage.done++;
  const byId = nodesById(history.queries.get(event.queryId ?? -1)?.nodes ?? []);
  for (const [id, rows, millis] of event.operators ?? []) {
    const node = byId.get(id);
    if (!node) continue;
    node.rows = (node.rows ?? 0) + rows;
    node.millis = (node.millis ?? 0) + millis;
  }
}
