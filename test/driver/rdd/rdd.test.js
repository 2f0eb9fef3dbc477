// RDD operations against plain JavaScript, on a real cluster.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { col } from "minispark";
import { Vector } from "minispark/ml";
import { describe, expect, test } from "vitest";
import { fileWith, folderWith } from "../../support/files.js";
import { sharedSession, withSettings } from "../../support/session.js";

const spark = await sharedSession();
const sc = spark.sparkContext;

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const sorted = (values) => values.map((value) => JSON.stringify(value)).sort();
const expectBag = async (rdd, expected) => expect(sorted(await rdd.collect())).toEqual(sorted(expected));

function groups(pairs) {
  const found = new Map();
  for (const [key, value] of pairs) {
    const text = JSON.stringify(key);
    found.set(text, [key, [...(found.get(text)?.[1] ?? []), value]]);
  }
  return [...found.values()];
}

const key = fc.constantFrom(
  1,
  "1",
  2.5,
  -7,
  null,
  "null",
  true,
  "é😀",
  [1, 2],
  ["1", 2],
  [[1], 2],
  { a: 1 },
  { a: [] },
);
const pairs = fc.array(fc.tuple(key, fc.integer({ min: -9, max: 9 })), { maxLength: 40 });
const slices = fc.integer({ min: 1, max: 4 });

describe("narrow steps", () => {
  test("keep the order of values, across many chunks", async () => {
    const chain = (values) =>
      values
        .map((n) => n * 3)
        .filter((n) => n % 2 === 0)
        .flatMap((n) => [n, `${n}`]);
    expect(await chain(sc.range(0, 20_000, 1, 3)).collect()).toEqual(chain(upTo(20_000)));
  });

  test("partitions are cut as Spark cuts them, and can be seen whole", async () => {
    const rdd = sc.parallelize(upTo(5), 3);
    expect(await rdd.glom().collect()).toEqual([[0], [1, 2], [3, 4]]);
    expect(await sc.parallelize([1], 3).glom().collect()).toEqual([[], [], [1]]);
    expect(await rdd.mapPartitionsWithIndex((i, values) => [[i, ...values]]).collect()).toEqual([
      [0, 0],
      [1, 1, 2],
      [2, 3, 4],
    ]);
    expect(await rdd.union(rdd).getNumPartitions()).toBe(6);
    expect(await rdd.union(rdd).coalesce(2).glom().collect()).toEqual([upTo(5), upTo(5)]);
    await expectBag(rdd.repartition(7), upTo(5));
    expect(
      await rdd
        .map((n) => -n - 1)
        .zipWithIndex()
        .collect(),
    ).toEqual(upTo(5).map((n) => [-n - 1, n]));
  });

  test("a function of a partition may be a generator or async", async () => {
    const rdd = sc.parallelize(upTo(4), 2);
    const doubled = rdd.mapPartitions(async function* (values) {
      for (const value of values) yield await Promise.resolve(value * 2);
    });
    expect(await doubled.mapPartitions(async (values) => [[...values].join()]).collect()).toEqual(["0,2", "4,6"]);
    expect(() => rdd.filter(async () => false)).toThrow(/filter\(\) is async/);
  });

  test("take stops early", async () => {
    const endless = sc.parallelize([0]).flatMap(function* (n) {
      for (;;) yield n++;
    });
    expect(await endless.take(3)).toEqual([0, 1, 2]);
    expect(await sc.range(1e12).first()).toBe(0);
    expect(await sc.parallelize(upTo(9), 4).take(7)).toEqual(upTo(7));
  });

  test("a seeded sample repeats, and is near its fraction", async () => {
    for (const withReplacement of [false, true]) {
      const sample = sc.range(10_000).sample(withReplacement, 0.3, 7);
      const drawn = await sample.collect();
      expect(Math.abs(drawn.length - 3000)).toBeLessThan(250);
      expect(new Set(drawn).size < drawn.length).toBe(withReplacement);
      expect(await sample.collect()).toEqual(drawn);
    }
  });
});

