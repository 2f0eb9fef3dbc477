// Spark must read and write a file as our own cluster does.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { col, SparkSession, storage } from "minispark";
import { describe, expect, test } from "vitest";
import { fileWith, folderWith } from "../../support/files.js";
import { onSparkConnect, printed, withSettings } from "../../support/session.js";
import { answer } from "../../support/staff.js";

const REVIEWS = 'id,reviews.text,stars\n007,"Good,\nand ""cheap""",5\n8,C:\\ is é好,N/A\n9,,1\n';
const TYPES = [
  "int,long,huge,double,flag,day,time,plus,mixed,nothing",
  "1,3000000000,99999999999999999999,1.5,true,2024-01-31,2024-01-31 10:30:15.5,+1,1,",
  "-2,4,1,-2e3,FALSE,2023-12-01,2024-02-01,+2,x,",
  ",,,NaN,,,2024-02-01T00:00:00+02:00,,,",
].join("\n");

/** A path, and the options of the reader. */
const INPUTS = {
  "quoted line ends, doubled quotes and ids": [fileWith("a.csv", REVIEWS)],
  "every inferred type": [fileWith("a.csv", TYPES)],
  "semicolons, CRLF, a mark and gzip": [
    fileWith("a b+c.csv.gz", gzipSync('\uFEFF id ;text\r\n1;"a;b"\r\n2;c\r\n')),
    { fileNameColumn: "file" },
  ],
  "Spark's own backslashes, and no header": [fileWith("part-00000", '1,"say \\"hi\\", ok"\n2,plain\n')],
  "files whose columns differ": [folderWith({ "a.csv": "id,text\n1,a\n", "deep/b.csv": "text\tid\tstars\nb\t2\t4\n" })],
  "partition folders": [folderWith({ "year=2024/a.csv": "id,text\n1,a\n", "year=2025/a.csv": "id,text\n2,b\n" })],
  "malformed rows, dropped": [fileWith("a.csv", "id,text\n1,a\n2\n3,c,d\n4,e\n5,f\n6,g\n"), { mode: "DROPMALFORMED" }],
  "a JSON array": [fileWith("a.json", '[\n {"id": 1, "at": {"x": 1.5}},\n {"id": 2, "tags": ["a"]}\n]\n')],
  "JSON lines without an ending": [fileWith("reviews", '{"id": 1}\n{"id": 2, "text": "é"}\n')],
};

const local = await SparkSession.builder().master("local[1]").getOrCreate();
const here = {};
for (const [title, [path, options = {}]] of Object.entries(INPUTS))
  await printed(async () => (here[title] = await answer(local.read.options(options).load(path).select("*"))), "error");
await local.stop();

const spark = await onSparkConnect();
const quietly = async (work) => {
  let result;
  const warnings = await printed(async () => (result = await work()), "error");
  return { result, warnings };
};

describe("reading", () => {
  test.each(Object.keys(INPUTS))("gives what our own reader does: %s", async (title) => {
    const [path, options = {}] = INPUTS[title];
    expect((await quietly(() => answer(spark.read.options(options).load(path)))).result).toEqual(here[title]);
  });

  test("SQL reads a file in place with the same options, and finds a dotted name", async () => {
    const path = fileWith("a.csv", REVIEWS);
    const sql = `SELECT r.id, r.reviews.text AS text, stars FROM csv.\`${path}\` r WHERE reviews.text LIKE :start`;
    const { result, warnings } = await quietly(() => spark.sql(sql, { start: "Good%" }).collect());
    expect(result).toEqual([{ id: "007", text: 'Good,\nand "cheap"', stars: 5 }]);
    expect(warnings).toContain('"stars" has null in place of 1 value');
    const options = `SELECT * FROM csv.\`${fileWith("a.csv", "a|b\n")}\` WITH (sep = '|', header = false)`;
    expect(await spark.sql(options).collect()).toEqual([{ _c0: "a", _c1: "b" }]);
  });

  test("a Hive table of CSV keeps quoted line ends, and skips its header", async () => {
    await spark.sql(`CREATE EXTERNAL TABLE files_hive (id STRING, text STRING, stars STRING)
      ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\\\\')
      STORED AS TEXTFILE LOCATION '${folderWith({ "a.csv": REVIEWS })}' TBLPROPERTIES ('skip.header.line.count' = '1')`);
    const texts = await spark
      .table("files_hive")
      .select("text")
      .collect()
      .finally(() => spark.sql("DROP TABLE files_hive"));
    expect(texts.map(({ text }) => text)).toEqual(['Good,\nand "cheap"', "C:\\ is é好", null]);
  });

  test.each([
    ["a.csv", "id,stars\n1,5\n2,five\n3\n", "2 malformed rows"],
    ["a.json", '{"id": 1, "stars": 5}\n{"id": 2\n{"id": 3}\n', "1 malformed row"],
  ])("malformed rows of %s are kept, counted and reported", async (name, content, count) => {
    const reader = () => spark.read.schema("id INT, stars INT").options(name.endsWith("csv") ? { header: true } : {});
    const path = fileWith(name, content);
    const { result, warnings } = await quietly(() => reader().load(path).collect());
    expect([result.length, result[0]]).toEqual([3, { id: 1, stars: 5 }]);
    expect(warnings).toContain(count);
    await expect(reader().option("mode", "FAILFAST").load(path).count()).rejects.toThrow(count);
    const marked = reader().option("columnNameOfCorruptRecord", "bad").load(path).filter("bad IS NOT NULL");
    const dropping = reader().option("mode", "DROPMALFORMED").load(path);
    // As here, only the columns that a query reads are checked against their types.
    expect((await quietly(() => Promise.all([marked.count(), dropping.count()]))).result).toEqual([1, 2]);
  });

  test.each([
    ["title.csv", "Export of reviews\n\nid,stars\n1,5\n2,4\n3,3\n", "lines of title"],
    ["latin.csv", Buffer.from("id,text\n1,très bon café\n", "latin1"), "replace its letters"],
    ["objects.json", '{\n "id": 1\n}\n{\n "id": 2\n}\n', "only the first"],
    ["a.zip", "PK", "Unpack it"],
  ])("%s, which Spark would misread, is refused", (name, content, message) =>
    expect(spark.read.load(fileWith(name, content)).count()).rejects.toThrow(message),
  );

  test("a long file is split among tasks, unless a field far down spans lines", async () => {
    const lines = Array.from({ length: 1500 }, (_, id) => `${id},"say ""a, b"""\n`).join("");
    const measure = (last) =>
      spark.read
        .csv(fileWith("a.csv", `id,text\n${lines}${last}`))
        .selectExpr("text", "spark_partition_id() AS part")
        .selectExpr("count(*) AS rows", "min(text) AS least", "max(part) > 0 AS isSplit")
        .first();
    await withSettings(spark, { "spark.sql.files.maxPartitionBytes": "10k" }, async () => {
      expect(await measure("1500,one line\n")).toEqual({ rows: 1501, least: "one line", isSplit: true });
      expect(await measure('1500,"one\nmore"\n')).toEqual({ rows: 1501, least: "one\nmore", isSplit: false });
    });
  });

  test("a path that the cluster lacks is said to be the cluster's", async () => {
    const missing = join(folderWith(), "absent.csv");
    const error = await spark.read
      .csv(missing)
      .count()
      .catch((error) => error);
    expect(error.errorClass).toBe("PATH_NOT_FOUND");
    expect(error.message).toMatch(/absent\.csv[^]*paths on the cluster, not on this machine/);
  });
});

