// A session on Spark: values both ways, views, the catalog, caches, settings, streams, errors and refusals.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { arrayToVector, col, expr, lit, max, MinisparkError, SparkError, udf, vader, vectorToArray } from "minispark";
import { Vector } from "minispark/ml";
import { describe, expect, test } from "vitest";
import { succeed } from "../../support/command.js";
import { folderWith } from "../../support/files.js";
import { onSparkConnect, printed, sparkUrl, withSettings } from "../../support/session.js";

const spark = await onSparkConnect();
const ids = async (frame) => (await frame.collect()).map(({ id }) => id).sort();

test("every type goes to Spark and comes back, as rows and as literals", async () => {
  const row = {
    flag: true,
    tiny: -7,
    big: 2n ** 62n + 1n,
    single: 1.5,
    money: "12345678901234567890.12",
    text: "é\0好",
    bytes: new Uint8Array([0, 255]),
    day: new Date("1500-03-01"),
    time: new Date("2024-01-31T10:30:15.123Z"),
    list: [[1, null], [], null],
    pairs: new Map([["a", { x: 0.25 }]]),
    features: Vector.sparse(4, [1], [2.5]),
    nothing: null,
  };
  const schema = `flag BOOLEAN, tiny TINYINT, big BIGINT, single FLOAT, money DECIMAL(25,2), text STRING, bytes BINARY, day DATE,
    time TIMESTAMP, list ARRAY<ARRAY<INT>>, pairs MAP<STRING, STRUCT<x: DOUBLE>>, features VECTOR, nothing VOID`;
  const nulls = Object.fromEntries(Object.keys(row).map((name) => [name, null]));
  const frame = spark.createDataFrame([row, nulls], schema);
  expect(await frame.collect()).toEqual([row, nulls]);
  expect(
    await frame
      .select(col("features").getItem(1).as("one"), vectorToArray(arrayToVector(vectorToArray("features"))).as("all"))
      .collect(),
  ).toEqual([
    { one: 2.5, all: [0, 2.5, 0, 0] },
    { one: null, all: null },
  ]);
  expect(await frame.selectExpr("vector_to_array(features)[int(1.0)] AS one").first()).toEqual({ one: 2.5 });
  const plain = Object.fromEntries(Object.entries(row).filter(([name]) => name !== "features"));
  expect(
    await spark
      .range(1)
      .select(Object.entries(plain).map(([name, value]) => lit(value).as(name)))
      .collect(),
  ).toEqual([plain]);
});

test("a type that we lack comes as a string, and all of Spark's SQL is there", async () => {
  const sql = "SELECT INTERVAL 3 DAYS AS span, transform(array(1, 2), x -> x * ?) AS doubled";
  expect(await spark.sql(sql, [2]).collect()).toEqual([{ span: "INTERVAL '3' DAY", doubled: [2, 4] }]);
});

test("a long chain of operators is sent, and one that is too deep is refused", async () => {
  const chain = (length) =>
    Array.from({ length }).reduce((frame) => frame.withColumn("id", col("id").plus(1)), spark.range(1));
  expect(await ids(chain(80))).toEqual([80]);
  await expect(chain(520).count()).rejects.toThrow("too deep for Spark Connect");
});

test("a DataFrame keeps what a view and the database meant when it was made", async () => {
  const parts = [1, 2].flatMap((n) => {
    spark.range(n, n + 1).createOrReplaceTempView("changing");
    return [spark.sql("SELECT id FROM changing"), spark.table("changing").select("changing.id")];
  });
  await spark.sql("CREATE OR REPLACE TEMP VIEW changing AS SELECT 3L AS id");
  parts.push(spark.table("changing"));
  expect(await spark.catalog.dropTempView("changing")).toBe(true);
  expect(await ids(parts.reduce((a, b) => a.union(b)))).toEqual([1, 1, 2, 2, 3]);
  expect(await spark.catalog.listTables()).not.toContainEqual(expect.objectContaining({ isTemporary: true }));
});

test("tables are made, filled, listed and cached in Spark's catalog", async () => {
  const { catalog } = spark;
  spark.sql("CREATE DATABASE session_shop");
  await catalog.setCurrentDatabase("session_shop");
  try {
    await spark.range(2).withColumn("brand", lit("Acme")).write.partitionBy("brand").saveAsTable("reviews");
    const reviews = spark.table("reviews");
    expect(await ids(reviews)).toEqual([0, 1]);
    await spark.createDataFrame([[2, "Bolt"]], "id BIGINT, brand STRING").write.insertInto("reviews");
    expect(await catalog.listTables()).toEqual([
      { name: "reviews", database: "session_shop", description: null, tableType: "MANAGED", isTemporary: false },
    ]);
    expect(
      (await catalog.listColumns("reviews")).map(({ name, dataType, isPartition }) => [name, dataType, isPartition]),
    ).toEqual([
      ["id", "bigint", false],
      ["brand", "string", true],
    ]);
    await catalog.cacheTable("reviews");
    expect([
      await catalog.isCached("reviews"),
      await catalog.tableExists("absent"),
      await catalog.currentDatabase(),
    ]).toEqual([true, false, "session_shop"]);
    await spark.sql("USE default");
    expect(await ids(reviews)).toEqual([0, 1, 2]);
    expect(await catalog.databaseExists("session_shop")).toBe(true);
  } finally {
    await spark.sql("DROP DATABASE session_shop CASCADE");
  }
});

