// The backend that sends plans to Apache Spark through Spark Connect. Every action first waits for the session's
// statements, and sends the settings that held when it was called.
import type { Destination } from "../../engine/formats/commit.js";
import type { EstimatorData, StageData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, WriteRequest } from "../../engine/plan/logical.js";
import { type Conf, settingsFrom } from "../../engine/settings.js";
import type { SqlParameters } from "../../engine/sql/cursor.js";
import { tokenize } from "../../engine/sql/lexer.js";
import { parseSetting } from "../../engine/sql/statements/settings.js";
import type { Statement } from "../../engine/sql/statements/statement.js";
import type { Field } from "../../engine/types/data-type.js";
import type { Message } from "../../proto/spark/messages.js";
import { newPlan } from "../api/context.js";
import type { StorageLevel } from "../api/storage-level.js";
import type { Backend, Submitted, Table } from "../backend/backend.js";
import { Notices } from "../backend/notices.js";
import { failAsStopped } from "../backend/stopped.js";
import { CommandQueue } from "../catalog/command-queue.js";
import type { CatalogReader } from "../catalog/listings.js";
import { nodesOf } from "../catalog/plan-walk.js";
import { applySetting } from "../catalog/set-statement.js";
import type { RunningStream, StreamRequest } from "../streaming/stream.js";
import { refuseBatchAction } from "../streaming/streaming-plan.js";
import { parseAddress } from "./address.js";
import { BoundNames } from "./bound-names.js";
import { NOTHING } from "./build.js";
import { SparkCaches } from "./caches.js";
import { SparkCatalog } from "./catalog.js";
import { SparkConnection } from "./connection.js";
import { Farewell } from "./farewell.js";
import { writeRows } from "./files/write.js";
import { checkStage } from "./ml/stages.js";
import { sparkPlaces } from "./places.js";
import { checkPlan, checkSql, refuseRdd, refuseUdf } from "./refusals.js";
import { SparkServer } from "./server.js";
import { ServerSettings } from "./settings.js";
import { fillSharedFolder } from "./shared-folder.js";
import { isQuery, namesIn, rebinds } from "./sql-text.js";
import { createView, runStatement, runText, type StatementHost } from "./statements.js";
import { checkSink, startStream } from "./streams.js";
import { Translator } from "./translator.js";

export class SparkBackend implements Backend {
  readonly listeners: Backend["listeners"] = new Set();
  readonly places = sparkPlaces;
  private readonly queue = new CommandQueue();
  private readonly settings: ServerSettings;
  private readonly host: StatementHost;
  private readonly farewell = new Farewell(() => this.leave());
  private readonly initialConf: Conf;
  /** By the `name` of the node of a query in SQL. */
  private readonly streamingQueries = new WeakSet<string[]>();
  private leaving: Promise<void> | undefined;

  /** `conf` is the session's own object, and is read anew for each action. */
  static async open(master: string, conf: Conf): Promise<SparkBackend> {
    const connection = new SparkConnection(parseAddress(master), () => settingsFrom(conf).retrySeconds);
    await connection.open();
    return new SparkBackend(new SparkServer(connection, new Notices(conf)), conf);
  }

  private constructor(
    private readonly server: SparkServer,
    private readonly conf: Conf,
  ) {
    const translator = new Translator(server);
    const caches = new SparkCaches(server, translator);
    const relationOf = async (plan: LogicalPlan): Promise<Message> => {
      await caches.announce(plan);
      return translator.relationOf(plan);
    };
    this.host = { server, translator, caches, names: new BoundNames(translator), relationOf };
    this.settings = new ServerSettings(server);
    this.initialConf = { ...conf };
  }

  get parallelism(): number {
    return refuseRdd("sparkContext.defaultParallelism");
  }

  requireRdds(call: string): void {
    refuseRdd(call);
  }

  registerUdf(name: string): void {
    refuseUdf(name);
  }

  async partitions(): Promise<number> {
    return refuseRdd("getNumPartitions");
  }

  analyze(plan: LogicalPlan): Promise<Field[]> {
    return this.act(plan, (relation) => this.server.schemaOf(relation));
  }

  explain(plan: LogicalPlan, extended: boolean): Promise<string> {
    return this.act(plan, async (relation) => {
      const explain = { plan: { relation }, mode: extended ? "EXTENDED" : "SIMPLE" };
      return (await this.server.connection.ask("AnalyzePlan", { explain })).explain?.text ?? "";
    });
  }

  async execute(plan: LogicalPlan, action: string): Promise<Table> {
    const { maxResultBytes } = settingsFrom(this.conf);
    return this.act(this.batch(plan), (relation) => this.server.table(relation, action, maxResultBytes));
  }

  async *iterate(plan: LogicalPlan): AsyncGenerator<Table> {
    const tables = await this.act(this.batch(plan), async (relation) => this.server.tables(relation, "iterate"));
    try {
      for (let next; !(next = await this.farewell.during(tables.next())).done;) yield next.value;
    } finally {
      await tables.return(undefined);
    }
  }

  async write(plan: LogicalPlan, request: WriteRequest): Promise<void> {
    const settings = settingsFrom(this.conf);
    return this.act(this.batch(plan), (relation) => writeRows(relation, request, settings, this.server));
  }

  requireStage(stage: StageData | EstimatorData): void {
    checkStage(stage);
  }

  async fit(plan: LogicalPlan, estimator: EstimatorData): Promise<StageData["learned"]> {
    checkStage(estimator);
    return this.act(this.batch(plan), (relation) => this.host.translator.models.fit(estimator, relation));
  }

  bind(plan: LogicalPlan): void {
    if (plan.kind === "table") this.noteUse(plan.name, new Set(plan.name.map((part) => part.toLowerCase())));
  }

