// What sets the commands of one run of a query apart from the rest of the session: they are cancelled together, they
// send each model once, and what they read is counted.
import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { Learned } from "../../engine/ml/learned.js";
import type { TaskMetrics } from "../../engine/operators/task-context.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { Field } from "../../engine/types/data-type.js";
import { nodesOf, withStages } from "../catalog/plan-walk.js";
import type { JobEvent } from "../scheduler/events.js";
import type { Command } from "../service/commands.js";
import type { ModelNote } from "../service/kept-models.js";

/** A function that loads a new model for each batch must not fill the driver with them. */
const MAX_MODELS = 64;

/** One command on its way to the driver. */
export interface ScopedCall {
  plan: LogicalPlan;
  hear(event: JobEvent): void;
  succeeded(): void;
}

/** What the jobs of a batch have found out about its input. */
export interface Tally {
  /** The rows of the batch's files, if some job has read all of them and no others. */
  fileRows?: number;
  malformedRows: number;
  /** The rows that the batch's jobs have written to files and databases. */
  writtenRows?: number;
}

function readsJustTheBatch(nodes: LogicalPlan[]): boolean {
  const reads = nodes.filter((node) => node.kind === "read");
  const mayStopEarly = nodes.some(({ kind }) => kind === "limit" || kind === "slice");
  // A filter lets whole row groups and partition folders go unread.
  const maySkip = (read: (typeof reads)[number]): boolean =>
    read.format === "parquet" || read.files?.[0].folders !== undefined;
  const isFiltered = nodes.some(({ kind }) => kind === "filter" || kind === "clean" || kind === "join");
  return reads.length === 1 && reads[0].files !== undefined && !mayStopEarly && !(isFiltered && maySkip(reads[0]));
}

export class StreamScope {
  readonly runId = randomUUID();
  /** The columns of the query's streaming reads. */
  readonly schemas = new Map<LogicalPlan, Field[]>();
  /** The time of the batch that is running. */
  now: number | undefined;
  tally: Tally = { malformedRows: 0 };
  private readonly cancellation = new AbortController();
  private readonly models = new WeakMap<Learned, { key: number; isKept: boolean }>();
  private modelCount = 0;

  constructor() {
    // Each running command listens.
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  cancel(): void {
    this.cancellation.abort();
  }

  /** Users' code and a server that is silent cannot be cancelled, so a query that is stopped leaves them behind. */
  async unlessCancelled<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this;
    signal.throwIfAborted();
    let leave = (): void => {};
    const cancelled = new Promise<never>((_, reject) => (leave = () => reject(signal.reason)));
    const working = work();
    signal.addEventListener("abort", leave);
    return Promise.race([working, cancelled]).finally(() => signal.removeEventListener("abort", leave));
  }

  call(plan: LogicalPlan, purpose: Command["kind"]): ScopedCall {
    const [{ tally }, nodes] = [this, nodesOf(plan)];
    const sent: { isKept: boolean }[] = [];
    const stages = new Map<object, object>();
    for (const node of nodes) {
      const model = node.kind === "transform" ? this.modelFor(node.stage.learned) : undefined;
      if (!model || node.kind !== "transform") continue;
      const note: ModelNote = { owner: this.runId, key: model.key };
      stages.set(node, { ...node.stage, learned: model.isKept ? {} : node.stage.learned, note });
      sent.push(model);
    }
    // A task that ran twice counts once.
    const tasks = new Map<string, TaskMetrics>();
    let lastStage = "";
    const total = (name: "rowsRead" | "malformedRows" | "rowsOut", stage = ""): number =>
      [...tasks].reduce((sum, [key, metrics]) => sum + (key.startsWith(stage) ? metrics[name] : 0), 0);
    return {
      plan: withStages(plan, nodes, stages),
      hear(event) {
        if (event.kind !== "taskEnd" || !event.metrics || event.error) return;
        lastStage = `${event.stageId} `;
        tasks.set(lastStage + event.index, event.metrics);
      },
      succeeded() {
        for (const model of sent) model.isKept = true;
        tally.malformedRows = Math.max(tally.malformedRows, total("malformedRows"));
        if (purpose === "write" || purpose === "writeParts")
          tally.writtenRows = (tally.writtenRows ?? 0) + total("rowsOut", lastStage);
        if (total("rowsRead") > 0 && readsJustTheBatch(nodes)) tally.fileRows ??= total("rowsRead");
      },
    };
  }

  private modelFor(learned: Learned): { key: number; isKept: boolean } | undefined {
    if (!this.models.has(learned) && this.modelCount < MAX_MODELS && Object.keys(learned).length > 0)
      this.models.set(learned, { key: this.modelCount++, isKept: false });
    return this.models.get(learned);
  }
}