test("a cache serves the queries on a view of it, until it is freed", async () => {
  const frame = spark.range(4242);
  frame.createOrReplaceTempView("kept");
  frame.cache();
  const isCached = async () =>
    (await printed(() => spark.sql("SELECT max(id) FROM kept").explain())).includes("InMemoryRelation");
  expect([await isCached(), frame.storageLevel]).toEqual([true, "MEMORY_AND_DISK"]);
  await frame.unpersist();
  expect([await isCached(), frame.storageLevel]).toEqual([false, "NONE"]);
});

test("settings reach Spark, and one that it has fixed is reported", async () => {
  const hour = async () => (await spark.sql("SELECT hour(timestamp_seconds(0)) AS hour").first()).hour;
  expect(await withSettings(spark, { "spark.sql.session.timeZone": "Asia/Tokyo" }, hour)).toBe(9);
  expect(await hour()).toBe(0);
  spark.sql("SET TIME ZONE '+02:00'");
  expect([await hour(), spark.conf.get("spark.sql.session.timeZone")]).toEqual([2, "+02:00"]);
  await spark.sql("RESET spark.sql.session.timeZone");
  expect(await printed(() => withSettings(spark, { "spark.executor.memory": "9g" }, hour), "error")).toContain(
    "spark.executor.memory has no effect",
  );
  await withSettings(spark, { "spark.driver.maxResultSize": "1k" }, () =>
    expect(spark.range(1000).collect()).rejects.toThrow("toLocalIterator"),
  );
});

test("an error has Spark's class, state and message, and a statement's is thrown by the next action", async () => {
  const error = await spark
    .range(3)
    .select(expr("1 / (id - 1)"))
    .collect()
    .catch((error) => error);
  expect([error instanceof SparkError, error instanceof MinisparkError]).toEqual([true, true]);
  expect(error).toMatchObject({
    errorClass: "DIVIDE_BY_ZERO",
    sqlState: "22012",
    message: expect.stringContaining("Division by zero"),
  });
  spark.sql("DROP TABLE never_made");
  await expect(spark.range(1).count()).rejects.toMatchObject({ errorClass: "TABLE_OR_VIEW_NOT_FOUND" });
});

describe("what needs JavaScript is refused before any work, with the alternative", () => {
  const absent = spark.read.csv("absent.csv");
  test.each([
    ["DataFrame.rdd", () => absent.rdd],
    ["sparkContext.parallelize()", () => spark.sparkContext.parallelize([1])],
    ["sparkContext.textFile()", () => spark.sparkContext.textFile("a.txt")],
    ["sparkContext.broadcast()", () => spark.sparkContext.broadcast(1)],
    ["The UDF shout", () => spark.udf.register("shout", (text) => text)],
    ["The UDF udf", () => absent.select(udf((text) => text)("text")).count()],
    ["The function vader", () => absent.select(vader("text")).count()],
    ["The function vector_to_array in spark.sql()", () => spark.sql("SELECT vector_to_array(v) FROM t")],
    ["The function vader", () => spark.sql("SELECT vader('good')")],
    [
      "foreachBatch",
      () =>
        spark.readStream
          .format("rate")
          .load()
          .writeStream.foreachBatch(() => {})
          .start(),
    ],
  ])("%s", (call, misuse) =>
    expect(async () => misuse()).rejects.toThrow(
      new RegExp(`^${call.replace(/[.()]/g, "\\$&")} cannot run on Spark, .*\\. (Use|Score|Write) `),
    ),
  );
});

describe("streams", () => {
  test("a query starts, reports its batches, and stops", async () => {
    const folder = folderWith({ "a.csv": 'brand,text\nAcme,"two\nlines"\nBolt,fine\n' });
    spark.readStream
      .csv(folder, { header: true })
      .observe("seen", max("brand").as("last"))
      .createOrReplaceTempView("arriving");
    const counts = spark.sql("SELECT brand, count(*) AS n FROM arriving GROUP BY brand");
    await expect(counts.count()).rejects.toThrow("reads a stream");
    const query = await counts.writeStream.format("memory").queryName("counts").outputMode("complete").start();
    await query.processAllAvailable();
    writeFileSync(join(folder, "b.csv"), "brand,text\nAcme,more\n");
    await expect.poll(() => query.lastProgress.batchId, { timeout: 60_000 }).toBe(1);
    expect(await spark.table("counts").orderBy("brand").collect()).toEqual([
      { brand: "Acme", n: 2 },
      { brand: "Bolt", n: 1 },
    ]);
    expect([query.recentProgress.map(({ numInputRows }) => numInputRows), spark.streams.active]).toEqual([
      [2, 1],
      [query],
    ]);
    expect(query.lastProgress.observedMetrics).toEqual({ seen: { last: "Acme" } });
    await query.stop();
    expect([query.isActive, query.exception()]).toEqual([false, null]);
  });

  test("a query over what is there ends by itself, and a failure is Spark's", async () => {
    const [input, out] = [folderWith({ "a.json": '{"id": 1}\n{"id": 2}\n' }), folderWith()];
    const run = async (value, name) => {
      const rows = spark.readStream.schema("id INT").json(input).selectExpr(`${value} AS id`);
      const writer = rows.writeStream
        .option("checkpointLocation", join(out, `${name}-checkpoint`))
        .trigger({ availableNow: true });
      return (await writer.start(join(out, name))).awaitTermination();
    };
    await run("id * 2", "good");
    expect(await ids(spark.read.parquet(join(out, "good")))).toEqual([2, 4]);
    await expect(run("1 / (id - 1)", "bad")).rejects.toThrow("DIVIDE_BY_ZERO");
  });
});

test("the command line takes the address as its master", async () => {
  const { stdout } = await succeed([
    "sql",
    "--master",
    sparkUrl(),
    "--format",
    "json",
    "-e",
    "SELECT version() LIKE '4.%' AS real",
  ]);
  expect(stdout).toBe('{"real":true}\n');
});
