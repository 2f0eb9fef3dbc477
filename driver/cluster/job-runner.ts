// Carries out what the scheduler decides, and turns jobs into promises. Whatever a job's own code throws here fails
// that job alone.
import { join } from "node:path";
import { type Failure, fromFailure, MinisparkError, toFailure } from "../../engine/errors.js";
import type { TaskReport } from "../../engine/operators/task-context.js";
import { decode } from "../../engine/wire.js";
import type { ExecutorSetup, Finished } from "../../proto/messages.js";
import type { JobEvent } from "../scheduler/events.js";
import { type Action, type Outcome, Scheduler } from "../scheduler/scheduler.js";
import type { Stage } from "../scheduler/stage.js";
import { ExecutorPool } from "./executor-pool.js";
import { isIntact, removeStageFolder } from "./scratch.js";

export interface JobObserver {
  /** Executors are shared evenly among clients. */
  client?: string;
  /** Aborting it cancels the job. */
  signal: AbortSignal;
  event(event: JobEvent): void;
  report(report: TaskReport): void;
  /** Hears every event to the job's end, even after a failure here. What it throws does not fail the job. */
  record?(event: JobEvent, report?: TaskReport): void;
}

/** Hears what belongs to no one job. */
export interface ClusterWatcher {
  executorAdded(id: string, pid: number): void;
  executorLost(id: string, reason: string, retired: boolean, successor: string | undefined): void;
  /** Also for a task that was told to stop. */
  taskReported(executor: string, report: TaskReport): void;
  taskAborted(attempt: number): void;
  cacheReleased(cacheId: number): void;
}

interface RunningJob extends JobObserver {
  result(index: number, output: unknown): void;
  end(failure?: Failure): void;
  /** What one of its callbacks threw. It outranks a success that the scheduler had already decided on. */
  thrown?: Failure;
  /** It was ended early because it had given all that was wanted. */
  satisfied?: boolean;
}

