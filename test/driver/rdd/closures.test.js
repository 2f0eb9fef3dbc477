// What travels with a function, what is refused, and what comes back from tasks.
import { createRequire } from "node:module";
import { join } from "node:path";
import { col, count, udf } from "minispark";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { sharedSession } from "../../support/session.js";

// Vitest rewrites imports, so closures here get their modules from require().
const require = createRequire(import.meta.url);
const { existsSync, writeFileSync } = require("node:fs");

const spark = await sharedSession();
const sc = spark.sparkContext;
const numbers = sc.parallelize([1, 2, 3, 4], 2);
const expectAsLocal = async (f) => expect(await numbers.map(f).collect()).toEqual([1, 2, 3, 4].map((n) => f(n)));

describe("a closure takes along", () => {
  test("data, helpers and recursion", async () => {
    const table = { names: new Map([[1, "one"]]), odd: new Set([1, 3]), day: new Date(86_400_000), digit: /[24]/ };
    const isEven = (n) => n === 0 || isOdd(n - 1);
    function isOdd(n) {
      return n !== 0 && isEven(n - 1);
    }
    const tools = {
      scale: 3,
      times(n) {
        return n * this.scale;
      },
    };
    const { floor } = Math;
    const bound = tools.times.bind({ scale: 5 });
    await expectAsLocal((n) => [table.names.get(n), table.odd.has(n), table.day.getTime(), table.digit.test(n)]);
    await expectAsLocal((n) => [isEven(n), tools.times(n), floor(n / 2), bound(n)]);
  });

  test("Node.js modules and packages", async () => {
    const crypto = require("node:crypto");
    const Sentiment = require("sentiment");
    const scorer = new Sentiment();
    await expectAsLocal((n) => crypto.createHash("md5").update(`${n}`).digest("hex"));
    await expectAsLocal((n) => scorer.analyze("good ".repeat(n)).score + require("node:path").sep);
  });

  test("classes, whose instances keep their methods through shuffles", async () => {
    class Shape {
      static sides = 4;
      describe() {
        return `${this.area} with ${Shape.sides}`;
      }
    }
    class Square extends Shape {
      constructor(side) {
        super();
        this.side = side;
      }
      get area() {
        return this.side ** 2;
      }
    }
    const squares = numbers.map((n) => new Square(n)).filter((square) => square instanceof Shape);
    const moved = squares.repartition(1);
    expect(await moved.map((square) => square.describe()).collect()).toEqual([1, 4, 9, 16].map((a) => `${a} with 4`));
    expect(await moved.first()).toStrictEqual(new Square(1));
  });

  test("only the variables that it really names", async () => {
    let total = 0;
    await expectAsLocal((n) => {
      // Neither spark nor total = 1 here is the outer one.
      const sc = { spark: "numbers" };
      return `${sc.spark} total++ this ${n + total}`;
    });
    total++;
    await expectAsLocal((spark) => {
      let total;
      total = spark;
      return ++total;
    });
  });

  test("the values that its variables have when the action starts", async () => {
    let floor = 1;
    const above = numbers.filter((n) => n > floor);
    floor = 2;
    const counting = above.count();
    floor = 3;
    expect([await counting, await above.count()]).toEqual([2, 1]);
  });
});

describe("refused before any task runs", () => {
  const socket = new (require("node:net").Socket)();
  const promise = Promise.resolve(1);
  const frame = spark.range(1);
  const settings = { cache: new WeakMap() };
  const helper = () => socket.bytesRead;
  const secret = new (class Vault {
    #key = 1;
    open = () => this.#key;
  })();
  let seen = 0;

  test.each([
    [() => socket.bytesRead, 'the variable "socket" holds a Socket'],
    [() => helper(), 'the variable "socket" (reached through "helper")'],
    [() => promise, '"promise" holds a Promise. Await it'],
    [() => spark.range(1), '"spark" holds a SparkSession'],
    [() => frame.count(), '"frame" holds a DataFrame'],
    [() => numbers.count(), '"numbers" holds an RDD'],
    [() => settings.cache, '"settings" holds a WeakMap'],
    [() => secret.open(), "#private"],
    [(n) => (seen += n), '"seen" is assigned to'],
    [() => ++seen, '"seen" is assigned to'],
    [(n) => void ([seen] = [n]), '"seen" is assigned to'],
    [
      function () {
        return () => this.size;
      }.call({ size: 1 }),
      '"this"',
    ],
  ])("%s", async (f, message) => {
    const marker = join(folderWith(), "ran");
    const sortedFirst = numbers.sortBy((n) => (writeFileSync(marker, ""), n));
    await expect(sortedFirst.map(f).collect()).rejects.toThrow(message);
    expect(existsSync(marker)).toBe(false);
  });
});

