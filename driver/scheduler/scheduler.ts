// Decides which task runs where, and what to do when one fails. It is a pure state machine: each
// method takes one happening and gives the actions that follow. It knows no network, process or
// timer, and leaves the cutting of plans into stages to the planner.
//
//   waiting --parents done--> running --every task done--> done
//      ^                        |                           |
//      +--an input was lost-----+------an output was lost---+
//
// A stage keeps its finished outputs through every move, so only missing tasks run again.
import type { Failure } from "../../engine/errors.js";
import type { TaskReport } from "../../engine/operators/task-context.js";
import type { ShuffleOutput } from "../../engine/plan/physical.js";
import type { JobEvent, JobEventBody } from "./events.js";
import { type Job, type Stage, type Task, withAncestors } from "./stage.js";

const MAX_ATTEMPTS = 4;

export type Action =
  | { kind: "launch"; executor: string; attempt: number; stage: Stage; task: Task }
  | { kind: "abort"; executor: string; attempt: number }
  /** The output of one task of a job's last stage. Each index comes once. */
  | { kind: "result"; jobId: number; index: number; output: unknown }
  | { kind: "report"; jobId: number; report: TaskReport }
  | { kind: "jobEnd"; jobId: number; failure?: Failure }
  | { kind: "event"; event: JobEvent };

export type Outcome = { output: unknown; report: TaskReport } | { failure: Failure; report?: TaskReport };

type Phase = { kind: "waiting" } | { kind: "running"; tasks: Task[]; pending: number[] } | { kind: "done" };

interface StageState {
  stage: Stage;
  phase: Phase;
  /** By task index. A result stage hands its outputs on, and keeps only their indices. */
  outputs: Map<number, ShuffleOutput | undefined>;
  failures: Map<number, number>;
}

interface Attempt {
  id: number;
  state: StageState;
  index: number;
  jobId: number;
  /** Its answer only frees the executor. */
  abandoned: boolean;
}

export class Scheduler {
  private readonly jobs = new Map<number, Job>();
  private readonly stages = new Map<number, StageState>();
  /** Each executor runs one attempt at a time. */
  private readonly executors = new Map<string, Attempt | undefined>();
  private readonly blockOwners = new Map<string, string>();
  private actions: Action[] = [];
  private lastAttempt = 0;

  constructor(private readonly now: () => number) {}

  submit(job: Job): Action[] {
    this.jobs.set(job.id, job);
    const stages = [...withAncestors([job.result])].map((stage) => ({
      id: stage.id,
      name: stage.name,
      parents: stage.parents.map(({ id }) => id),
      skipped: this.stateOf(stage).phase.kind === "done",
    }));
    this.emit(job.id, { kind: "jobStart", name: job.name, stages });
    return this.advance();
  }

  /** Ends a job early; with `failure`, as failed. */
  cancel(jobId: number, failure?: Failure): Action[] {
    const job = this.jobs.get(jobId);
    if (job) this.endJob(job, failure ? "failed" : "cancelled", failure);
    return this.advance();
  }

  executorAdded(executor: string): Action[] {
    this.executors.set(executor, undefined);
    return this.advance();
  }

  /** Its cached blocks are gone with it; its shuffle files are not. */
  executorLost(executor: string, reason: string): Action[] {
    const attempt = this.executors.get(executor);
    this.executors.delete(executor);
    for (const [block, owner] of this.blockOwners) if (owner === executor) this.blockOwners.delete(block);
    if (attempt) this.settle(executor, attempt, { failure: { kind: "retryable", message: `its executor ${reason}` } });
    return this.advance();
  }

  taskFinished(executor: string, attemptId: number, outcome: Outcome): Action[] {
    const attempt = this.executors.get(executor);
    if (attempt?.id !== attemptId) return [];
    this.executors.set(executor, undefined);
    for (const block of outcome.report?.blocks ?? []) this.blockOwners.set(block, executor);
    this.settle(executor, attempt, outcome);
    return this.advance();
  }

  /** Forgets those of `stages` that no job needs, and gives them. */
  forgetStages(stages: Stage[]): Stage[] {
    const needed = withAncestors([...this.jobs.values()].map((job) => job.result));
    const unneeded = stages.filter((stage) => !needed.has(stage));
    for (const { id } of unneeded) this.stages.delete(id);
    return unneeded;
  }

  forgetCache(cacheId: number): void {
    for (const block of this.blockOwners.keys()) if (block.startsWith(`${cacheId}/`)) this.blockOwners.delete(block);
  }

  private settle(executor: string, { id, state, index, jobId, abandoned }: Attempt, outcome: Outcome): void {
    if (abandoned) return;
    const error = "failure" in outcome ? outcome.failure.message : undefined;
    this.emit(jobId, {
      kind: "taskEnd",
      stageId: state.stage.id,
      index,
      attempt: id,
      executor,
      metrics: outcome.report?.metrics,
      notes: outcome.report?.notes,
      error,
    });
    if ("failure" in outcome) return this.taskFailed(state, index, outcome.failure);
    const isResult = this.jobs.get(jobId)?.result === state.stage;
    state.outputs.set(index, isResult ? undefined : (outcome.output as ShuffleOutput));
    this.actions.push({ kind: "report", jobId, report: outcome.report });
    if (isResult) this.actions.push({ kind: "result", jobId, index, output: outcome.output });
  }