describe("shuffles", () => {
  test("combine the values of equal keys", () =>
    fc.assert(
      fc.asyncProperty(pairs, slices, async (data, count) => {
        const rdd = sc.parallelize(data, count);
        const expected = groups(data);
        const sums = expected.map(([key, values]) => [key, values.reduce((a, b) => a + b)]);
        const push = (list, value) => (list.push(value), list);
        const concat = (a, b) => a.concat(b);
        await Promise.all([
          expectBag(rdd.groupByKey(), expected),
          expectBag(
            rdd.reduceByKey((a, b) => a + b, 3),
            sums,
          ),
          expectBag(
            rdd.foldByKey(0, (a, b) => a + b),
            sums,
          ),
          expectBag(rdd.aggregateByKey([], push, concat), expected),
          expectBag(
            rdd.combineByKey((value) => [value], push, concat),
            expected,
          ),
          expectBag(
            rdd.keys().distinct(),
            expected.map(([key]) => key),
          ),
        ]);
        expect(sorted([...(await rdd.countByKey())])).toEqual(sorted(expected.map(([k, v]) => [k, v.length])));
      }),
      { numRuns: 6 },
    ));

  test("join as nested loops do", () =>
    fc.assert(
      fc.asyncProperty(pairs, pairs, slices, async (left, right, count) => {
        const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
        const absent = (from, others) => from.filter(([key]) => !others.some(([other]) => same(key, other)));
        const inner = left.flatMap(([k, v]) => right.filter(([key]) => same(k, key)).map(([, w]) => [k, [v, w]]));
        const leftOnly = absent(left, right).map(([k, v]) => [k, [v, null]]);
        const rightOnly = absent(right, left).map(([k, w]) => [k, [null, w]]);
        const [a, b] = [sc.parallelize(left, count), sc.parallelize(right, 2)];
        await Promise.all([
          expectBag(a.join(b), inner),
          expectBag(a.leftOuterJoin(b), [...inner, ...leftOnly]),
          expectBag(a.rightOuterJoin(b), [...inner, ...rightOnly]),
          expectBag(a.fullOuterJoin(b, 3), [...inner, ...leftOnly, ...rightOnly]),
          expectBag(a.subtractByKey(b), absent(left, right)),
          expectBag(
            a.keys().subtract(b.keys()),
            leftOnly.map(([k]) => k),
          ),
          expectBag(
            a.keys().intersection(b.keys()),
            groups(inner).map(([k]) => k),
          ),
        ]);
      }),
      { numRuns: 5 },
    ));

  test("the order of an object's members does not make another key", async () => {
    const keys = [{ a: 1, b: 2 }, { b: 2, a: 1 }, new Date(5), new Date(5), 0, -0, NaN, NaN, 5n, 5, undefined, null];
    expect(await sc.parallelize(keys, 3).distinct(5).count()).toBe(8);
  });

  test("sortBy is stable in both directions, and spreads its partitions", async () => {
    const data = upTo(9000).map((i) => ({ i, k: (i * 7919) % 1000 }));
    const rdd = sc.parallelize(data, 3);
    const parts = await rdd
      .sortBy((row) => row.k)
      .glom()
      .collect();
    expect(parts.flat()).toEqual(data.toSorted((a, b) => a.k - b.k));
    for (const part of parts) expect(part.length).toBeGreaterThan(2000);
    const descending = await rdd.sortBy((row) => [row.k % 2, row.k], false, 5).collect();
    expect(descending).toEqual(data.toSorted((a, b) => (b.k % 2) - (a.k % 2) || b.k - a.k));
    await expect(
      sc
        .parallelize([1, "a"])
        .sortBy((v) => v)
        .collect(),
    ).rejects.toThrow("have no order");
  });

  test("sorts, groups and joins give the same answers when they spill", () =>
    withSettings(spark, { "minispark.spillBytes": "1k" }, async () => {
      const data = upTo(3000).map((i) => [[(i * 7919) % 400], i]);
      const rdd = sc.parallelize(data, 5);
      const expected = groups(data);
      await expectBag(rdd.groupByKey(2), expected);
      await expectBag(
        rdd.reduceByKey((a, b) => `${a},${b}`, 2),
        expected.map(([key, values]) => [key, values.join()]),
      );
      await expectBag(
        rdd.cogroup(rdd, 2),
        expected.map(([key, values]) => [key, [values, values]]),
      );
      expect(await rdd.keys().distinct(1).count()).toBe(400);
      expect(await rdd.sortByKey(true, 2).collect()).toEqual(data.toSorted((a, b) => a[0][0] - b[0][0]));
    }));

  test("partitionBy follows the hash or the given function", async () => {
    const rdd = sc.parallelize(upTo(6)).keyBy((n) => n);
    expect(await rdd.partitionBy(3).values().glom().collect()).toEqual([
      [0, 3],
      [1, 4],
      [2, 5],
    ]);
    expect(
      await rdd
        .partitionBy(2, (n) => Number(n < 2))
        .keys()
        .glom()
        .collect(),
    ).toEqual([
      [2, 3, 4, 5],
      [0, 1],
    ]);
    await expect(sc.parallelize([1]).groupByKey().collect()).rejects.toThrow("Map each value to [key, value]");
  });

  test("values arrive as they left", async () => {
    const cycle = { name: "cycle" };
    cycle.self = cycle;
    const values = [
      ...[-0, NaN, 2 ** 60, 2n ** 70n, -5n, undefined, "\ud800", new Date(-1.5e12), new Date(1.7e12 + 1), /a/giu],
      ...[new Map([[{ a: 1 }, new Set([1])]]), Float64Array.of(1.5), Buffer.from("hi"), { constructor: 1 }, cycle],
      JSON.parse('{"__proto__": 1}'),
    ];
    // One a partition, so that no value takes the general path only because its neighbour does.
    expect(await sc.parallelize(values, values.length).repartition(1).collect()).toEqual(values);
  });
});