function outcomeOf({ report, output, failure }: Finished): Outcome {
  try {
    return { ...(failure ? { failure } : { output: output && decode(output) }), report: decode<TaskReport>(report) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}

export class JobRunner {
  readonly pool: ExecutorPool;
  /** Resolves when every executor has attached for the first time. */
  readonly ready: Promise<void>;
  /** Hear the events of every job. */
  readonly listeners: ((event: JobEvent) => void)[] = [];
  private readonly scheduler = new Scheduler(Date.now, isIntact);
  private readonly jobs = new Map<number, RunningJob>();
  private readonly queue: Action[] = [];
  private performing = false;
  private cleanups: { stragglers: number[]; clean(): void }[] = [];
  private startFailure: Failure | undefined;
  private lastId = 0;
  private lastJobId = 0;

  constructor(
    readonly executors: number,
    readonly setup: Omit<ExecutorSetup, "id">,
    private readonly log: (line: string) => void,
    private readonly watcher?: ClusterWatcher,
  ) {
    let settle: { resolve(): void; reject(error: Error): void };
    this.ready = new Promise((resolve, reject) => (settle = { resolve, reject }));
    this.pool = new ExecutorPool(setup, {
      added: (id, pid) => {
        log(`executor ${id} is ready, pid ${pid}`);
        if (this.pool.attached.length === executors) settle.resolve();
        this.tolerating(() => watcher?.executorAdded(id, pid));
        this.perform(this.scheduler.executorAdded(id));
      },
      lost: (id, reason, retired, successor) => {
        log(`executor ${id} ${reason}; starting another`);
        this.tolerating(() => watcher?.executorLost(id, reason, retired, successor));
        this.perform(this.scheduler.executorLost(id, reason, successor));
      },
      finished: (id, message) => {
        const outcome = outcomeOf(message);
        this.tolerating(() => outcome.report && watcher?.taskReported(id, outcome.report));
        this.perform(this.scheduler.taskFinished(id, message.attempt, outcome));
      },
      cannotStart: (reason) => {
        const message = `Executors cannot start: the last one ${reason}. Their output says more.`;
        this.startFailure = { kind: "user", message };
        settle.reject(fromFailure(this.startFailure));
        if (!this.pool.isBroken) return;
        for (const id of [...this.jobs.keys()]) this.perform(this.scheduler.cancel(id, this.startFailure));
      },
    });
    for (let i = 0; i < executors; i++) this.pool.start();
  }

  /** A number that no other stage, fragment or cache has. */
  newId(): number {
    return ++this.lastId;
  }

  /** Runs `stage` and whatever it needs. `take` hears each task's output in order, and ends the job early by giving false. */
  run<Output>(
    name: string,
    stage: Stage,
    observer: JobObserver,
    take: (output: Output) => boolean | void,
  ): Promise<void> {
    const { signal, client } = observer;
    const cancelled = (): Error => new MinisparkError("The job was cancelled.");
    if (signal.aborted) return Promise.reject(cancelled());
    if (this.startFailure && this.pool.isBroken) return Promise.reject(fromFailure(this.startFailure));
    const id = ++this.lastJobId;
    const cancel = (): void => this.perform(this.scheduler.cancel(id));
    const early = new Map<number, Output>();
    let next = 0;
    return new Promise((resolve, reject) => {
      this.jobs.set(id, {
        ...observer,
        result(index, output) {
          early.set(index, output as Output);
          for (; early.has(next); early.delete(next++)) {
            if (take(early.get(next) as Output) !== false) continue;
            next = -1;
            this.satisfied = true;
            return cancel();
          }
        },
        end(failure) {
          signal.removeEventListener("abort", cancel);
          if (failure) reject(fromFailure(failure));
          else if (signal.aborted) reject(cancelled());
          else resolve();
        },
      });
      signal.addEventListener("abort", cancel);
      this.perform(this.scheduler.submit({ id, name, client, result: stage }));
    });
  }

  /** Cancels a job from outside its client, whose action then fails with `message`. */
  cancel(jobId: number, message: string): void {
    const job = this.jobs.get(jobId);
    if (!job) return;
    job.thrown ??= { kind: "user", message };
    this.perform(this.scheduler.cancel(jobId));
  }

  /** Frees the shuffle files and executor state of the stages that no job needs, and the blocks of the caches. */
  release(stages: Stage[], cacheIds: number[]): void {
    const fragmentIds = [...new Set(this.scheduler.forgetStages(stages).map((stage) => stage.fragment.id))];
    this.tolerating(() => cacheIds.forEach((id) => this.watcher?.cacheReleased(id)));
    this.cleanUp(() => {
      this.pool.release({ fragmentIds, cacheIds });
      for (const id of cacheIds) this.perform(this.scheduler.forgetCache(id));
      for (const id of fragmentIds) void removeStageFolder(join(this.setup.scratch, `stage-${id}`));
    });
  }

  /** Replaces the executors that ask for it, if they have neither a task nor a cached block. */
  renewExecutors(): void {
    this.pool.renew((id) => this.scheduler.retire(id));
  }

  /** Calls `clean` now, and again when the tasks that are being cancelled have ended, since they may undo it. */
  cleanUp(clean: () => void): void {
    const { stragglers } = this.scheduler;
    if (stragglers.length > 0) this.cleanups.push({ stragglers, clean });
    this.tolerating(clean);
  }

  /** An action may cause further ones, which wait for their turn. */
  private perform(actions: Action[]): void {
    this.queue.push(...actions);
    if (this.performing) return;
    this.performing = true;
    for (let action = this.queue.shift(); action; action = this.queue.shift())
      this.tolerating(() => this.carryOut(action));
    this.performing = false;
    if (this.cleanups.length === 0) return;
    const running = this.scheduler.stragglers;
    const due = this.cleanups.filter(({ stragglers }) => !stragglers.some((id) => running.includes(id)));
    this.cleanups = this.cleanups.filter((cleanup) => !due.includes(cleanup));
    for (const { clean } of due) this.tolerating(clean);
  }

  private carryOut(action: Action): void {
    switch (action.kind) {
      case "launch":
        try {
          return this.pool.launch(action.executor, action.attempt, action.stage.fragment, action.task.work);
        } catch (error) {
          const outcome = { failure: toFailure(error) };
          return this.perform(this.scheduler.taskFinished(action.executor, action.attempt, outcome));
        }
      case "abort":
        this.pool.abort(action.executor, action.attempt);
        return this.watcher?.taskAborted(action.attempt);
      case "result":
        return this.tell(action.jobId, (job) => job.result(action.index, action.output));
      case "report":
        return this.tell(action.jobId, (job) => job.report(action.report));
      case "event":
        this.tolerating(() => this.record(action.event, action.report));
        this.tell(action.event.jobId, (job) => job.event(action.event));
        return this.listeners.forEach((listener) => listener(action.event));
      case "jobEnd": {
        const job = this.jobs.get(action.jobId);
        this.jobs.delete(action.jobId);
        return job?.end(job.thrown ?? action.failure);
      }
    }
  }

  private record(event: JobEvent, report: TaskReport | undefined): void {
    const job = this.jobs.get(event.jobId);
    const isEarlyEnd = event.kind === "jobEnd" && event.outcome === "cancelled" && job?.satisfied;
    job?.record?.(isEarlyEnd ? { ...event, outcome: "succeeded" } : event, report);
  }

  private tell(jobId: number, callback: (job: RunningJob) => void): void {
    const job = this.jobs.get(jobId);
    try {
      if (job && !job.thrown) callback(job);
    } catch (error) {
      if (job) this.perform(this.scheduler.cancel(jobId, (job.thrown = toFailure(error))));
    }
  }

  /** For work whose failure belongs to no job, and must not end the driver. */
  private tolerating(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.log(`carrying on after ${toFailure(error).stack}`);
    }
  }
}
