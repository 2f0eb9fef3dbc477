// Runs the tasks that the driver sends, one at a time, and keeps what their stages share.
import { statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { getHeapStatistics } from "node:v8";
import { bug, errorCode, type Failure, MinisparkError, toFailure } from "../engine/errors.js";
import { MemoryAccount } from "../engine/memory/account.js";
import { TaskMemory } from "../engine/memory/task-memory.js";
import { PartReceiver } from "../engine/ml/shared-parts.js";
import { OperatorMeter, operatorsOf } from "../engine/operators/operator-meter.js";
import { runWork } from "../engine/operators/run-work.js";
import { emptyMetrics, type TaskContext, type TaskReport } from "../engine/operators/task-context.js";
import type { Fragment, Work, WrittenFile } from "../engine/plan/physical.js";
import { prepareUdfs } from "../engine/script/call-udf.js";
import { taskTally } from "../engine/script/tally.js";
import { withAccess } from "../engine/stores/access.js";
import { isStoreUrl } from "../engine/stores/paths.js";
import { decode, encode } from "../engine/wire.js";
import type { ExecutorSetup, Finished, Launch, Release } from "../proto/messages.js";
import { BlockCache } from "./block-cache.js";
import { owningPromises } from "./stray-rejections.js";
import { TaskLog } from "./task-log.js";
import { loadUserModule } from "./user-modules.js";

const BREATH_MILLIS = 25;
const MEMORY_REPORT_MILLIS = 500;

interface Stage {
  fragment: Fragment;
  shared: Map<object, { dispose(): void }>;
  prepared?: Promise<boolean>;
}

export class TaskRunner {
  private readonly stages = new Map<number, Stage>();
  private readonly parts = new PartReceiver();
  private readonly memory: MemoryAccount;
  private readonly blocks: BlockCache;
  private readonly log: TaskLog;
  private nextMemoryReport = 0;
  private running: { attempt: number; stage: Stage; aborted: boolean } | undefined;

  constructor(private readonly setup: ExecutorSetup) {
    this.memory = new MemoryAccount(setup.memoryBytes, join(setup.scratch, `executor-${setup.id}`));
    this.blocks = new BlockCache(this.memory);
    this.log = new TaskLog(setup.id);
  }

  async run({ attempt, fragmentId, fragment, work }: Launch): Promise<Finished> {
    const started = performance.now();
    const report: TaskReport = { metrics: emptyMetrics(), blocks: [], badRows: [] };
    let outcome: Pick<Finished, "output" | "failure">;
    let meter: OperatorMeter | undefined;
    try {
      if (fragment) this.stages.set(fragmentId, { fragment: this.parts.decode<Fragment>(fragment), shared: new Map() });
      const stage = this.stages.get(fragmentId) ?? bug(`The operators of fragment ${fragmentId} never arrived`);
      this.running = { attempt, stage, aborted: false };
      const [task, context] = [decode<Work>(work), this.contextFor(this.running, report)];
      this.log.begin(fragmentId, task.kind === "query" ? task.split.index : undefined);
      taskTally.clear();
      if (stage.fragment.settings.recording) meter = context.meter = new OperatorMeter(stage.fragment.root);
      const hasUserCode = await (stage.prepared ??= prepare(stage.fragment));
      meter?.start();
      const compute = (): Promise<unknown> =>
        withAccess(stage.fragment.settings.stores, () => runWork(stage.fragment, task, context));
      const output = await (hasUserCode ? owningPromises(compute) : compute());
      if (meter && task.kind === "query" && task.sink.kind === "write")
        report.metrics.bytesWritten = localBytes(output as WrittenFile[]);
      taskTally.report(report, undefined, true);
      outcome = { output: encode(output) };
    } catch (error) {
      outcome = { failure: this.failureOf(error) };
    }
    if (this.running && !this.stages.has(fragmentId)) dispose(this.running.stage);
    if (this.running) this.running.aborted = true;
    this.running = undefined;
    this.log.end(report);
    this.addMeasures(report, meter);
    report.metrics.runMillis = performance.now() - started;
    return { attempt, report: encode(report), ...outcome };
  }

  abort(attempt: number): void {
    if (this.running?.attempt === attempt) this.running.aborted = true;
  }

  release({ fragmentIds, cacheIds }: Release): void {
    for (const id of cacheIds) this.blocks.release(id);
    for (const id of fragmentIds) {
      const stage = this.stages.get(id);
      this.stages.delete(id);
      if (stage && stage !== this.running?.stage) dispose(stage);
    }
  }

  private addMeasures(report: TaskReport, meter: OperatorMeter | undefined): void {
    // Even a task that is not recorded may push out the blocks of an application that is.
    const changes = this.blocks.takeChanges();
    if (changes.length > 0) report.blockChanges = changes;
    if (!meter) return;
    report.usage = meter.finish();
    if (changes.length === 0 && performance.now() < this.nextMemoryReport) return;
    this.nextMemoryReport = performance.now() + MEMORY_REPORT_MILLIS;
    report.memory = {
      residentBytes: process.memoryUsage.rss(),
      heapBytes: getHeapStatistics().used_heap_size,
      cachedBytes: this.blocks.memoryBytes,
    };
  }

  /** A path of the user's that is missing stays missing, but a scratch folder is made again by the next attempt. */
  private failureOf(error: unknown): Failure {
    const failure = toFailure(error);
    const isScratch = errorCode(error) === "ENOENT" && failure.message.includes(this.setup.scratch);
    return isScratch ? { ...failure, kind: "retryable" } : failure;
  }

  private contextFor(task: NonNullable<TaskRunner["running"]>, report: TaskReport): TaskContext {
    const { fragment, shared } = task.stage;
    let lastBreath = performance.now();
    return {
      settings: fragment.settings,
      report,
      blocks: this.blocks,
      memory: new TaskMemory(this.memory, fragment, report),
      attempt: task.attempt,
      scratch: join(this.setup.scratch, `stage-${fragment.id}`),
      breathe: () => {
        if (performance.now() - lastBreath < BREATH_MILLIS) return undefined;
        return nextTurn().then(() => {
          lastBreath = performance.now();
          if (task.aborted) throw new MinisparkError("The task was cancelled.", "retryable");
        });
      },
      shared: <T extends { dispose(): void }>(key: object, create: () => T): T => {
        if (!shared.has(key)) shared.set(key, create());
        return shared.get(key) as T;
      },
    };
  }
}

/** Says whether the stage runs any of users' code. */
async function prepare({ root }: Fragment): Promise<boolean> {
  return (await prepareUdfs(root, loadUserModule)) || operatorsOf(root).some(({ kind }) => kind === "script");
}

/** The size of a file on a store would cost a request. */
const localBytes = (files: WrittenFile[]): number =>
  files.reduce(
    (sum, { path }) => sum + (isStoreUrl(path) ? 0 : (statSync(path, { throwIfNoEntry: false })?.size ?? 0)),
    0,
  );

function dispose({ shared }: Stage): void {
  for (const state of shared.values()) state.dispose();
}