describe("actions", () => {
  const data = [4, 9, 1, 7, 7, 2.5];
  const rdd = sc.parallelize(data, 4);

  test("reduce, fold and aggregate merge partitions in order", async () => {
    expect(await rdd.map(String).reduce((a, b) => a + b)).toBe(data.join(""));
    expect(await rdd.fold(1, (a, b) => a + b)).toBe(30.5 + 5);
    expect(
      await rdd.aggregate(
        [],
        (all, n) => (all.push(n), all),
        (a, b) => (a.push(...b), a),
      ),
    ).toEqual(data);
    await expect(sc.emptyRDD().reduce(Math.max)).rejects.toThrow("the RDD is empty");
    expect(await sc.emptyRDD().isEmpty()).toBe(true);
  });

  test("counts, extremes and statistics", async () => {
    expect((await rdd.countByValue()).get(7)).toBe(2);
    expect(await rdd.keyBy(Math.floor).collectAsMap()).toEqual(new Map(data.map((n) => [Math.floor(n), n])));
    expect([await rdd.top(3), await rdd.takeOrdered(2), await rdd.max((n) => -n)]).toEqual([[9, 7, 7], [1, 2.5], 1]);
    expect(await sc.range(5000).top(2, (n) => n % 1000)).toEqual([999, 1999]);
    const mean = 30.5 / 6;
    const stats = await rdd.stats();
    expect(stats).toMatchObject({ count: 6, sum: 30.5, mean, min: 1, max: 9 });
    expect(stats.variance).toBeCloseTo(data.reduce((sum, n) => sum + (n - mean) ** 2, 0) / 6, 12);
  });

  test("a histogram's last bucket is closed", async () => {
    const numbers = sc.parallelize([...upTo(51), null, NaN], 3);
    expect(await numbers.histogram(2)).toEqual([
      [0, 25, 50],
      [25, 26],
    ]);
    expect((await numbers.histogram([0, 5, 25, 49]))[1]).toEqual([5, 20, 25]);
    expect(await sc.parallelize([3, 3]).histogram(4)).toEqual([[3, 3], [2]]);
    await expect(numbers.histogram([2, 1])).rejects.toThrow("must rise");
  });

  test("text files are read and written by line", async () => {
    const lines = ["a b", "", 'é "q", 😀', "a rather longer line than the others"];
    const read = sc.textFile(fileWith("in.txt", lines.join("\r\n")));
    expect(await read.collect()).toEqual(lines);
    const out = join(folderWith(), "out");
    await read.union(sc.parallelize([["k", 1]])).saveAsTextFile(out);
    const parts = readdirSync(out).filter((name) => name.startsWith("part-"));
    expect(
      parts
        .sort()
        .map((name) => readFileSync(join(out, name), "utf8"))
        .join(""),
    ).toBe(`${lines.join("\n")}\n["k",1]\n`);
  });

  test("a cached RDD is computed once, until it is unpersisted", async () => {
    const random = sc
      .range(100)
      .map(() => [Math.random()])
      .cache();
    const first = await random.collect();
    await random.foreach((cell) => cell.pop());
    expect(await random.collect()).toEqual(first);
    await random.unpersist();
    expect(await random.collect()).not.toEqual(first);
  });
});

