// The engines of one run of `peers`. Each starts when a row first needs it, and keeps its tables for the rows after.
import { totalmem } from "node:os";
import type { SparkSession } from "minispark";
import type { PipelineModel } from "minispark/ml";
import { type DuckDb, openDuckDb } from "../harness/duckdb.js";
import type { Worker } from "../harness/measure.js";
import { type PySpark, startPySpark } from "../harness/pyspark.js";
import { type DataFile, type Reviews, SCHEMA } from "../harness/reviews.js";
import { progress, type Run } from "../harness/run.js";
import { fitScorer } from "../work/scoring.js";
import { duckDbEngine, type Engine, minisparkEngine, sparkEngine } from "./engines.js";

/** A JVM grows into whatever heap it has. So work that caches little gets a modest one, which is fair to its memory. */
const MODEST_HEAP = "2g";
const AMPLE_HEAP = `${Math.max(2, Math.min(16, Math.round(totalmem() / 3 / 2 ** 30)))}g`;
/** More of the heap for caches: Spark's forest keeps 4 bytes for every row and word, which is 4 GB here. */
const SPARK_SETTINGS = { "spark.memory.fraction": "0.75" };

export interface ContestFlags {
  without?: string[];
  sparkMemory?: string;
  trendsInput?: string;
  input?: string[];
  from?: string[];
}

export class Contest {
  readonly heaps: { modest: string; ample: string };
  private spark: { python: PySpark; memory: string } | undefined;
  private duckDb: DuckDb | undefined;
  private model: PipelineModel | undefined;
  /** The names of the tables that each has cached. */
  private readonly tables = new WeakMap<Worker | SparkSession, Set<string>>();

  constructor(
    readonly run: Run,
    readonly reviews: Reviews,
    readonly flags: ContestFlags,
  ) {
    this.heaps = { modest: flags.sparkMemory ?? MODEST_HEAP, ample: flags.sparkMemory ?? AMPLE_HEAP };
    for (const peer of ["Spark", "DuckDB"])
      if (flags.without?.includes(peer.toLowerCase())) run.report.absent[peer] = "left out by --without";
  }

  /** Undefined when Spark is absent. */
  async python(memory = this.heaps.ample): Promise<PySpark | undefined> {
    if (this.run.report.absent.Spark) return undefined;
    if (this.spark?.memory === memory) return this.spark.python;
    await this.stopSpark();
    progress(`Starting Spark with ${memory}`);
    const python = await startPySpark(this.run, {
      name: "peer.py",
      memory,
      settings: SPARK_SETTINGS,
      given: { schema: SCHEMA },
    });
    this.spark = python && { python, memory };
    return python;
  }

  /** minispark, and then Spark if it is present. */
  async sparkLike(memory?: string): Promise<Engine[]> {
    const python = await this.python(memory);
    return [minisparkEngine(this.run, await this.run.session()), ...(python ? [sparkEngine(this.run, python)] : [])];
  }

  /** The same, and DuckDB if it is present. */
  async engines(): Promise<Engine[]> {
    if (!this.run.report.absent.DuckDB) this.duckDb ??= await openDuckDb(this.run);
    return [...(await this.sparkLike()), ...(this.duckDb ? [duckDbEngine(this.duckDb)] : [])];
  }

  /** Makes the table unless the engine has it. `select` gets the name of a view of `file`. */
  async cache(engine: Engine, name: string, file: DataFile, select: (view: string) => string): Promise<void> {
    const holder = engine.name === "minispark" ? await this.run.session() : engine.worker;
    const tables = this.tables.get(holder) ?? new Set();
    if (tables.has(name)) return;
    await engine.view(`${name}_source`, file);
    await engine.cache(name, select(`${name}_source`));
    this.tables.set(holder, tables.add(name));
  }

  /** Our model for the rows that score. */
  async scorer(): Promise<PipelineModel> {
    return (this.model ??= await fitScorer(this.run, this.reviews));
  }

  /** Stops every engine, which frees its memory. A later row starts them again. */
  async reset(): Promise<void> {
    this.duckDb?.close();
    this.duckDb = undefined;
    await Promise.all([this.stopSpark(), this.run.endSession()]);
  }

  private async stopSpark(): Promise<void> {
    const { spark } = this;
    this.spark = undefined;
    await spark?.python.close();
  }
}
