// Databases, managed and external tables, and persistent views. Expected rows and columns are Spark's.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { printed, sharedSession, withSettings } from "../../support/session.js";

const spark = await sharedSession();
const WAREHOUSE = join(process.env.MINISPARK_HOME, "warehouse");
const rows = async (sql) => (await spark.sql(sql).collect()).map(Object.values);

describe("managed tables", () => {
  test("partitions, column lists and casts", async () => {
    spark.sql("CREATE DATABASE Shop COMMENT 'hi'");
    spark.sql("CREATE TABLE shop.T (a INT COMMENT 'c', P STRING, b DATE) USING parquet PARTITIONED BY (p)");
    expect(await rows("SELECT * FROM shop.t")).toEqual([]);
    spark.sql("INSERT INTO shop.t VALUES (1.7, NULL, 5)");
    spark.sql("INSERT INTO shop.t (a) VALUES (3)");
    spark.sql("INSERT INTO shop.t PARTITION (p = '../z') VALUES (4, DATE '2020-01-02'), (5, NULL)");
    spark.sql("INSERT OVERWRITE shop.t PARTITION (p = '../z') SELECT a * 10, b FROM shop.t WHERE a = 4");
    expect(await rows("SELECT * FROM shop.t ORDER BY shop.t.a")).toEqual([
      [1, null, "5"],
      [3, null, null],
      [40, new Date("2020-01-02"), "../z"],
    ]);
    await spark.sql("TRUNCATE TABLE shop.t PARTITION (p = '../z')");
    expect(await rows("SHOW PARTITIONS shop.t")).toEqual([["P=5"], ["P=__HIVE_DEFAULT_PARTITION__"]]);
    expect(await rows("DESCRIBE shop.t")).toEqual([
      ["a", "int", "c"],
      ["b", "date", null],
      ["P", "string", null],
      ["# Partition Information", "", ""],
      ["# col_name", "data_type", "comment"],
      ["P", "string", null],
    ]);
    expect(await spark.sql("SHOW TABLES IN shop LIKE 't*|x'").collect()).toEqual([
      { namespace: "shop", tableName: "t", isTemporary: false },
    ]);
    await expect(spark.sql("DROP DATABASE shop")).rejects.toThrow("CASCADE");
    await spark.sql("DROP DATABASE shop CASCADE");
    expect([await rows("SHOW DATABASES"), existsSync(join(WAREHOUSE, "shop.db"))]).toEqual([[["default"]], false]);
  });

  test("a write that fails changes nothing", async () => {
    await spark.sql("CREATE TABLE small AS SELECT CAST(1 AS TINYINT) AS x");
    const before = readdirSync(join(WAREHOUSE, "default.db/small"));
    await expect(spark.sql("INSERT INTO small VALUES ('1')")).rejects.toThrow("cannot safely be stored");
    await expect(spark.sql("INSERT INTO small VALUES (1, 2)")).rejects.toThrow("2 columns for the 1");
    await expect(spark.sql("INSERT OVERWRITE small SELECT id FROM range(1000)")).rejects.toThrow(
      '128 does not fit the tinyint column "x"',
    );
    await withSettings(spark, { "spark.sql.ansi.enabled": false }, () =>
      expect(spark.sql("INSERT OVERWRITE small SELECT id FROM range(1000)")).rejects.toThrow("does not fit"),
    );
    expect([await rows("TABLE small"), readdirSync(join(WAREHOUSE, "default.db/small"))]).toEqual([[[1]], before]);
  });

  test("nested numbers are converted, and never wrap around", async () => {
    await spark.sql("CREATE TABLE lists (xs ARRAY<INT>)");
    const tooLarge = "INSERT INTO lists SELECT array(5000000000)";
    await expect(spark.sql(tooLarge)).rejects.toThrow("5000000000");
    await withSettings(spark, { "spark.sql.ansi.enabled": false }, async () => {
      await expect(spark.sql(tooLarge)).rejects.toThrow("could overflow");
      await spark.sql("INSERT INTO lists SELECT array(1Y)");
    });
    expect(await rows("TABLE lists")).toEqual([[[1]]]);
  });

  test("saveAsTable in every mode, and insertInto", async () => {
    const frame = spark.createDataFrame([{ "a.b": 1, tags: [{ "x y": "z" }] }]);
    await frame.write.saveAsTable("saved");
    await expect(frame.write.saveAsTable("saved")).rejects.toThrow("already exists");
    await spark.range(9).write.mode("ignore").saveAsTable("saved");
    await frame.select("tags", "`a.b`").write.mode("append").saveAsTable("saved");
    await frame.toDF("other", "names").write.insertInto("saved");
    expect(await spark.read.table("saved").collect()).toEqual(Array(3).fill({ "a.b": 1, tags: [{ "x y": "z" }] }));
    await spark
      .sql("SELECT count(*) AS n, 'k' AS p FROM saved")
      .write.mode("overwrite")
      .partitionBy("p")
      .saveAsTable("saved");
    expect(await rows("TABLE saved")).toEqual([[3, "k"]]);
    expect((await spark.catalog.listColumns("saved")).map(({ isPartition }) => isPartition)).toEqual([false, true]);
    expect(readdirSync(join(WAREHOUSE, "default.db/saved"))).toHaveLength(1);
  });

  test("a CSV table never takes its first row for a header", async () => {
    await spark.sql("CREATE TABLE words USING csv AS VALUES ('name;x'), ('1;2'), ('3;4')");
    expect(await rows("TABLE words")).toEqual([["name;x"], ["1;2"], ["3;4"]]);
  });

  test.each(["`..`", "`../x`", "`a/b`", "`a b`", "``", "x".repeat(200)])("%s is no name", async (name) => {
    await expect(spark.sql(`CREATE TABLE ${name} AS SELECT 1 AS x`)).rejects.toThrow("cannot name");
    await expect(spark.sql(`CREATE DATABASE ${name}`)).rejects.toThrow("cannot name");
  });
});

