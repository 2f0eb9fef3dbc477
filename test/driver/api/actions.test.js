import { broadcast, col, StorageLevel } from "minispark";
import { expect, test } from "vitest";
import { printed, sharedSession, withSettings } from "../../support/session.js";
import { staffAndDepts } from "../../support/staff.js";

const spark = await sharedSession();
const { staff, depts } = staffAndDepts(spark);
const ids = async (frame) => (await frame.collect()).map((row) => row.id);
const explained = (frame) => printed(() => frame.explain());

test("head and isEmpty", async () => {
  const none = staff.filter("id > 9");
  expect([(await staff.head()).id, (await staff.head(2)).length, await none.head()]).toEqual([1, 2, undefined]);
  expect([await staff.isEmpty(), await none.isEmpty()]).toEqual([false, true]);
});

test("toLocalIterator gives the rows in order", async () => {
  const seen = [];
  for await (const { id } of spark.range(0, 100, 1, 7).toLocalIterator()) seen.push(id);
  expect(seen).toEqual([...Array(100).keys()]);
});

test("offset counts across partitions", async () => {
  const numbers = spark.range(0, 100, 1, 7);
  expect(await ids(numbers.offset(97))).toEqual([97, 98, 99]);
  expect(await ids(numbers.orderBy(col("id").desc()).offset(40).limit(2))).toEqual([59, 58]);
  expect(await ids(numbers.offset(97).union(numbers.offset(99)))).toEqual([97, 98, 99, 99]);
});

// Spark takes the first rows of every partition.
test.skipIf(spark.isRemote)("a limit inside a query opens only the partitions that it needs", async () => {
  const guarded = spark.range(0, 1000, 1, 100).selectExpr("if(id < 30, id, raise_error('too far')) AS id");
  expect(await ids(guarded.limit(25).filter("id > 22"))).toEqual([23, 24]);
});

test("sortWithinPartitions and SORT BY leave rows in their partitions", async () => {
  expect(await ids(spark.range(0, 6, 1, 2).sortWithinPartitions(col("id").desc()))).toEqual([2, 1, 0, 5, 4, 3]);
  expect(await ids(spark.sql("SELECT id FROM range(0, 6, 1, 2) SORT BY id DESC"))).toEqual([2, 1, 0, 5, 4, 3]);
});

test("approxQuantile leaves out nulls and NaN", async () => {
  expect(await staff.stat.approxQuantile(["id", "pay"], [0, 0.5, 1], 0)).toEqual([
    [1, 3, 5],
    [20, 20, 30],
  ]);
  expect(await staff.limit(0).stat.approxQuantile("id", [0.5], 0.1)).toEqual([]);
  await expect(staff.stat.approxQuantile("name", [0.5], 0)).rejects.toThrow("Cast it to a number");
});

test("approxQuantile keeps to its error", async () => {
  const [quartile] = await spark.range(0, 50_000, 1, 4).stat.approxQuantile("id", [0.25], 0.01);
  expect(Math.abs(quartile - 12_500)).toBeLessThanOrEqual(500);
});

test("a sample with replacement follows a Poisson distribution", async () => {
  const sample = spark.range(20_000).sample(true, 2, 5);
  expect(await sample.columns()).toEqual(["id"]);
  expect((await sample.count()) / 20_000).toBeCloseTo(2, 1);
  expect((await sample.distinct().count()) / 20_000).toBeCloseTo(1 - Math.exp(-2), 1);
});

test("a hint broadcasts a side that its size would not", () =>
  withSettings(spark, { "spark.sql.autoBroadcastJoinThreshold": -1 }, async () => {
    expect(await explained(staff.join(depts, "dept"))).not.toMatch(/broadcast/i);
    expect(await explained(staff.join(broadcast(depts).filter("dept > 0"), "dept"))).toMatch(/broadcast/i);
    const sql = "SELECT /*+ BROADCAST(d) */ id FROM staff JOIN depts d USING (dept)";
    expect(await explained(spark.sql(sql))).toMatch(/broadcast/i);
  }));

test("persist caches at every level but NONE", async () => {
  const cached = spark.isRemote ? "InMemoryRelation" : "Cached";
  expect(await explained(spark.range(3).persist(StorageLevel.NONE))).not.toContain(cached);
  expect(await explained(spark.range(3).persist(StorageLevel.DISK_ONLY))).toContain(cached);
});

test.each([
  [() => staff.join(depts, "dept", "lefft"), 'Did you mean "left"?'],
  [() => staff.join("depts"), "is not a DataFrame"],
  [() => staff.sample(1.5), "from 0 to 1"],
  [() => staff.na.drop("name"), "an array of columns"],
  [() => staff.na.replace("id", { 1: 2 }), "Use a Map"],
  [() => staff.rollup("dept").pivot("boss"), "directly after groupBy"],
  [() => staff.persist("TAPE"), "not a storage level"],
])("a wrong argument is refused at once: %#", (misuse, message) => expect(misuse).toThrow(message));