describe("DataFrames", () => {
  test("rows survive the way there and back", async () => {
    const schema = "s STRING, n BIGINT, d DOUBLE, t TIMESTAMP, a ARRAY<INT>, m MAP<STRING, INT>, r STRUCT<x: BOOLEAN>";
    const full = {
      s: "é",
      n: 2n ** 62n,
      d: 0.5,
      t: new Date(1e12),
      a: [1, null],
      m: new Map([["k", 1]]),
      r: { x: true },
    };
    const rows = [full, { s: null, n: null, d: null, t: null, a: null, m: null, r: null }, { ...full, s: "b", n: 1 }];
    for (const settings of [{}, { "minispark.batchRows": 1, "minispark.optimizer.enabled": false }]) {
      await withSettings(spark, settings, async () => {
        const { rdd } = spark.createDataFrame(rows, schema);
        expect(await rdd.collect()).toEqual(rows);
        expect(await rdd.repartition(1).toDF(schema).collect()).toEqual(rows);
      });
    }
  });

  test("vectors stay vectors", async () => {
    const rows = [{ v: Vector.dense([1, 2]) }, { v: Vector.sparse(3, [1], [4]) }];
    const { dense } = Vector;
    const moved = spark.createDataFrame(rows).rdd.repartition(1);
    expect(
      await moved
        .map(({ v }) => dense(v.toArray()))
        .toDF("v")
        .collect(),
    ).toEqual([{ v: Vector.dense([1, 2]) }, { v: Vector.dense([0, 4, 0]) }]);
  });

  test("toDF infers types from every value", async () => {
    const frame = sc
      .range(10_000)
      .map((n) => [`w${n}`, n === 9999 ? 0.5 : n])
      .toDF(["word", "n"]);
    expect(await frame.dtypes()).toEqual([
      ["word", "string"],
      ["n", "double"],
    ]);
    expect(
      await frame
        .filter(col("n").lt(1))
        .rdd.map((row) => row.word)
        .toDF()
        .collect(),
    ).toEqual([{ value: "w0" }, { value: "w9999" }]);
    expect(
      await sc
        .parallelize([{ a: 1 }, { b: "x" }])
        .toDF()
        .collect(),
    ).toEqual([
      { a: 1, b: null },
      { a: null, b: "x" },
    ]);
    await expect(
      sc
        .parallelize([[1, 2]])
        .toDF("a")
        .collect(),
    ).rejects.toThrow("1 names for 2 columns");
    await expect(
      sc
        .parallelize([[1.5]])
        .toDF("a INT")
        .collect(),
    ).rejects.toThrow('1.5 of "a" is not of type int');
  });
});

describe("work that is left out", () => {
  // Computing `broken` fails, so a function that gets an answer was not given it.
  const frame = spark.range(3).selectExpr("id", "id * 2 AS twice", "raise_error('computed') AS broken");

  test("rows have only the columns that the functions can see", async () => {
    const rdd = frame.rdd.filter(({ id }) => id > 0).map((row) => row.twice);
    expect(await rdd.collect()).toEqual([2, 4]);
    await expect(frame.rdd.filter((row) => row.id > 0).collect()).rejects.toThrow("computed");
    await expect(frame.rdd.map((row) => row.valueOf()).collect()).rejects.toThrow("computed");
  });

  test("a column named __proto__ is a member like any other", async () => {
    const { rdd } = spark.range(1).selectExpr("7 AS __proto__", "id");
    expect(await rdd.map((row) => JSON.stringify(row)).collect()).toEqual(['{"__proto__":7,"id":0}']);
  });

  test("two branches of one action share their shuffle, and the next action runs it again", async () => {
    const draws = sc
      .parallelize([1, 2], 2)
      .map((key) => [key, Math.random()])
      .reduceByKey((a, b) => a + b);
    const pairs = draws.join(draws.mapValues((draw) => -draw)).values();
    const [first, second] = [await pairs.collect(), await pairs.collect()];
    expect(first.map(([a, b]) => a + b)).toEqual([0, 0]);
    expect(second).not.toEqual(first);
  });
});
