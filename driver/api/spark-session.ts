// SparkSession: the way into the API.
import { fail } from "../../engine/errors.js";
import { type Conf, settingsFrom } from "../../engine/settings.js";
import { useSettings } from "../../engine/stores/access.js";
import { resolvePath } from "../../engine/stores/paths.js";
import { type Field, field } from "../../engine/types/data-type.js";
import { parseSchema } from "../../engine/types/ddl.js";
import type { Backend } from "../backend/backend.js";
import { findCluster, sparkMaster, submission } from "../backend/find-cluster.js";
import { Catalog } from "../catalog/catalog.js";
import { type SqlResult, sqlResult } from "../catalog/sql-result.js";
import { RDD, SparkContext, UdfRegistration } from "../rdd/index.js";
import { StreamingQueryManager } from "../streaming/api/manager.js";
import { DataStreamReader } from "../streaming/api/reader.js";
import { type ColumnOrLiteral, valueExpression } from "./column.js";
import { newPlan, type SessionContext, wholeNumber } from "./context.js";
import { DataFrame } from "./data-frame.js";
import { DataFrameReader } from "./reader.js";
import { batchOf, inferType } from "../../engine/script/js-values.js";

type Setting = string | number | boolean;

let active: Promise<SparkSession> | undefined;

/** The settings of a session. A change holds from the next action on. */
export class RuntimeConfig {
  /** @internal */
  constructor(private readonly conf: Conf) {}

  get(key: string): string | undefined;
  get(key: string, fallback: string): string;
  get(key: string, fallback?: string): string | undefined {
    return Object.hasOwn(this.conf, key) ? this.conf[key] : fallback;
  }

  set(key: string, value: Setting): void {
    settingsFrom({ ...this.conf, [key]: String(value) });
    this.conf[key] = String(value);
  }

  unset(key: string): void {
    delete this.conf[key];
  }
}

export interface FolderOptions {
  /** Whether earlier output at the path may be replaced. */
  overwrite?: boolean;
  /** The names that the output consists of. A folder that holds any other is never replaced. */
  entries: readonly string[];
  /** On Spark, says that only this process writes in the folder, so that the cluster need not see it. */
  clientOnly?: boolean;
}

/**
 * A connection to a cluster.
 *
 * @example
 * const spark = await SparkSession.builder().appName("reviews").getOrCreate();
 * await spark.read.csv("reviews.csv").show();
 * await spark.stop();
 */
export class SparkSession {
  readonly conf: RuntimeConfig;
  readonly catalog: Catalog;
  /** The way into RDDs, broadcasts and accumulators. */
  readonly sparkContext: SparkContext;
  /** Makes JavaScript functions callable from SQL. */
  readonly udf: UdfRegistration;
  /** The streaming queries that this session has started. */
  readonly streams: StreamingQueryManager;
  /** Whether the session runs on Apache Spark, through Spark Connect. RDDs and UDFs are then refused. */
  readonly isRemote: boolean;

  /** @internal */
  constructor(private readonly context: SessionContext) {
    this.conf = new RuntimeConfig(context.conf);
    this.catalog = new Catalog(context.backend);
    this.sparkContext = new SparkContext(context);
    this.udf = new UdfRegistration(context);
    this.streams = context.streams;
    this.isRemote = sparkMaster(context.conf) !== undefined;
  }

