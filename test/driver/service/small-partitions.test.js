import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { sharedSession, withSettings } from "../../support/session.js";

const spark = await sharedSession();
const APART = { "spark.sql.adaptive.coalescePartitions.enabled": false };
const MANY = { "spark.sql.shuffle.partitions": 12 };

const rows = Array.from({ length: 6000 }, (_, id) => ({
  id,
  k: id % 11 === 0 ? null : `kéy ${id % 7}`,
  text: "ü".repeat(id % 40),
  list: id % 5 === 0 ? null : [id, id % 3],
}));
const table = spark.createDataFrame(rows, "id INT, k STRING, text STRING, list ARRAY<INT>").cache();
table.repartition(12).createOrReplaceTempView("t");

async function run(query, settings) {
  const { listeners } = table.context.backend;
  let tasks = 0;
  const count = ({ kind }) => (tasks += kind === "taskEnd");
  listeners.add(count);
  const found = await withSettings(spark, { ...MANY, ...settings }, () => spark.sql(query).collect());
  listeners.delete(count);
  return { found: found.map((row) => JSON.stringify(row)), tasks };
}

test("small buckets that share a batch each keep their own rows, in order", async () => {
  const dealt = Array.from({ length: 12 }, (_, part) => rows.filter(({ id }) => id % 12 === part)).flat();
  const inOnePartition = table.coalesce(1).repartition(12);
  expect(await inOnePartition.collect()).toEqual(dealt);
  expect(await withSettings(spark, APART, () => inOnePartition.collect())).toEqual(dealt);
});

const SHUFFLED = { "spark.sql.autoBroadcastJoinThreshold": -1 };
test.each([
  ["SELECT k, count(*), first(id), collect_list(id), count(DISTINCT text) FROM t GROUP BY k"],
  ["SELECT k, sum(id), last(text) FROM t GROUP BY k"],
  ["SELECT DISTINCT k, length(text) FROM t"],
  ["SELECT id, rank() OVER (PARTITION BY k ORDER BY text) FROM t"],
  ["SELECT id, n FROM t LEFT JOIN (SELECT k, count(*) AS n FROM t GROUP BY k) USING (k)"],
  ["SELECT a.id, b.list FROM t a FULL JOIN (SELECT * FROM t WHERE id < 50) b ON a.id = b.id - 20", SHUFFLED],
  ["SELECT id FROM t WHERE id NOT IN (SELECT id * 2 FROM t)", SHUFFLED],
])("fewer tasks give the same rows for %s", async (query, settings) => {
  const [shared, apart] = [await run(query, settings), await run(query, { ...settings, ...APART })];
  expect(shared.found.sort()).toEqual(apart.found.sort());
  expect(shared.tasks).toBeLessThan(apart.tasks);
});

test("an aggregate over few columns of Parquet files reads them in fewer tasks, in the same order", async () => {
  const path = `${folderWith()}/wide`;
  const wide = table.selectExpr("*", "id AS a", "id AS b", "id AS c", "id AS d");
  await wide.repartition(12).write.parquet(path);
  const SMALL_PARTS = { "spark.sql.files.maxPartitionBytes": 1024 };
  const query = `SELECT k, count(*) AS n, collect_list(id) FROM parquet.\`${path}\` GROUP BY k`;
  const [shared, apart] = [await run(query, SMALL_PARTS), await run(query, { ...SMALL_PARTS, ...APART })];
  expect(shared.found.sort()).toEqual(apart.found.sort());
  expect(shared.found.reduce((sum, row) => sum + JSON.parse(row).n, 0)).toBe(rows.length);
  const inOneBucket = { ...SMALL_PARTS, "spark.sql.shuffle.partitions": 1 };
  expect((await run(query, inOneBucket)).tasks).toBeLessThan(
    (await run(query, { ...inOneBucket, ...APART })).tasks - 6,
  );
});

test("seeded numbers fall on the same rows with and without a cache", async () => {
  const dealt = () => table.repartition(12).repartition(5);
  const drawn = (frame) => frame.selectExpr("id", "rand(1)").collect();
  expect(await drawn(dealt().cache())).toEqual(await drawn(dealt()));
});

test("whatever can tell partitions apart still sees all of them", async () => {
  const { found } = await run("SELECT count(DISTINCT p) AS n FROM (SELECT spark_partition_id() AS p FROM t)");
  expect(found).toEqual(['{"n":12}']);
  expect(await spark.table("t").rdd.getNumPartitions()).toBe(12);
});