describe("shared variables", () => {
  test("a broadcast is unpacked once for the tasks of an executor", async () => {
    const shared = sc.broadcast({ visits: [], scale: (n) => n * 10 });
    const tasks = sc.parallelize([1, 2, 3, 4, 5, 6], 6);
    const results = await tasks.map((n) => [shared.value.scale(n), shared.value.visits.push(n)]).collect();
    expect(results.map(([scaled]) => scaled)).toEqual([10, 20, 30, 40, 50, 60]);
    expect(results.filter(([, visits]) => visits === 1).length).toBeLessThanOrEqual(2);
    shared.destroy();
    await expect(tasks.map(() => shared.value).count()).rejects.toThrow("after destroy()");
  });

  test("accumulators merge by their rule, and tasks cannot read them", async () => {
    const [sum, items, largest] = [sc.accumulator(100), sc.collectionAccumulator(), sc.accumulator(0, Math.max)];
    await numbers.foreach((n) => [sum, items, largest].forEach((accumulator) => accumulator.add(n)));
    expect([sum.value, items.value.toSorted(), largest.value]).toEqual([110, [1, 2, 3, 4], 4]);
    await expect(numbers.map(() => sum.value).collect()).rejects.toThrow("cannot read it");
  });

  test("an accumulator counts once when a sort or an inference reads its input twice", async () => {
    const seen = sc.longAccumulator();
    const counted = sc.range(20_000).map((n) => (seen.add(1), n));
    await counted.sortBy((n) => -n).count();
    expect(seen.value).toBe(20_000);
    seen.reset();
    const frame = counted.toDF("n BIGINT");
    await frame.first();
    await frame.count();
    expect(seen.value).toBe(20_000);
  });

  test("an accumulator counts once when an executor is killed with its tasks and its cache", async () => {
    const marker = join(folderWith(), "killed");
    const [filled, visited] = [sc.accumulator(0), sc.accumulator(0)];
    const cached = sc
      .range(0, 600, 1, 6)
      .map((n) => (filled.add(1), n))
      .cache();
    await cached.count();
    await cached.foreach((n) => {
      visited.add(1);
      if (n !== 350 || existsSync(marker)) return;
      writeFileSync(marker, "");
      process.kill(process.pid, "SIGKILL");
    });
    expect([existsSync(marker), filled.value, visited.value]).toEqual([true, 600, 600]);
  });
});

describe("an exception in a task", () => {
  test("ends the job with its own message, and is not retried", async () => {
    const log = join(folderWith(), "attempts");
    const failing = sc.parallelize([1], 1).map(() => {
      writeFileSync(log, "x", { flag: "a" });
      throw Object.assign(new RangeError("the line is busy"), { syscall: "connect" });
    });
    await expect(failing.collect()).rejects.toThrow("RangeError: the line is busy");
    expect(require("node:fs").readFileSync(log, "utf8")).toBe("x");
  });

  test("is heard even from a promise that nothing awaits", async () => {
    const leaking = numbers.foreachPartition(async () => {
      void Promise.reject(new Error("forgotten"));
      await new Promise((resolve) => setTimeout(resolve, 20));
    });
    await expect(leaking).rejects.toThrow("forgotten");
  });
});

describe("UDFs", () => {
  const people = spark.createDataFrame(
    [
      ["Ann", 3],
      [null, 4],
      ["Émile", null],
    ],
    "name STRING, n INT",
  );

  test("get nulls, captured values and shared variables, and give their declared type", async () => {
    const [marks, calls] = [sc.broadcast("!"), sc.accumulator(0)];
    const shout = udf((name, n) => (calls.add(1), name && name + marks.value.repeat(n ?? 1)));
    const parts = udf(
      (name) => name && { letters: [...name], size: name.length },
      "struct<letters:array<string>,size:int>",
    );
    expect(await people.select(shout("name", "n").as("s"), parts(col("name")).as("p")).collect()).toEqual([
      { s: "Ann!!!", p: { letters: [..."Ann"], size: 3 } },
      { s: null, p: null },
      { s: "Émile!", p: { letters: [..."Émile"], size: 5 } },
    ]);
    expect(calls.value).toBe(3);
  });

  test("see only the rows that earlier filters keep, and can be grouped by", async () => {
    const size = udf((name) => name.length, "int");
    const named = people.filter(col("name").isNotNull()).filter(size("name").gt(0));
    expect(await named.groupBy(size("name").as("size")).agg(count("*").as("n")).orderBy("size").collect()).toEqual([
      { size: 3, n: 1 },
      { size: 5, n: 1 },
    ]);
    await expect(people.select(size("name")).collect()).rejects.toThrow(/TypeError: Cannot read properties of null/);
    await expect(people.select(udf(() => "many", "int")()).collect()).rejects.toThrow(
      "many of the UDF udf is not of type int",
    );
  });

  test("run on executors even when their arguments are constant", async () => {
    const [{ parent }] = await spark
      .range(1)
      .select(udf(() => process.argv[1])().as("parent"))
      .collect();
    expect(parent).toMatch(/executor\.js$/);
  });

  test("are called from SQL by name", async () => {
    spark.udf.register("Twice", (n) => n * 2, "bigint");
    spark.udf.register(
      "parity",
      udf((n) => n % 2, "int"),
    );
    const query = "SELECT parity(id) AS p, sum(TWICE(id)) AS total FROM range(5) GROUP BY parity(id) ORDER BY p";
    expect(await spark.sql(query).collect()).toEqual([
      { p: 0, total: 12 },
      { p: 1, total: 8 },
    ]);
  });
});