  createView(name: string, plan: LogicalPlan, replace: boolean): void {
    checkPlan(plan);
    this.noteView(name, this.isStreaming(plan));
    this.start(async () => void (await createView(name, plan, replace, this.host)));
  }

  sql(text: string, parameters: SqlParameters): Submitted {
    const setting = parseSetting(text);
    if (setting) return this.start(this.settingOf(text, setting));
    const tokens = tokenize(text);
    checkSql(tokens);
    const names = namesIn(tokens);
    if (!isQuery(tokens)) {
      const view = rebinds(tokens);
      if (typeof view === "string") this.noteView(view, this.namesStream(names) && tokens[0].key === "CREATE");
      return this.start(() => runText(text, tokens, parameters, this.host));
    }
    const name: string[] = [];
    // Its files are surveyed once, as those of any DataFrame are.
    let relation: Promise<Message> | undefined;
    const translate = (): Promise<Message> =>
      this.host.translator.sql(text, parameters).catch((error: unknown) => {
        relation = undefined;
        throw error;
      });
    this.host.translator.bindings.set(name, () => (relation ??= translate()));
    this.noteUse(name, names);
    return { plan: newPlan({ kind: "table", name }), wait: async () => {} };
  }

  submit(statement: Statement): Submitted {
    if ("query" in statement && statement.query) checkPlan(this.batch(statement.query));
    if (statement.kind === "drop") this.noteView(statement.name.join("."), false);
    return this.start(async () => void (await runStatement(statement, this.host)));
  }

  async readCatalog<T>(question: (catalog: CatalogReader) => T | Promise<T>): Promise<T> {
    let answer: T | undefined;
    await this.queue.submit(async () => (answer = await question(new SparkCatalog(this.server)))).wait();
    return answer as T;
  }

  cache(plan: LogicalPlan, level: StorageLevel = "MEMORY_AND_DISK"): void {
    this.host.caches.add(plan, level);
  }

  storageLevel(plan: LogicalPlan): StorageLevel {
    return this.host.caches.levelOf(plan);
  }

  uncache(plan: LogicalPlan): Promise<void> {
    return this.host.caches.remove(plan);
  }

  async staged<T>(destination: Destination, fill: (folder: string) => Promise<T>, clientOnly = false): Promise<T> {
    await this.queue.drain();
    const filled = async (folder: string): Promise<T> => {
      const result = await fill(folder);
      await this.queue.drain();
      return result;
    };
    return fillSharedFolder(destination, filled, clientOnly ? undefined : this.server);
  }

  isStreaming(plan: LogicalPlan): boolean {
    return nodesOf(plan).some((node) =>
      node.kind === "table" ? this.streamingQueries.has(node.name) : node.kind === "read" && node.streaming,
    );
  }

  async startStream(plan: LogicalPlan, request: StreamRequest): Promise<RunningStream> {
    checkSink(request);
    const stream = await this.act(plan, (relation) => startStream(relation, request, this.server));
    void this.farewell.during(stream.ended);
    return stream;
  }

  /** Spark has its own UI. */
  announce(): void {}

  warn(message: string): void {
    this.server.notices.warn(message);
  }

  async uiWebUrl(): Promise<undefined> {
    return undefined;
  }

  interrupt(): void {
    this.server.connection.interrupt();
  }

  async close(): Promise<void> {
    try {
      await this.queue.drain();
    } finally {
      await this.leave();
    }
  }

  private leave(): Promise<void> {
    this.farewell.end();
    return (this.leaving ??= this.host.caches.release().finally(() => this.server.connection.close()));
  }

  private batch(plan: LogicalPlan): LogicalPlan {
    return this.isStreaming(plan) ? refuseBatchAction() : plan;
  }

  private noteView(name: string, isStreaming: boolean): void {
    this.host.translator.views.set(name.toLowerCase(), { isStreaming });
  }

  private namesStream(names: Set<string>): boolean {
    return [...names].some((name) => this.host.translator.views.get(name)?.isStreaming);
  }

  private noteUse(key: string[], names: Set<string>): void {
    if (this.namesStream(names)) this.streamingQueries.add(key);
    void this.queue.enqueue(() => this.host.names.add(key, names));
  }

  /** A setting changes at once, like spark.conf.set. Spark then gives the statement's result. */
  private settingOf(text: string, setting: NonNullable<ReturnType<typeof parseSetting>>): () => Promise<Message> {
    applySetting(setting, this.conf, this.initialConf);
    return () => this.server.statement(text).finally(() => this.settings.forget());
  }

  /** Runs a statement once those before it are done. `work` gives the relation of its result, if it has one. */
  private start(work: () => Promise<Message | undefined>): Submitted {
    if (this.leaving) failAsStopped();
    const [conf, name] = [{ ...this.conf }, [] as string[]];
    const { translator } = this.host;
    const run = async (): Promise<void> => {
      await this.settings.send(conf);
      const result = (await work().finally(() => translator.catalogVersion++)) ?? NOTHING;
      translator.bindings.set(name, async () => result);
    };
    const { wait } = this.queue.submit(
      () => this.farewell.during(run()),
      (error) => translator.bindings.set(name, () => Promise.reject(error)),
    );
    return { plan: newPlan({ kind: "table", name }), wait };
  }

  private async act<T>(plan: LogicalPlan, work: (relation: Message) => Promise<T>): Promise<T> {
    const conf = { ...this.conf };
    checkPlan(plan);
    await this.queue.drain();
    if (!this.settings.matches(conf)) await this.queue.submit(() => this.settings.send(conf)).wait();
    return this.farewell.during(this.host.relationOf(plan).then(work));
  }
}
