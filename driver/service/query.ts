// One command on its way through analysis, optimization, planning and jobs. It owns the stages that it runs.
import { analyze, type Environment } from "../../engine/analyzer/analyze.js";
import { bug } from "../../engine/errors.js";
import type { BadRow } from "../../engine/formats/format.js";
import { placeOf, type TextLayout } from "../../engine/formats/text/input.js";
import { COLLECT_ADVICE, tooLargeResult } from "../../engine/memory/result-limit.js";
import type { TaskReport } from "../../engine/operators/task-context.js";
import { connectTables, optimize } from "../../engine/optimizer/optimize.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { outputOf, type Plan, wholeLeaf } from "../../engine/plan/resolved.js";
import { newAttribute } from "../../engine/plan/typed.js";
import { type Settings, settingsFrom } from "../../engine/settings.js";
import { storageOf } from "../api/storage-level.js";
import type { JobRunner } from "../cluster/job-runner.js";
import type { QueryRecorder } from "../events/query-recorder.js";
import { planStages } from "../planner/plan-stages.js";
import type { Planned, PlanningContext } from "../planner/planned.js";
import { seesPartitions } from "../planner/share-tasks.js";
import type { JobEvent } from "../scheduler/events.js";
import type { Stage } from "../scheduler/stage.js";
import type { SessionInfo } from "./commands.js";
import { collect } from "./execute.js";
import type { Session } from "./session.js";
import type { Sources } from "./sources.js";

const BAD_ROWS_SHOWN = 3;

export interface Client {
  signal: AbortSignal;
  event(event: JobEvent): void;
  warn(message: string): void;
}

export class Query implements PlanningContext {
  readonly settings: Settings;
  readonly executors: number;
  sharesTasks: boolean;
  /** Absent when the command is not recorded. */
  recorder: QueryRecorder | undefined;
  private readonly caches = new Map<number, Planned>();
  private readonly stages: Stage[] = [];
  private readonly temporaryCaches: number[] = [];

  constructor(
    private readonly info: SessionInfo,
    readonly session: Session,
    private readonly runner: JobRunner,
    private readonly sources: Sources,
    private readonly client: Client,
  ) {
    this.settings = { ...settingsFrom(info.conf), stores: info.stores };
    this.executors = runner.executors;
    this.sharesTasks = this.settings.coalescePartitions;
  }

  newId(): number {
    return this.runner.newId();
  }

  warn(message: string): void {
    this.client.warn(message);
  }

  cache(cacheId: number): Planned {
    return this.caches.get(cacheId) ?? bug(`The cache ${cacheId} was not met during analysis`);
  }

  /** The id of a cache that lasts as long as this command. Given `planned`, plans can read it by that id. */
  temporaryCache(planned?: Planned): number {
    const cacheId = this.newId();
    this.temporaryCaches.push(cacheId);
    if (planned) this.caches.set(cacheId, planned);
    return cacheId;
  }

  analyze(plan: LogicalPlan): Promise<Plan> {
    const { settings, executors, client } = this;
    const environment: Environment = {
      mode: settings.mode,
      now: this.info.now,
      table: (name) => bug(`The client left the name ${name.join(".")} in a plan`),
      udf: (name) => this.info.udfs.get(name),
      source: (request) =>
        this.sources.open(request, {
          settings,
          executors,
          warn: client.warn,
          survey: (format, tasks) => this.survey(format, tasks),
        }),
      collect: (small) => collect(small, this),
      cached: async ({ id }, resolve) => {
        if (!this.info.cached.includes(id)) return undefined;
        const { cacheId, output, planned } = await this.session.cache(id, async () => {
          const whole = await resolve();
          const storage = storageOf(this.info.levels.get(id) ?? "MEMORY_AND_DISK");
          return { cacheId: this.newId(), output: outputOf(whole), planned: { ...this.planForCache(whole), storage } };
        });
        this.caches.set(cacheId, planned);
        return {
          kind: "cached",
          cacheId,
          ...wholeLeaf(output.map((column) => ({ ...column, ...newAttribute(column) }))),
        };
      },
    };
    return analyze(plan, environment);
  }

