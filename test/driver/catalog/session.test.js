// Temporary views, the order of statements, caches and streamed rows.
import { writeFileSync } from "node:fs";
import { col } from "minispark";
import { describe, expect, test } from "vitest";
import { fileWith } from "../../support/files.js";
import { sharedSession } from "../../support/session.js";

const spark = await sharedSession();
const valuesOf = async (frame) => (await frame.collect()).map((row) => Object.values(row)[0]);
const values = (sql, parameters) => valuesOf(spark.sql(sql, parameters));

/** The events of the jobs that `work` runs. */
async function eventsOf(work) {
  const events = [];
  const { listeners } = spark.range(1).context.backend;
  const listener = (event) => events.push(event);
  listeners.add(listener);
  await work().finally(() => listeners.delete(listener));
  return events;
}

describe("temporary views", () => {
  test("a DataFrame keeps the meaning that its names had", async () => {
    spark.range(2).createOrReplaceTempView("n");
    const next = spark.sql("SELECT id + 10 AS id FROM n");
    next.createOrReplaceTempView("n");
    expect(await valuesOf(next)).toEqual([10, 11]);
    expect(await values("SELECT n.id FROM N")).toEqual([10, 11]);
    spark.sql("CREATE OR REPLACE TEMP VIEW n AS SELECT id * 2 AS id FROM n");
    expect(await values("SELECT (SELECT max(id) FROM n)")).toEqual([22]);
  });

  test("a view made in SQL follows the view under it, as in Spark, and a circle does not loop", async () => {
    spark.sql("CREATE TEMP VIEW a AS SELECT 1 AS x");
    spark.sql("CREATE TEMP VIEW b (y) AS SELECT x FROM a");
    spark.sql("CREATE OR REPLACE TEMP VIEW a AS SELECT 2 AS x");
    expect(await values("SELECT y FROM b")).toEqual([2]);
    spark.sql("CREATE OR REPLACE TEMP VIEW a AS SELECT y + 1 AS x FROM b");
    expect(await values("SELECT x FROM a UNION ALL SELECT y FROM b")).toEqual([3, 3]);
    expect([await spark.catalog.dropTempView("a"), await spark.catalog.dropTempView("a")]).toEqual([true, false]);
    await expect(values("SELECT * FROM b")).rejects.toThrow("a, which has been dropped");
  });

  test("a name is taken once, and a misspelt one is suggested", async () => {
    spark.range(1).createTempView("reviews");
    expect(() => spark.range(1).createTempView("Reviews")).toThrow("already exists");
    await expect(spark.table("reviws").count()).rejects.toThrow('Did you mean "reviews"?');
  });

  test("parameters stay values", async () => {
    expect(await values("SELECT :text", { text: "'; DROP TABLE t; --" })).toEqual(["'; DROP TABLE t; --"]);
    expect(await values("SELECT ? + ?", [1, 2])).toEqual([3]);
  });
});

describe("statements", () => {
  test("they run at once, once each and in order, awaited or not", async () => {
    spark.sql("CREATE TABLE once (x INT)");
    const inserted = spark.sql("INSERT INTO once VALUES (1)");
    spark.sql("INSERT INTO once SELECT x + 1 FROM once");
    expect(await values("SELECT x FROM once")).toEqual([1, 2]);
    expect(await (await inserted).collect()).toEqual([]);
    await inserted;
    expect(await spark.table("once").count()).toBe(2);
  });

  test("one may read an RDD whose columns take a job to find", async () => {
    const frame = spark.createDataFrame(spark.sparkContext.parallelize([{ x: 1 }, { x: 2 }]));
    frame.createOrReplaceTempView("from_rdd");
    const counted = frame.count();
    spark.sql("CREATE TABLE copied AS TABLE from_rdd");
    expect([await values("TABLE copied"), await counted]).toEqual([[1, 2], 2]);
  });

  test("awaiting a query runs nothing", async () => {
    const frame = await spark.sql("SELECT * FROM missing");
    expect(frame.then).toBeUndefined();
    await expect(frame.count()).rejects.toThrow("There is no table or view missing");
  });

  test("an awaited failure is thrown there and nowhere else", async () => {
    await expect(spark.sql("USE nowhere")).rejects.toThrow("There is no database nowhere");
    expect(await values("SELECT 1")).toEqual([1]);
  });

  test("a failure that nobody awaits stops the statements after it, and the next action throws it", async () => {
    await spark.sql("CREATE TABLE precious (x INT)");
    spark.sql("USE nowhere");
    spark.sql("DROP TABLE precious");
    await expect(spark.range(1).count()).rejects.toThrow("There is no database nowhere");
    expect(await spark.catalog.tableExists("precious")).toBe(true);
  });

  test("SET holds at once, but not for the statements before it", async () => {
    spark.sql("CREATE TABLE zoned AS SELECT CAST(CAST(0 AS TIMESTAMP) AS STRING) AS text");
    const echo = spark.sql("SET spark.sql.session.timeZone = Asia/Tokyo");
    expect(spark.conf.get("spark.sql.session.timeZone")).toBe("Asia/Tokyo");
    expect(await echo.collect()).toEqual([{ key: "spark.sql.session.timeZone", value: "Asia/Tokyo" }]);
    expect(await values("SELECT text FROM zoned")).toEqual(["1970-01-01 00:00:00"]);
    await spark.sql("RESET spark.sql.session.timeZone");
    expect(spark.conf.get("spark.sql.session.timeZone")).toBeUndefined();
    expect(() => spark.sql("SET spark.sql.ansi.enabled=maybe")).toThrow("true or false");
  });

  test.each([
    ["ALTER TABLE t RENAME TO u", "ALTER is not supported"],
    ["CREATE TABLE t (a INT) STORED AS ORC", "STORED AS ORC is not supported"],
    ["CREATE TABLE t (a INT) CLUSTERED BY (a) INTO 4 BUCKETS", "CLUSTERED BY is not supported"],
    ["CREATE EXTERNAL TABLE t (a INT)", "LOCATION"],
    ["CREATE TABLE t (a INT)\n  USING parquet USING csv", "line 2, column 17"],
    ["WITH q AS (SELECT 1) INSERT INTO t TABLE q", "WITH before INSERT is not supported"],
    ["SELECT 1; SELECT 2", "the end of the statement"],
  ])("%j is refused by name", (sql, message) => expect(() => spark.sql(sql)).toThrow(message));
});

