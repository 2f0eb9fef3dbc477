// The catalog as one session sees it: its temporary views, its current database and its statements.
// It lives in the client, beside the parser. The driver gets plans with no names left in them.
import { AsyncLocalStorage } from "node:async_hooks";
import { join } from "node:path";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { withoutSecrets } from "../../engine/secrets.js";
import { type Conf, settingsFrom } from "../../engine/settings.js";
import type { SettingStatement, Statement } from "../../engine/sql/statements/statement.js";
import { newPlan } from "../api/context.js";
import type { Submitted } from "../backend/backend.js";
import { fillDeferredPlans } from "../rdd/deferred-plan.js";
import { Caches } from "./caches.js";
import { CommandQueue } from "./command-queue.js";
import { withConnectorDefaults } from "./connector-tables.js";
import { Expansion } from "./expand.js";
import { HeaderCheck } from "./header-check.js";
import { type CatalogReader, Listings } from "./listings.js";
import { DEFAULT_DATABASE } from "./metadata.js";
import { nodesOf } from "./plan-walk.js";
import { rowsPlan } from "./plans.js";
import { runStatement } from "./run-statement.js";
import { applySetting } from "./set-statement.js";
import type { CatalogState, Runner } from "./state.js";
import { readsStream } from "./streaming-views.js";
import { CatalogStore } from "./store.js";
import { bindNames, putTemporaryView } from "./views.js";
import { Warehouse } from "./warehouse.js";

export interface CatalogHost extends Pick<CatalogState, "udfNames" | "warn"> {
  home: string;
  /** The session's own settings, which SET changes. */
  conf: Conf;
  runner(conf: Conf): Runner;
  keepCaches(ids: number[]): Promise<void>;
}

/** Set while the jobs of an RDD's toDF() run. A statement may be waiting for them, so they must not wait for it. */
const fillingBlank = new AsyncLocalStorage<true>();

export class SessionCatalog {
  readonly caches: Caches;
  private readonly state: CatalogState;
  private readonly queue = new CommandQueue();
  private readonly initialConf: Conf;

  constructor(private readonly host: CatalogHost) {
    this.initialConf = { ...host.conf };
    this.caches = new Caches(host.keepCaches);
    this.state = {
      names: { database: DEFAULT_DATABASE, views: new Map() },
      bindings: new WeakMap(),
      store: new CatalogStore(join(host.home, "catalog")),
      warehouse: new Warehouse(join(host.home, "warehouse"), host.conf, host.warn),
      caches: this.caches,
      headers: new HeaderCheck(host.warn),
      udfNames: host.udfNames,
      fillBlank: (plan) => fillingBlank.run(true, () => fillDeferredPlans(plan)),
      warn: host.warn,
    };
  }

  bind(plan: LogicalPlan): void {
    if (this.queue.isIdle) bindNames(plan, this.state);
    else void this.queue.enqueue(() => bindNames(plan, this.state));
  }

  isStreaming(plan: LogicalPlan): boolean {
    return readsStream(plan, this.state);
  }

  createView(name: string, plan: LogicalPlan, replace: boolean): void {
    const create = (): void => putTemporaryView({ kind: "temporary", name, plan }, replace, this.state);
    if (this.queue.isIdle) create();
    else this.queue.submit(create);
  }

  submit(statement: Statement): Submitted {
    const { state } = this;
    const name: string[] = [];
    let work: () => Promise<LogicalPlan | void>;
    if (statement.kind === "set" || statement.kind === "reset") {
      // At once, like spark.conf.set. The statements that are waiting keep the settings that they were issued with.
      const result = this.runSetting(statement);
      work = async () => result;
    } else {
      const runner = this.host.runner({ ...this.host.conf });
      work = () => runStatement(statement as Exclude<Statement, SettingStatement>, state, runner);
    }
    const ticket = this.queue.submit(
      async () => state.bindings.set(name, { result: (await work()) ?? rowsPlan([], []) }),
      (error) => state.bindings.set(name, { error }),
    );
    return { plan: newPlan({ kind: "table", name }), wait: ticket.wait };
  }

  /** Waits for the statements so far, and throws the error of one that nobody awaited. */
  async settle(): Promise<void> {
    if (!fillingBlank.getStore()) await this.queue.drain();
  }

  async read<T>(question: (catalog: CatalogReader) => T | Promise<T>): Promise<T> {
    const listings = new Listings(this.state, this.host.runner({ ...this.host.conf }));
    let answer: T | undefined;
    await this.queue.submit(async () => (answer = await question(listings))).wait();
    return answer as T;
  }

  /** The plan as the driver needs it. Caches in it whose tables have changed are emptied first. */
  async resolve(plan: LogicalPlan): Promise<LogicalPlan> {
    const expansion = new Expansion(this.state);
    const expanded = await expansion.run(plan, this.state.names);
    const cached = nodesOf(expanded).filter(({ id }) => this.caches.has(id));
    await this.caches.refresh(cached.map((node) => [node.id, expansion.signatureOf(node)]));
    return withConnectorDefaults(expanded, this.host.conf);
  }

  private runSetting(statement: SettingStatement): LogicalPlan | undefined {
    const { conf } = this.host;
    const { key } = statement;
    applySetting(statement, conf, this.initialConf);
    if (statement.kind === "reset") return undefined;
    const { ansi, zone } = settingsFrom(conf).mode;
    const known = new Map(
      Object.entries({
        "spark.sql.ansi.enabled": String(ansi),
        "spark.sql.session.timeZone": zone,
        ...withoutSecrets(conf),
      }),
    );
    const rows = (key === undefined ? Object.keys(conf).sort() : [key]).map((each) => [
      each,
      known.get(each) ?? "<undefined>",
    ]);
    return rowsPlan("key STRING NOT NULL, value STRING NOT NULL", rows);
  }
}