  optimize(plan: Plan): Plan {
    this.sharesTasks &&= !seesPartitions(plan);
    return this.session.models.withResidents(this.settings.optimize ? optimize(plan) : connectTables(plan));
  }

  plan(plan: Plan): Planned {
    return planStages(this.optimize(plan), this);
  }

  /**
   * Runs a job, and then warns of the malformed rows that it met. `take` is as for JobRunner.run. The job
   * is refused once its tasks have sent more than `maxResultBytes`, in whatever order they end.
   */
  async run<Output>(
    action: string,
    stage: Stage,
    take: (output: Output) => boolean | void,
    maxResultBytes = Infinity,
  ): Promise<void> {
    const badRows: BadRow[] = [];
    let [malformed, dropped, resultBytes] = [0, 0, 0];
    const notices: NonNullable<TaskReport["notices"]> = new Map();
    const refusal = new AbortController();
    this.stages.push(stage);
    const job = this.runner.run(
      `${this.info.appName}: ${action}`,
      stage,
      {
        client: this.info.id,
        signal: AbortSignal.any([this.client.signal, refusal.signal]),
        event: this.client.event,
        record: this.recorder?.follow(action, stage),
        report({ metrics, badRows: found, notices: noticed = [] }) {
          for (const [what, { rows, example }] of noticed) {
            const known = notices.get(what) ?? { rows: 0, example };
            notices.set(what, { ...known, rows: known.rows + rows });
          }
          malformed += metrics.malformedRows;
          dropped += metrics.droppedRows;
          badRows.push(...found);
          if ((resultBytes += metrics.resultBytes) > maxResultBytes) refusal.abort();
        },
      },
      (output: Output) => !refusal.signal.aborted && take(output),
    );
    await job.finally(() => {
      if (refusal.signal.aborted) throw tooLargeResult("The result", this.settings.maxResultBytes, COLLECT_ADVICE);
    });
    if (malformed > 0) this.client.warn(await describeMalformed(malformed, dropped, badRows));
    for (const [what, { rows, example }] of notices)
      this.warn(`${what} Rows: ${rows.toLocaleString("en-US")}, such as ${example}.`);
  }

  async gather<Output>(action: string, stage: Stage): Promise<Output[]> {
    const outputs: Output[] = [];
    await this.run(action, stage, (output: Output) => void outputs.push(output));
    return outputs;
  }

  close(): void {
    this.session.release(this.stages, this.temporaryCaches);
  }

  /** A later query may draw seeded numbers for its rows, which must lie as they would without the cache. */
  private planForCache(plan: Plan): Planned {
    const { sharesTasks } = this;
    this.sharesTasks = false;
    const planned = this.plan(plan);
    this.sharesTasks = sharesTasks;
    return planned;
  }

  private async survey(format: string, tasks: unknown[]): Promise<unknown[]> {
    if (tasks.length === 0) return [];
    const id = this.newId();
    return this.gather(`survey ${format}`, {
      id,
      name: `survey ${format}`,
      parents: [],
      fragment: { id, settings: this.settings },
      tasks: () => tasks.map((task) => ({ work: { kind: "survey", format, task }, blocks: [] })),
    });
  }
}

async function describeMalformed(malformed: number, dropped: number, badRows: BadRow[]): Promise<string> {
  const fate =
    dropped === malformed
      ? "dropped"
      : dropped > 0
        ? `met, and ${dropped} of them dropped`
        : "read with nulls for what did not fit";
  const lines = [
    `${malformed.toLocaleString("en-US")} malformed ${malformed === 1 ? "row was" : "rows were"} ${fate}:`,
  ];
  badRows.sort((a, b) => a.part.file.path.localeCompare(b.part.file.path) || a.position - b.position);
  for (const { part, position, reason } of badRows.slice(0, BAD_ROWS_SHOWN)) {
    lines.push(`  ${await placeOf(part.file, part.layout as TextLayout, position)}: ${reason}`);
  }
  return lines.join("\n");
}