test("a session outlasts more calls than HTTP/2 allows resets", async () => {
  for (let round = 0; round < 15; round++) {
    const answers = await Promise.all(Array.from({ length: 100 }, () => spark.range(1).columns()));
    expect(answers.flat()).toEqual(Array(100).fill("id"));
  }
});

describe("caches", () => {
  test("a cached table is read from the cache until it is refreshed or uncached", async () => {
    const file = fileWith("rows.csv", "1\n");
    await spark.sql(`CREATE TABLE outside (x INT) USING csv LOCATION '${file}'`);
    await spark.sql("CACHE TABLE outside");
    writeFileSync(file, "22\n");
    expect([await spark.catalog.isCached("outside"), await values("SELECT x FROM outside")]).toEqual([true, [1]]);
    await spark.catalog.refreshTable("outside");
    expect(await values("SELECT x FROM outside")).toEqual([22]);
    writeFileSync(file, "333\n");
    await spark.sql("UNCACHE TABLE outside");
    expect([await spark.catalog.isCached("outside"), await values("SELECT x FROM outside")]).toEqual([false, [333]]);
  });

  test("a DataFrame and its view share one cache", async () => {
    const file = fileWith("rows.csv", "x\n1\n");
    const frame = spark.read.csv(file).cache();
    frame.createOrReplaceTempView("shared");
    await frame.count();
    writeFileSync(file, "x\n22\n");
    expect([await values("SELECT x FROM shared"), await valuesOf(frame)]).toEqual([[1], [1]]);
  });

  test("a write empties every cache that stands on the table", async () => {
    await spark.sql("CREATE TABLE base AS SELECT 1 AS x");
    await spark.sql("CACHE TABLE base");
    await spark.sql("CACHE TABLE total AS SELECT sum(x) AS x FROM base");
    const doubled = spark.table("base").select(col("x").multiply(2)).cache();
    expect(await valuesOf(doubled)).toEqual([2]);
    await spark.sql("INSERT INTO base VALUES (5)");
    expect([await values("TABLE total"), await valuesOf(doubled)]).toEqual([[6], [2, 10]]);
    await spark.sql("TRUNCATE TABLE base");
    expect([await values("TABLE base"), await values("TABLE total")]).toEqual([[], [null]]);
  });
});

describe("streamed rows", () => {
  test("they come in order, and a shuffle runs once", async () => {
    const seen = [];
    const events = await eventsOf(async () => {
      for await (const { id } of spark.range(0, 100, 1, 3).repartition(7).toLocalIterator()) seen.push(id);
    });
    expect(seen).toEqual(await valuesOf(spark.range(0, 100, 1, 3).repartition(7)));
    expect(events.filter(({ kind }) => kind === "taskEnd")).toHaveLength(3 + 7);
  });

  test("leaving the loop ends a job that could never be finished", async () => {
    for await (const { id } of spark.range(0, 4e9, 1, 4000).toLocalIterator()) if (id === 5) break;
    expect(await spark.range(3).count()).toBe(3);
  });

  test("interruptAll fails the running action and spares the session", async () => {
    const { listeners } = spark.range(1).context.backend;
    const interrupt = () => spark.interruptAll();
    listeners.add(interrupt);
    await expect(values("SELECT sum(id % 7) FROM range(1000000000000)")).rejects.toThrow("cancelled");
    listeners.delete(interrupt);
    expect(await spark.range(3).count()).toBe(3);
  });
});
