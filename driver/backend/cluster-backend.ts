// The backend that sends plans to a minispark driver. Every action first waits for the session's
// statements, and runs under the settings that held when it was called.
import type { Batch } from "../../engine/columns/column.js";
import type { Destination } from "../../engine/formats/commit.js";
import { withinLimits } from "../../engine/limits.js";
import type { EstimatorData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, OutputMode, WriteRequest } from "../../engine/plan/logical.js";
import type { Udf } from "../../engine/script/script.js";
import { type Conf, parseFlag } from "../../engine/settings.js";
import type { SqlParameters } from "../../engine/sql/cursor.js";
import { parseStatement } from "../../engine/sql/statements/parse-statement.js";
import type { Statement } from "../../engine/sql/statements/statement.js";
import type { StepRequest } from "../../engine/state/batch-step.js";
import { newPlan } from "../api/context.js";
import type { StorageLevel } from "../api/storage-level.js";
import type { CatalogReader } from "../catalog/listings.js";
import { SessionCatalog } from "../catalog/session-catalog.js";
import { homeFolder } from "../cluster/state.js";
import type { StreamEvent } from "../events/stream-events.js";
import type { CallSite, Command, Results } from "../service/commands.js";
import type { StreamScope } from "../streaming/stream-scope.js";
import type { RunningStream, StreamRequest } from "../streaming/stream.js";
import { isStreaming, refuseBatchAction } from "../streaming/streaming-plan.js";
import { Announcer } from "./announcer.js";
import type { Backend, Submitted, Table } from "./backend.js";
import { callSite, callSitesOfPlans } from "./call-site.js";
import { DriverConnection, type SessionState } from "./driver-connection.js";
import type { Cluster } from "./find-cluster.js";
import { ownPlaces, type Places } from "./places.js";
import { failAsStopped } from "./stopped.js";

type PlanCommand = Extract<Command, { plan: LogicalPlan }>;

const RECORDING = "minispark.recording.enabled";

export class ClusterBackend implements Backend {
  readonly listeners: Backend["listeners"];
  readonly places: Places;
  readonly parallelism: number;
  /** By lower-case name. */
  private readonly udfs = new Map<string, Udf>();
  /** By the id of a cached plan. */
  private readonly levels = new Map<number, StorageLevel>();
  private readonly connection: DriverConnection;
  private readonly catalog: SessionCatalog;
  private readonly announcer = new Announcer(async (events) =>
    this.connection.run({ kind: "announce", events }, this.state()),
  );
  /** Set on the view of this backend through which a stream runs its batches. */
  private readonly scope?: StreamScope;
  /** Likewise. It names the jobs of batches, which no code of the user's calls. */
  private readonly startedAt?: CallSite;
  private closing: Promise<void> | undefined;
  private closed = false;
  /** A job that has asked for the UI's address shows it in its own way. */
  private hasGivenUrl = false;

  /** `conf` is the session's own object, and is read anew for each command. */
  constructor(
    private readonly cluster: Cluster,
    private readonly appName: string,
    private readonly conf: Conf,
  ) {
    const recording = process.env.MINISPARK_RECORDING;
    if (recording) conf[RECORDING] ??= String(parseFlag(recording, "MINISPARK_RECORDING"));
    this.connection = new DriverConnection(cluster, conf, async () => (this.hasGivenUrl ? undefined : this.uiWebUrl()));
    this.places = ownPlaces(conf);
    this.parallelism = cluster.state.executors;
    this.listeners = this.connection.listeners;
    this.catalog = new SessionCatalog({
      home: homeFolder(),
      conf,
      udfNames: () => [...this.udfs.keys()],
      warn: (message) => this.connection.notices.warn(message),
      keepCaches: async (cached) => void (await this.connection.run({ kind: "uncache" }, { ...this.state(), cached })),
      runner: (settings) => {
        // A statement runs later, when the code that issued it has left the stack.
        const site = this.callSite();
        return {
          conf: settings,
          analyze: (plan) => this.send({ kind: "analyze", plan }, settings, site),
          explain: (plan, extended) => this.send({ kind: "explain", plan, extended }, settings, site),
          execute: (plan, action) => this.send({ kind: "execute", plan, action }, settings, site),
          write: (plan, request) => this.send({ kind: "write", plan, request }, settings, site),
        };
      },
    });
  }

  requireRdds(): void {}

  registerUdf(name: string, udf: Udf): void {
    this.udfs.set(name.toLowerCase(), udf);
  }

  analyze(plan: LogicalPlan): Promise<Results["analyze"]> {
    return this.act({ kind: "analyze", plan });
  }

  partitions(plan: LogicalPlan): Promise<number> {
    return this.act({ kind: "partitions", plan });
  }

  explain(plan: LogicalPlan, extended: boolean): Promise<string> {
    return this.act({ kind: "explain", plan, extended });
  }

  async execute(plan: LogicalPlan, action: string): Promise<Table> {
    const batches: Batch[] = [];
    return { schema: await this.act({ kind: "execute", plan, action }, batches), batches };
  }

  async *iterate(plan: LogicalPlan): AsyncGenerator<Table> {
    const [conf, site] = [{ ...this.conf }, this.callSite()];
    await this.catalog.settle();
    yield* this.connection.iterate(
      { kind: "iterate", plan: await this.resolve(plan, "iterate") },
      this.state(conf, site),
      this.scope,
    );
  }

  async write(plan: LogicalPlan, request: WriteRequest): Promise<void> {
    await this.act({ kind: "write", plan, request });
  }

  writeParts(plan: LogicalPlan, request: WriteRequest): Promise<Results["writeParts"]> {
    return this.act({ kind: "writeParts", plan, request });
  }

