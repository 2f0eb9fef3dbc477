// Carries out what the scheduler decides, and turns jobs into promises.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { type Failure, fromFailure, MinisparkError } from "../../engine/errors.js";
import type { TaskReport } from "../../engine/operators/task-context.js";
import { decode } from "../../engine/wire.js";
import type { ExecutorSetup, Finished } from "../../proto/messages.js";
import type { JobEvent } from "../scheduler/events.js";
import { type Action, Scheduler } from "../scheduler/scheduler.js";
import type { Stage } from "../scheduler/stage.js";
import { ExecutorPool } from "./executor-pool.js";

export interface JobObserver {
  /** Aborting it cancels the job. */
  signal: AbortSignal;
  event(event: JobEvent): void;
  report(report: TaskReport): void;
}

interface RunningJob extends JobObserver {
  result(index: number, output: unknown): void;
  end(failure?: Failure): void;
}

export class JobRunner {
  readonly pool: ExecutorPool;
  /** Resolves when every executor has attached for the first time. */
  readonly ready: Promise<void>;
  /** Hear the events of every job. */
  readonly listeners: ((event: JobEvent) => void)[] = [];
  private readonly scheduler = new Scheduler(Date.now);
  private readonly jobs = new Map<number, RunningJob>();
  private broken: Failure | undefined;
  private lastId = 0;
  private lastJobId = 0;

  constructor(
    readonly executors: number,
    private readonly setup: Omit<ExecutorSetup, "id">,
    log: (line: string) => void,
  ) {
    let settle: { resolve(): void; reject(error: Error): void };
    this.ready = new Promise((resolve, reject) => (settle = { resolve, reject }));
    this.pool = new ExecutorPool(setup, {
      added: (id, pid) => {
        log(`executor ${id} is ready, pid ${pid}`);
        if (this.pool.attached.length === executors) settle.resolve();
        this.perform(this.scheduler.executorAdded(id));
      },
      lost: (id, reason) => {
        log(`executor ${id} ${reason}; starting another`);
        this.perform(this.scheduler.executorLost(id, reason));
      },
      finished: (id, message) => this.finished(id, message),
      broken: (reason) => {
        this.broken = {
          kind: "user",
          message: `Executors cannot start: the last one ${reason}. Their output says why.`,
        };
        settle.reject(fromFailure(this.broken));
        for (const id of [...this.jobs.keys()]) this.perform(this.scheduler.cancel(id, this.broken));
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
    const { signal } = observer;
    const cancelled = (): Error => new MinisparkError("The job was cancelled.");
    if (signal.aborted || this.broken) return Promise.reject(this.broken ? fromFailure(this.broken) : cancelled());
    const id = ++this.lastJobId;
    const cancel = (): void => queueMicrotask(() => this.perform(this.scheduler.cancel(id)));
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
      this.perform(this.scheduler.submit({ id, name, result: stage }));
    });
  }

  /** Frees the shuffle files and executor state of the stages that no job needs, and the blocks of the caches. */
  release(stages: Stage[], cacheIds: number[]): void {
    const fragmentIds = [...new Set(this.scheduler.forgetStages(stages).map((stage) => stage.fragment.id))];
    for (const id of cacheIds) this.scheduler.forgetCache(id);
    this.pool.release({ fragmentIds, cacheIds });
    // What cannot be removed now goes with the whole scratch folder at the end.
    for (const id of fragmentIds)
      rm(join(this.setup.scratch, `stage-${id}`), { recursive: true, force: true }).catch(() => {});
  }

  private finished(executor: string, { attempt, report, output, failure }: Finished): void {
    const outcome = failure ? { failure } : { output: output && decode(output) };
    this.perform(this.scheduler.taskFinished(executor, attempt, { ...outcome, report: decode<TaskReport>(report) }));
  }

  private perform(actions: Action[]): void {
    for (const action of actions) {
      switch (action.kind) {
        case "launch":
          this.pool.launch(action.executor, action.attempt, action.stage.fragment, action.task.work);
          break;
        case "abort":
          this.pool.abort(action.executor, action.attempt);
          break;
        case "result":
          this.jobs.get(action.jobId)?.result(action.index, action.output);
          break;
        case "report":
          this.jobs.get(action.jobId)?.report(action.report);
          break;
        case "event":
          for (const listener of this.listeners) listener(action.event);
          this.jobs.get(action.event.jobId)?.event(action.event);
          break;
        case "jobEnd":
          this.jobs.get(action.jobId)?.end(action.failure);
          this.jobs.delete(action.jobId);
      }
    }
  }
}
