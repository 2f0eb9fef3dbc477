// minispark, Spark and DuckDB behind one interface, so that a query is written once for the three.
import type { SparkSession } from "minispark";
import { type Answer, answerOf } from "../harness/answers.js";
import { type DuckDb, duckString } from "../harness/duckdb.js";
import type { Worker } from "../harness/measure.js";
import type { PySpark } from "../harness/pyspark.js";
import { COLUMNS, type DataFile, pathsOf, read } from "../harness/reviews.js";
import type { Run } from "../harness/run.js";

export type EngineName = "minispark" | "Spark" | "DuckDB";

export interface Engine {
  name: EngineName;
  worker: Worker;
  /** Names a file, and reads none of its rows. */
  view(name: string, file: DataFile): Promise<unknown>;
  /** Makes a table in memory, and fills it. */
  cache(name: string, select: string): Promise<unknown>;
  query(sql: string): Promise<Answer>;
}

export function minisparkEngine(run: Run, spark: SparkSession): Engine {
  return {
    name: "minispark",
    worker: run,
    view: async (name, file) => read(spark, file).createOrReplaceTempView(name),
    cache(name, select) {
      const rows = spark.sql(select).cache();
      rows.createOrReplaceTempView(name);
      return rows.count();
    },
    query: (sql) => answerOf(spark.sql(sql)),
  };
}

export function sparkEngine(run: Run, python: PySpark): Engine {
  return {
    name: "Spark",
    worker: python,
    view: (name, file) => python.ask("view", { name, file }),
    async cache(name, select) {
      if (!(await python.ask<boolean>("cache", { name, select })))
        run.warn(
          "Spark's cache does not fit its memory, which is unfair to it; raise --spark-memory, or lower --rows.",
        );
    },
    query: (sql) => python.ask("query", { sql }),
  };
}

function duckSource(file: DataFile): string {
  const paths = `[${pathsOf(file).map(duckString).join(", ")}]`;
  const types = Object.entries(COLUMNS).map(([name, type]) => `${name}: '${type}'`);
  const columns = `columns = {${types.join(", ")}}`;
  switch (file.format) {
    case "csv":
      return `read_csv(${paths}, ${columns}, auto_detect = false, header = true, delim = ',', quote = '"', escape = '"')`;
    case "json":
      return `read_json(${paths}, ${columns}, format = 'newline_delimited')`;
    case "parquet":
      return `read_parquet(${paths})`;
  }
}

export function duckDbEngine(duckDb: DuckDb): Engine {
  return {
    name: "DuckDB",
    worker: duckDb,
    view: (name, file) => duckDb.query(`CREATE OR REPLACE VIEW ${name} AS FROM ${duckSource(file)}`),
    cache: (name, select) => duckDb.query(`CREATE TABLE ${name} AS ${select}`),
    query: (sql) => duckDb.query(sql),
  };
}