describe("writing", () => {
  const ROWS = [
    { id: 1, text: ' =1+1, "quoted"\nline ', at: new Date("2024-01-31T10:30:15.123Z") },
    { id: 2, text: "=SUM(A1)", at: null },
  ];
  const rows = spark.createDataFrame(ROWS, "id INT, text STRING, at TIMESTAMP").coalesce(1);
  const partsOf = (folder) =>
    readdirSync(folder)
      .filter((name) => name.startsWith("part-"))
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .join("");

  test("CSV follows RFC 4180, keeps spaces, and can keep formulas from running", async () => {
    const out = join(folderWith(), "out");
    await rows.write.csv(out, { header: true, escapeFormulas: true });
    expect(partsOf(out)).toBe(`id,text,at\n1," =1+1, ""quoted""\nline ",2024-01-31T10:30:15.123000Z\n2,'=SUM(A1),\n`);
  });

  test("Parquet comes back whole from its partition folders, and the modes hold", async () => {
    const out = join(folderWith(), "out");
    await rows.write.partitionBy("id").parquet(out);
    await expect(rows.write.parquet(out)).rejects.toThrow("PATH_ALREADY_EXISTS");
    await rows.limit(1).write.mode("overwrite").partitionBy("id").parquet(out);
    await rows.filter("id = 2").write.mode("append").partitionBy("id").parquet(out);
    expect(await spark.read.parquet(out).orderBy("id").collect()).toEqual(ROWS);
  });

  test("overwrite deletes neither other files nor what the query reads", async () => {
    const [documents, parts] = [folderWith({ "thesis.txt": "mine" }), folderWith({ "part-00000.json": '{"id": 1}\n' })];
    await expect(rows.write.mode("overwrite").json(documents)).rejects.toThrow(
      "thesis.txt, which this job does not write",
    );
    await expect(spark.read.json(parts).write.mode("overwrite").json(parts)).rejects.toThrow("before it reads it");
    expect([readdirSync(documents), readdirSync(parts)]).toEqual([["thesis.txt"], ["part-00000.json"]]);
  });

  test("a folder of several outputs appears whole or not at all, with a single file from this process", async () => {
    const out = join(folderWith(), "out");
    const fill = (last) => (folder) =>
      rows.write
        .json(storage.join(folder, "rows"))
        .then(() => last.write.csv(storage.join(folder, "ids.csv"), { singleFile: true }));
    const entries = ["rows", "ids.csv"];
    await expect(spark.writeFolder(out, { entries }, fill(rows.select(col("id").divide(0))))).rejects.toThrow(
      "DIVIDE_BY_ZERO",
    );
    expect(existsSync(out)).toBe(false);
    await spark.writeFolder(out, { entries }, fill(rows.select("id")));
    expect(readFileSync(join(out, "ids.csv"), "utf8")).toBe("1\n2\n");
    expect(
      partsOf(join(out, "rows"))
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).text),
    ).toEqual(ROWS.map(({ text }) => text));
  });
});