describe("persistent views", () => {
  test("a view keeps its database and columns, and sees new rows", async () => {
    spark.sql("CREATE DATABASE v");
    spark.sql("USE v");
    spark.sql("CREATE TABLE t AS SELECT 1 AS x");
    spark.sql("CREATE VIEW seen (y) AS SELECT * FROM t");
    const madeThere = spark.table("t");
    spark.sql("USE default");
    spark.sql("CREATE TEMP VIEW t AS SELECT 99 AS x");
    spark.sql("CREATE OR REPLACE TABLE v.t AS SELECT 0 AS w, 2 AS x");
    expect([await spark.table("v.seen").collect(), await madeThere.collect()]).toEqual([[{ y: 2 }], [{ w: 0, x: 2 }]]);
    await expect(spark.sql("CREATE VIEW bad AS SELECT * FROM t")).rejects.toThrow("temporary view t");
    await expect(spark.sql("CREATE OR REPLACE VIEW v.seen AS TABLE v.seen")).rejects.toThrow("would read itself");
    await expect(spark.sql("INSERT INTO v.seen VALUES (1)")).rejects.toThrow("is a view");
    await expect(spark.sql("DROP VIEW v.t")).rejects.toThrow("DROP TABLE");
    expect((await spark.catalog.listTables("v")).map(({ tableType }) => tableType)).toEqual([
      "VIEW",
      "MANAGED",
      "TEMPORARY",
    ]);
  });
});

describe("external tables", () => {
  const hive = (name, columns, folder) => String.raw`
    CREATE EXTERNAL TABLE IF NOT EXISTS ${name} (${columns})
    COMMENT 'Amazon reviews'
    ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde'
    WITH SERDEPROPERTIES ("separatorChar" = ",", "quoteChar" = "\"", "escapeChar" = "\\")
    STORED AS TEXTFILE
    LOCATION '${folder}'
    TBLPROPERTIES ("skip.header.line.count" = "1");`;
  const files = {
    "a.csv": 'brand,reviews.text\nAcme,"said ""wow"", twice\nover"\n',
    "b.csv": 'brand,reviews.text\r\nBolt,"a 7\\" screen"\r\n',
  };

  test("Hive's DDL reads both kinds of quoting, and DROP leaves the files", async () => {
    const folder = folderWith(files);
    const warnings = await printed(async () => {
      await spark.sql(hive("reviews", "brand STRING, reviews_text STRING", folder));
      expect(await rows("TABLE reviews")).toEqual([
        ["Acme", 'said "wow", twice\nover'],
        ["Bolt", 'a 7" screen'],
      ]);
    }, "error");
    expect(warnings).toBe("");
    await expect(spark.sql("TRUNCATE TABLE reviews")).rejects.toThrow("is external");
    await expect(spark.sql("INSERT INTO reviews VALUES ('a', 'b')")).rejects.toThrow("escape character");
    await spark.sql("DROP TABLE reviews PURGE");
    expect(readdirSync(folder)).toEqual(["a.csv", "b.csv"]);
  });

  test("columns match by position, with a warning when the header disagrees", async () => {
    const warnings = await printed(async () => {
      await spark.sql(hive("swapped", "reviews_text STRING, brand STRING", folderWith(files)));
      expect(await rows("SELECT reviews_text FROM swapped")).toEqual([["Acme"], ["Bolt"]]);
    }, "error");
    expect(warnings).toContain('column 1 is "brand" in the file and "reviews_text" in the table');
  });

  test("ROW FORMAT DELIMITED has no quotes, and Hive's null and partition folders", async () => {
    const folder = folderWith({ "day=2024-01-02/000000_0": '1\t"a\n\\N\tb\n' });
    await spark.sql(String.raw`CREATE EXTERNAL TABLE plain (n INT, s STRING) PARTITIONED BY (day STRING)
      ROW FORMAT DELIMITED FIELDS TERMINATED BY '\t' LINES TERMINATED BY '\n' LOCATION '${folder}'`);
    await spark.sql("MSCK REPAIR TABLE plain");
    expect(await rows("TABLE plain")).toEqual([
      [1, '"a', "2024-01-02"],
      [null, "b", "2024-01-02"],
    ]);
  });

  test("an empty folder has no rows, and takes them; files that are not ours are never replaced", async () => {
    const folder = folderWith();
    await spark.sql(`CREATE TABLE open (x INT) USING json LOCATION '${folder}'`);
    expect(await rows("TABLE open")).toEqual([]);
    spark.sql("INSERT INTO open VALUES (1)");
    spark.sql("INSERT OVERWRITE open SELECT x + 1 FROM open");
    expect(await spark.read.json(folder).collect()).toEqual([{ x: 2 }]);
    await spark.sql(`CREATE TABLE theirs USING json OPTIONS (path '${folderWith({ "mine.json": '{"x":7}' })}')`);
    await expect(spark.sql("INSERT OVERWRITE theirs VALUES (1)")).rejects.toThrow("mine.json");
    expect(await rows("TABLE theirs")).toEqual([[7]]);
  });
});