  private taskFailed(state: StageState, index: number, failure: Failure): void {
    const failures = (state.failures.get(index) ?? 0) + 1;
    state.failures.set(index, failures);
    const final = failure.kind !== "retryable" && failure.kind !== "lost-input";
    if (final || failures === MAX_ATTEMPTS) {
      const message = final
        ? failure.message
        : `A task failed ${MAX_ATTEMPTS} times, the last time because: ${failure.message}`;
      const affected = [...this.jobs.values()].filter((job) => withAncestors([job.result]).has(state.stage));
      for (const job of affected) this.endJob(job, "failed", { ...failure, message });
      return;
    }
    if (state.phase.kind === "running") state.phase.pending.unshift(index);
    for (const parent of state.stage.parents.map((stage) => this.stateOf(stage))) {
      const lost = [...parent.outputs].find(([, output]) => output?.path === failure.path);
      if (failure.kind !== "lost-input" || !lost) continue;
      parent.outputs.delete(lost[0]);
      this.suspend(parent);
      // Every reader holds the lost file's name, and must be planned again.
      for (const reader of this.stages.values())
        if (reader.phase.kind === "running" && reader.stage.parents.includes(parent.stage)) this.suspend(reader);
    }
  }

  private suspend(state: StageState): void {
    state.phase = { kind: "waiting" };
    for (const [executor, attempt] of this.executors) {
      if (attempt?.state !== state || attempt.abandoned) continue;
      attempt.abandoned = true;
      this.actions.push({ kind: "abort", executor, attempt: attempt.id });
    }
  }

  private endJob(job: Job, outcome: "succeeded" | "failed" | "cancelled", failure?: Failure): void {
    this.jobs.delete(job.id);
    const needed = withAncestors([...this.jobs.values()].map(({ result }) => result));
    for (const stage of withAncestors([job.result])) {
      const state = this.stateOf(stage);
      if (needed.has(stage)) continue;
      state.failures.clear();
      if (state.phase.kind === "running") this.suspend(state);
    }
    this.stages.delete(job.result.id);
    this.emit(job.id, { kind: "jobEnd", outcome, error: failure?.message });
    this.actions.push({ kind: "jobEnd", jobId: job.id, failure });
  }

  /** Moves a stage and its ancestors as far as they can go, and adds those that are running to `running`. */
  private progress(stage: Stage, jobId: number, running: Set<StageState>): boolean {
    const state = this.stateOf(stage);
    if (state.phase.kind === "waiting") {
      if (stage.parents.filter((parent) => !this.progress(parent, jobId, running)).length > 0) return false;
      const tasks = stage.tasks({
        outputsOf: (parent) =>
          [...this.stateOf(parent).outputs].sort(([a], [b]) => a - b).flatMap(([, output]) => output ?? []),
        ownerOf: (block) => this.blockOwners.get(block),
      });
      state.phase = { kind: "running", tasks, pending: [...tasks.keys()].filter((index) => !state.outputs.has(index)) };
      this.emit(jobId, {
        kind: "stageStart",
        stageId: stage.id,
        name: stage.name,
        tasks: tasks.length,
        done: state.outputs.size,
      });
    }
    if (state.phase.kind === "running" && state.outputs.size === state.phase.tasks.length) {
      state.phase = { kind: "done" };
      this.emit(jobId, { kind: "stageEnd", stageId: stage.id });
    }
    if (state.phase.kind === "running") running.add(state);
    return state.phase.kind === "done";
  }

  private advance(): Action[] {
    const active = new Map<number, Set<StageState>>();
    for (const job of [...this.jobs.values()]) {
      const running = new Set<StageState>();
      if (this.progress(job.result, job.id, running)) this.endJob(job, "succeeded");
      else active.set(job.id, running);
    }
    for (const [executor, attempt] of this.executors) if (!attempt) this.offer(executor, active);
    const { actions } = this;
    this.actions = [];
    return actions;
  }

  /** The job with the fewest running tasks goes first. A task whose block is cached waits for that executor. */
  private offer(executor: string, active: Map<number, Set<StageState>>): void {
    const load = (jobId: number): number =>
      [...this.executors.values()].filter((attempt) => attempt?.jobId === jobId).length;
    const ownerOf = ({ blocks }: Task): string | undefined =>
      blocks.map((block) => this.blockOwners.get(block)).find(Boolean);
    for (const [jobId, states] of [...active].sort(([a], [b]) => load(a) - load(b))) {
      for (const state of states) {
        if (state.phase.kind !== "running") continue;
        const { tasks, pending } = state.phase;
        const place = pending.findIndex((index) => (ownerOf(tasks[index]) ?? executor) === executor);
        if (place < 0) continue;
        const [index] = pending.splice(place, 1);
        const attempt = ++this.lastAttempt;
        this.executors.set(executor, { id: attempt, state, index, jobId, abandoned: false });
        this.actions.push({ kind: "launch", executor, attempt, stage: state.stage, task: tasks[index] });
        this.emit(jobId, { kind: "taskStart", stageId: state.stage.id, index, attempt, executor });
        return;
      }
    }
  }

  private stateOf(stage: Stage): StageState {
    let state = this.stages.get(stage.id);
    if (!state)
      this.stages.set(
        stage.id,
        (state = { stage, phase: { kind: "waiting" }, outputs: new Map(), failures: new Map() }),
      );
    return state;
  }

  private emit(jobId: number, body: JobEventBody): void {
    this.actions.push({ kind: "event", event: { ...body, jobId, time: this.now() } });
  }
}
