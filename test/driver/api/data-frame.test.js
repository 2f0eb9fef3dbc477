import fc from "fast-check";
import { avg, col, count, countDistinct, desc, lit, max, min, rand, sum, when } from "minispark";
import { describe, expect, test } from "vitest";
import { printed, sharedSession, withSettings } from "../../support/session.js";

const spark = await sharedSession();
const ids = async (frame) => (await frame.collect()).map((row) => row.id);
const upTo = (n) => Array.from({ length: n }, (_, i) => i);

const SCHEMA = "id INT, brand STRING, stars INT, price DOUBLE";
const tables = fc
  .array(
    fc.record({
      brand: fc.option(fc.constantFrom("", "a", "B", "é", "😀", "a much longer brand name")),
      stars: fc.option(fc.integer({ min: -2, max: 5 })),
      price: fc.option(fc.integer({ min: -40, max: 40 }).map((quarters) => quarters / 4)),
    }),
    { maxLength: 60, size: "max" },
  )
  .map((rows) => rows.map((row, id) => ({ id, ...row })));

/** Nulls first, and strings in code point order. */
function compare(a, b) {
  if (a === null || b === null) return (b === null) - (a === null);
  return typeof a === "string" ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a - b;
}

/** Spark promises neither an order of ties nor which duplicate stays. */
const ourPromise = test.skipIf(spark.isRemote);

const MODES = [
  ["default settings", {}],
  ["the optimizer off", { "minispark.optimizer.enabled": false }],
  ["tiny batches over many partitions", { "minispark.batchRows": 3, "spark.sql.shuffle.partitions": 5 }],
];

describe.each(spark.isRemote ? MODES.slice(0, 1) : MODES)("against plain JavaScript, with %s", (_, settings) => {
  const holds = (check) =>
    withSettings(spark, settings, () =>
      fc.assert(
        fc.asyncProperty(tables, (rows) => check(spark.createDataFrame(rows, SCHEMA), rows)),
        { numRuns: spark.isRemote ? 5 : 15 },
      ),
    );

  test("filter and withColumn", () =>
    holds(async (frame, rows) => {
      const result = frame
        .withColumn("total", col("price").multiply(col("stars")).plus(1))
        .filter(col("stars").geq(1).or(col("brand").equalTo("a")))
        .select("id", "total", when(col("total").gt(0), col("brand")).otherwise("none").as("kind"));
      const expected = rows
        .filter(({ stars, brand }) => stars >= 1 || brand === "a")
        .map(({ id, brand, price, stars }) => {
          const total = price === null || stars === null ? null : price * stars + 1;
          return { id, total, kind: total > 0 ? brand : "none" };
        });
      expect(await result.collect()).toEqual(expected);
    }));

  test("groupBy with every aggregate", () =>
    holds(async (frame, rows) => {
      const measures = [count("*"), count("stars"), sum("stars"), avg("price"), min("price"), max("brand")];
      const expected = [...new Set(rows.map((row) => row.brand))].sort(compare).map((brand) => {
        const own = rows.filter((row) => row.brand === brand);
        const [stars, prices] = ["stars", "price"].map((name) => own.flatMap((row) => row[name] ?? []));
        const total = (values) => (values.length ? values.reduce((a, b) => a + b) : null);
        const [mean, least] = prices.length ? [total(prices) / prices.length, Math.min(...prices)] : [null, null];
        return [brand, own.length, stars.length, total(stars), mean, least, brand, new Set(stars).size];
      });
      const run = async (...more) =>
        (
          await frame
            .groupBy("brand")
            .agg(...measures, ...more)
            .orderBy("brand")
            .collect()
        ).map(Object.values);
      expect(await run()).toEqual(expected.map((row) => row.slice(0, -1)));
      expect(await run(countDistinct("stars"))).toEqual(expected);
    }));

  ourPromise("orderBy, alone and under a limit, keeps ties in order", () =>
    holds(async (frame, rows) => {
      const expected = rows.toSorted((a, b) => compare(b.brand, a.brand) || compare(a.price, b.price));
      const sorted = frame.orderBy(desc("brand"), col("price").plus(0));
      expect(await sorted.collect()).toEqual(expected);
      expect(await sorted.take(7)).toEqual(expected.slice(0, 7));
    }),
  );

  ourPromise("dropDuplicates keeps the first row of each key", () =>
    holds(async (frame, rows) => {
      const isFirst = (row) => rows.find(({ brand, stars }) => brand === row.brand && stars === row.stars) === row;
      expect(await frame.dropDuplicates("brand", "stars").orderBy("id").collect()).toEqual(rows.filter(isFirst));
    }),
  );

  test("repartition, union, coalesce and limit lose and invent no row", () =>
    holds(async (frame, rows) => {
      const both = frame.repartition(4).union(frame.repartition(3, "brand")).coalesce(2);
      expect(await both.orderBy("id").collect()).toEqual(rows.flatMap((row) => [row, row]));
      expect(await frame.limit(9).filter(col("id").gt(3)).collect()).toEqual(rows.slice(4, 9));
    }));
});