  examine(plan: LogicalPlan, outputMode: OutputMode): Promise<Results["examine"]> {
    return this.act({ kind: "examine", plan, outputMode });
  }

  advance(plan: LogicalPlan, request: StepRequest): Promise<Results["advance"]> {
    return this.act({ kind: "advance", plan, request });
  }

  fit(plan: LogicalPlan, estimator: EstimatorData): Promise<Results["fit"]> {
    return this.act({ kind: "fit", plan, estimator });
  }

  bind(plan: LogicalPlan): void {
    this.catalog.bind(plan);
  }

  createView(name: string, plan: LogicalPlan, replace: boolean): void {
    this.catalog.createView(name, plan, replace);
  }

  sql(text: string, parameters: SqlParameters): Submitted {
    const statement = parseStatement(text, parameters, this.places.path);
    if (statement.kind !== "query") return this.submit(statement);
    const plan = newPlan(statement.query);
    this.bind(plan);
    return { plan, wait: async () => {} };
  }

  submit(statement: Statement): Submitted {
    this.requireOpen();
    return this.catalog.submit(statement);
  }

  readCatalog<T>(question: (catalog: CatalogReader) => T | Promise<T>): Promise<T> {
    return this.catalog.read(question);
  }

  cache(plan: LogicalPlan, level: StorageLevel = "MEMORY_AND_DISK"): void {
    if (!this.catalog.caches.has(plan.id)) this.levels.set(plan.id, level);
    this.catalog.caches.add(plan.id);
  }

  storageLevel(plan: LogicalPlan): StorageLevel {
    return this.catalog.caches.has(plan.id) ? (this.levels.get(plan.id) ?? "MEMORY_AND_DISK") : "NONE";
  }

  uncache(plan: LogicalPlan): Promise<void> {
    this.levels.delete(plan.id);
    return this.catalog.caches.remove([plan.id]);
  }

  async staged<T>(destination: Destination, fill: (folder: string) => Promise<T>): Promise<T> {
    await this.catalog.settle();
    const folder = await this.connection.run({ kind: "stage", destination }, this.state());
    let result: T;
    try {
      result = await fill(folder);
      await this.catalog.settle();
    } catch (error) {
      // If the driver is gone too, the first error is still the one to report.
      if (!this.closed) await this.connection.run({ kind: "unstage", folder }, this.state()).catch(() => {});
      throw error;
    }
    await this.connection.run({ kind: "unstage", folder, commitTo: destination }, this.state());
    return result;
  }

  isStreaming(plan: LogicalPlan): boolean {
    return this.catalog.isStreaming(plan);
  }

  async startStream(plan: LogicalPlan, request: StreamRequest): Promise<RunningStream> {
    const [conf, startedAt] = [{ ...this.conf }, this.callSite()];
    await this.catalog.settle();
    const { startQuery, StreamScope } = await import("../streaming/start.js");
    const scope = new StreamScope();
    return startQuery(withinLimits(await this.catalog.resolve(plan)), request, {
      backend: Object.assign(Object.create(this) as this, { scope, conf, startedAt }),
      scope,
      conf,
      driverPid: this.cluster.state.pid,
      release: async () => this.connection.run({ kind: "forgetModels", owner: scope.runId }, this.state()),
    });
  }

  warn(message: string): void {
    this.connection.notices.warn(message);
  }

  announce(event: StreamEvent): void {
    this.announcer.add(event);
  }

  async uiWebUrl(): Promise<string | undefined> {
    this.hasGivenUrl = true;
    return (await this.connection.run({ kind: "ui" }, this.state())) ?? undefined;
  }

  interrupt(): void {
    this.connection.interrupt();
  }

  async close(): Promise<void> {
    try {
      await this.catalog.settle();
    } finally {
      await (this.closing ??= this.leave());
    }
  }

  private async leave(): Promise<void> {
    await this.announcer.flush();
    // A driver that cannot be reached holds nothing to free.
    const goodbye = this.connection.run({ kind: "close" }, this.state()).catch(() => {});
    this.closed = true;
    await goodbye;
    this.connection.close();
    await this.cluster.leave();
  }

  /** Views that are each within the limits may pass them when one reads another. */
  private async resolve(plan: LogicalPlan, purpose: PlanCommand["kind"]): Promise<LogicalPlan> {
    const resolved = withinLimits(await this.catalog.resolve(plan));
    if (!isStreaming(resolved)) return resolved;
    if (purpose !== "analyze" && purpose !== "explain") refuseBatchAction();
    return (await import("../streaming/source-schemas.js")).withEmptySources(resolved, this, this.scope?.schemas);
  }

  private requireOpen(): void {
    if (this.closed) failAsStopped();
  }

  private callSite(): CallSite | undefined {
    return this.conf[RECORDING] === "false" ? undefined : (this.startedAt ?? callSite());
  }

  private state(conf = this.conf, site?: CallSite): SessionState {
    this.requireOpen();
    const [cached, levels] = [this.catalog.caches.ids, this.levels];
    return { appName: this.appName, conf, callSite: site, cached, levels, udfs: this.udfs };
  }

  private async act<C extends PlanCommand>(command: C, batches?: Batch[]): Promise<Results[C["kind"]]> {
    const [conf, site] = [{ ...this.conf }, callSitesOfPlans.get(command.plan) ?? this.callSite()];
    await this.catalog.settle();
    return this.send(command, conf, site, batches);
  }

  private async send<C extends PlanCommand>(
    command: C,
    conf: Conf,
    site?: CallSite,
    batches?: Batch[],
  ): Promise<Results[C["kind"]]> {
    const plan = await this.resolve(command.plan, command.kind);
    return this.connection.run({ ...command, plan }, this.state(conf, site), batches, this.scope);
  }
}