  static builder(): SparkSessionBuilder {
    return new SparkSessionBuilder();
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.context);
  }

  get readStream(): DataStreamReader {
    return new DataStreamReader(this.context);
  }

  /**
   * Runs one SQL statement. A query is lazy, like any DataFrame. Any other statement starts at once, after
   * those before it, and later actions wait for it. `parameters` are the values of `?` or `:name` markers.
   *
   * @example
   * await spark.sql("CREATE DATABASE IF NOT EXISTS shop");
   * await spark.sql("SELECT * FROM shop.reviews WHERE stars >= :least", { least: 4 }).show();
   */
  sql(text: string, parameters: readonly ColumnOrLiteral[] | Record<string, ColumnOrLiteral> = []): SqlResult {
    const { context } = this;
    if (typeof text !== "string") fail("spark.sql takes the text of a statement. Pass a string.");
    const values = Array.isArray(parameters)
      ? parameters.map(valueExpression)
      : Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, valueExpression(value)]));
    const { plan, wait } = context.backend.sql(text, values);
    return sqlResult(context, plan, wait);
  }

  /** A table or view, as `name` or `database.name`. */
  table(name: string): DataFrame {
    return this.read.table(name);
  }

  /** One bigint column, `id`, from `start` up to but not including `end`. With one argument, from 0 to that. */
  range(start: number, end?: number, step = 1, partitions?: number): DataFrame {
    const [from, to] = (end === undefined ? [0, start] : [start, end]).map((bound) =>
      wholeNumber(bound, -Infinity, "A bound of the range"),
    );
    if (wholeNumber(step, -Infinity, "The step") === 0) fail("The step is 0. Pass a step that moves towards the end.");
    if (partitions !== undefined) wholeNumber(partitions, 1, "The number of partitions");
    return new DataFrame(this.context, newPlan({ kind: "range", start: from, end: to, step, partitions }));
  }

  /**
   * A DataFrame of rows that are objects or arrays, or of an RDD. The schema is DDL, fields, or just the names of the columns.
   *
   * @example
   * spark.createDataFrame([{ brand: "Acme", stars: 5 }]);
   * spark.createDataFrame([["Acme", 5]], "brand STRING, stars INT");
   */
  createDataFrame<T>(
    rows: readonly object[] | RDD<T>,
    schema?: string | readonly Field[] | readonly string[],
  ): DataFrame {
    if (rows instanceof RDD) return rows.toDF(schema);
    const fields =
      typeof schema === "string"
        ? parseSchema(schema)
        : (schema ?? namesOf(rows)).map((column, i) =>
            typeof column === "string"
              ? field(
                  column,
                  inferType(
                    rows.map((row) => Reflect.get(row, Array.isArray(row) ? i : column)),
                    `"${column}"`,
                  ),
                )
              : column,
          );
    if (fields.length === 0) fail("There are no rows to take the columns from. Pass a schema.");
    return new DataFrame(this.context, newPlan({ kind: "local", schema: fields, batch: batchOf([...rows], fields) }));
  }

  /**
   * Builds a folder of several outputs so that it appears whole or not at all. `fill` writes into
   * a hidden folder, which takes the place of `path` once `fill` has succeeded.
   *
   * @example
   * await spark.writeFolder("out", { entries: ["scores", "model"] }, async (folder) => {
   *   await scores.write.parquet(`${folder}/scores`);
   *   await model.save(`${folder}/model`);
   * });
   */
  writeFolder<T>(
    path: string,
    { overwrite = false, entries, clientOnly }: FolderOptions,
    fill: (folder: string) => Promise<T>,
  ): Promise<T> {
    return this.context.backend.staged(
      { path: resolvePath(path), overwrite, replaces: [...entries] },
      fill,
      clientOnly,
    );
  }

  /** Cancels the jobs that the session is running. Their actions fail, and the session stays usable. */
  interruptAll(): void {
    this.context.backend.interrupt();
  }

  /**
   * Stops the session's streams, waits for its statements, frees what it has cached, and stops the cluster if that was
   * started for it. Then it throws the error of a statement that nobody awaited, if there is one.
   */
  async stop(): Promise<void> {
    if ((await active?.catch(() => undefined)) === this) active = undefined;
    await this.streams.stopAll();
    await this.context.backend.close();
  }
}

function namesOf(rows: readonly object[]): string[] {
  return [...new Set(rows.flatMap((row) => (Array.isArray(row) ? row.map((_, i) => `_${i + 1}`) : Object.keys(row))))];
}

async function openBackend(conf: Conf): Promise<Backend> {
  const master = sparkMaster(conf);
  if (master) return (await import("../spark/spark-backend.js")).SparkBackend.open(master, conf);
  const [cluster, { ClusterBackend }] = await Promise.all([findCluster(conf), import("../backend/cluster-backend.js")]);
  return new ClusterBackend(cluster, conf["spark.app.name"] ?? "minispark", conf);
}

async function createSession(conf: Conf): Promise<SparkSession> {
  settingsFrom(conf);
  useSettings(conf);
  const backend = await openBackend(conf);
  const context: SessionContext = {
    backend,
    conf,
    streams: new StreamingQueryManager(backend),
    frame: (relation) => new DataFrame(context, newPlan(relation)),
  };
  return new SparkSession(context);
}

/** As in Spark, what is set here outranks the flags of `minispark submit`; only `--name` outranks `appName`. */
export class SparkSessionBuilder {
  private readonly conf: Conf = {};

  appName(name: string): this {
    return this.config("spark.app.name", submission().conf["spark.app.name"] ?? name);
  }

  /**
   * `local[N]` or `local[*]`, for a temporary cluster of that many executors even when one is running;
   * or `sc://host:port`, for Apache Spark.
   */
  master(master: string): this {
    return this.config("spark.master", master);
  }

  /** Spark's name for `master` with a Spark Connect address. */
  remote(address: string): this {
    return this.master(address);
  }

  config(key: string, value: Setting): this {
    this.conf[key] = String(value);
    return this;
  }

  /** The session of this process, with these settings applied; a new one if there is none. */
  async getOrCreate(): Promise<SparkSession> {
    const pending = (active ??= createSession({ ...submission().conf, ...this.conf }));
    const session = await pending.catch((error: unknown) => {
      if (active === pending) active = undefined;
      throw error;
    });
    for (const [key, value] of Object.entries(this.conf)) session.conf.set(key, value);
    return session;
  }
}