test("a large sort is cut into ranges and stays in order", async () => {
  const scrambled = spark.range(0, 200_003, 1, 7).select(col("id").multiply(7919).mod(200_003).as("id"));
  expect(await ids(scrambled.orderBy("id"))).toEqual(upTo(200_003));
});

test("more groups than a partial table holds are all merged", async () => {
  const counts = spark.range(0, 600_000, 1, 2).groupBy(col("id").mod(150_000)).count();
  expect(await counts.groupBy(col("count").as("size")).count().collect()).toEqual([{ size: 4, count: 150_000 }]);
});

test("an aggregate of no rows gives one row without keys, and none with", async () => {
  const none = spark.range(0, 10, 1, 3).filter(lit(false));
  expect(await none.agg(count("*").as("n"), sum("id").as("total")).collect()).toEqual([{ n: 0, total: null }]);
  expect(await none.groupBy("id").count().collect()).toEqual([]);
});

test("rand gives the numbers that Spark 4 gives for the seed", async () => {
  const rows = await spark.range(0, 3, 1, 1).select(rand(42).as("r")).collect();
  expect(rows.map(({ r }) => r)).toEqual([0.619189370225301, 0.5096018842446481, 0.8325259388871524]);
});

test("randomSplit deals each row to one part, whatever is selected or filtered afterwards", async () => {
  const frame = spark
    .range(0, 50_000, 1, 4)
    .withColumn("padding", lit("x".repeat(200)))
    .distinct();
  const [most, rest] = frame.randomSplit([4, 1], 7);
  const [a, b] = [await ids(most.select("id")), await ids(rest)];
  expect([...a, ...b].sort((x, y) => x - y)).toEqual(upTo(50_000));
  expect(b.length / 50_000).toBeCloseTo(0.2, 1);
  expect(await ids(rest.filter(col("id").mod(2).equalTo(0)))).toEqual(b.filter((id) => id % 2 === 0));
});

test("64-bit integers stay exact, and come back as numbers when that is exact", async () => {
  const frame = spark.createDataFrame([[2n ** 62n], [2n ** 53n], [1 - 2 ** 53]], "id BIGINT");
  expect(await ids(frame.select(col("id").plus(1).as("id")).orderBy("id"))).toEqual([
    2 - 2 ** 53,
    2n ** 53n + 1n,
    2n ** 62n + 1n,
  ]);
  await expect(frame.select(col("id").multiply(2)).collect()).rejects.toThrow(
    spark.isRemote ? "ARITHMETIC_OVERFLOW" : "too large for bigint",
  );
});

test("names and values that look like code stay data", async () => {
  const hostile = '"); process.exit(7); ("`${1}`';
  const frame = spark.createDataFrame(
    [
      [hostile, 1],
      ["other", 2],
    ],
    [hostile.replaceAll("`", ""), "__proto__"],
  );
  const [row] = await frame.filter(col(hostile.replaceAll("`", "")).equalTo(hostile)).collect();
  expect(Object.values(row)).toEqual([hostile, 1]);
});

test("a dotted name is tried whole before it is taken as a path", async () => {
  const frame = spark.createDataFrame([{ "a.b": 1, a: { b: 2, c: 3 } }]);
  expect(await frame.select("A.B", "a.c").collect()).toEqual([{ "A.B": 1, c: 3 }]);
});

test("mistakes name their cause and a remedy", async () => {
  const frame = spark.createDataFrame([{ stars: 1, text: "x" }]);
  const mistakes = [
    [frame.select("strs"), 'Did you mean "stars"?', /UNRESOLVED_COLUMN.*Did you mean.*`stars`/],
    [frame.groupBy("stars").agg(col("text")), "neither grouped nor aggregated", "MISSING_AGGREGATION"],
    [frame.filter(col("stars")), "make it boolean", "FILTER_NOT_BOOLEAN"],
    [frame.select(col("text").cast("int")), /"x" cannot be cast to int.*try_cast/, /CAST_INVALID_INPUT.*try_cast/],
  ];
  for (const [wrong, ours, sparks] of mistakes)
    await expect(wrong.collect()).rejects.toThrow(spark.isRemote ? sparks : ours);
});

test("show and printSchema print Spark's layout, and control characters stay visible", async () => {
  const frame = spark.createDataFrame(
    [
      [1, "line\none \x1b[31m and much more text"],
      [null, "好"],
      [3, ""],
    ],
    "id INT, text STRING",
  );
  expect((await printed(() => frame.show(2))).split("\n")).toEqual([
    "+----+--------------------+",
    "|  id|                text|",
    "+----+--------------------+",
    "|   1|line\\none \\x1b[31...|",
    "|NULL|                  好|",
    "+----+--------------------+",
    "only showing top 2 rows",
  ]);
  expect(await printed(() => frame.printSchema())).toBe(
    "root\n |-- id: integer (nullable = true)\n |-- text: string (nullable = true)\n",
  );
});
