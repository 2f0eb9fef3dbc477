import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printed, sharedSession, withSettings } from "../../support/session.js";
import { expectRows, NO_BROADCAST, TINY, UNOPTIMIZED } from "./settings.js";

const spark = await sharedSession();

const tables = fc
  .array(
    fc.record({
      k: fc.option(fc.integer({ min: 0, max: 3 }), { freq: 6 }),
      s: fc.option(fc.constantFrom("", "é", "a longer string"), { freq: 6 }),
      v: fc.option(fc.integer({ min: 0, max: 4 }), { freq: 6 }),
    }),
    { maxLength: 14, size: "max" },
  )
  .map((rows) => rows.map((row, id) => ({ id, ...row })));

const strict = (test) => (a, b) => (a === null || b === null ? null : test(a, b));
const [eq, less] = [strict((a, b) => a === b), strict((a, b) => a < b)];
const and = (...values) => (values.includes(false) ? false : values.includes(null) ? null : true);

const CONDITIONS = [
  ["l.k = r.k", (l, r) => eq(l.k, r.k)],
  ["r.s <=> l.s AND l.k = r.k", (l, r) => and(l.s === r.s, eq(l.k, r.k))],
  ["l.s = r.s AND l.v < r.v", (l, r) => and(eq(l.s, r.s), less(l.v, r.v))],
  ["l.k = r.k AND l.v < 3 AND 1 < r.v", (l, r) => and(eq(l.k, r.k), less(l.v, 3), less(1, r.v))],
  ["0 < l.k AND 6 % l.k = r.k", (l, r) => l.k > 0 && eq(6 % l.k, r.k)],
  ["l.v < r.k", (l, r) => less(l.v, r.k)],
];

function joined(type, left, right, matches) {
  const partners = (l) => right.filter((r) => matches(l, r));
  if (type === "SEMI" || type === "ANTI") {
    return left.filter((l) => partners(l).length > 0 === (type === "SEMI")).map(Object.values);
  }
  const nulls = { id: null, k: null, s: null, v: null };
  const pairs = left.flatMap((l) => partners(l).map((r) => [l, r]));
  if (type === "LEFT" || type === "FULL") pairs.push(...left.filter((l) => !partners(l).length).map((l) => [l, nulls]));
  if (type === "RIGHT" || type === "FULL") {
    pairs.push(...right.filter((r) => !left.some((l) => matches(l, r))).map((r) => [nulls, r]));
  }
  return pairs.map((pair) => pair.flatMap(Object.values));
}

describe.each([
  ["in one task", {}, ""],
  ["broadcast by size", TINY, ""],
  ["broadcast by a hint for the left", { ...TINY, ...NO_BROADCAST }, "/*+ BROADCAST(l) */"],
  ["shuffled", { ...TINY, ...NO_BROADCAST }, ""],
  ["shuffled into merged buckets, unoptimized", { "minispark.batchRows": 2, ...NO_BROADCAST, ...UNOPTIMIZED }, ""],
])("against plain JavaScript, %s", (_, settings, hint) => {
  const holds = (numRuns, check) =>
    withSettings(spark, settings, () =>
      fc.assert(
        fc.asyncProperty(tables, tables, async (left, right) => {
          await spark.createDataFrame(left, "id INT, k INT, s STRING, v INT").createOrReplaceTempView("l");
          await spark.createDataFrame(right, "id INT, k INT, s STRING, v INT").createOrReplaceTempView("r");
          await check(left, right);
        }),
        { numRuns, endOnFailure: true },
      ),
    );

  test.each(["INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"])("%s JOIN", (type) => {
    let run = 0;
    return holds(CONDITIONS.length, async (left, right) => {
      const [text, matches] = CONDITIONS[run++];
      const names = (side) => ["id", "k", "s", "v"].map((name) => `${side}.${name} AS ${side}${name}`);
      const list = type === "SEMI" || type === "ANTI" ? names("l") : [...names("l"), ...names("r")];
      const frame = await spark.sql(`SELECT ${hint} ${list} FROM l ${type} JOIN r ON ${text}`);
      await expectRows(frame, joined(type, left, right, matches));
    });
  });

  test("NOT IN, EXISTS and scalar subqueries, with nulls on either side", () =>
    holds(6, async (left, right) => {
      const frame = await spark.sql(`SELECT id,
        k NOT IN (SELECT k FROM r) AS plain,
        k NOT IN (SELECT k FROM r WHERE r.s = l.s) AS keyed,
        k NOT IN (SELECT k FROM r WHERE r.v < l.v) AS ranged,
        (k, v) NOT IN (SELECT k, v FROM r) AS paired,
        EXISTS (SELECT 1 FROM r WHERE r.k = l.k AND r.v < l.v) AS found,
        (SELECT s FROM r WHERE r.id = l.v) AS looked_up FROM l`);
      // Spark gives false for an unknown NOT IN, even in a select list.
      const noneOf = (rows, test) => rows.every((row) => test(row) === false);
      await expectRows(
        frame,
        left.map((l) => [
          l.id,
          noneOf(right, (r) => eq(l.k, r.k)),
          noneOf(
            right.filter((r) => eq(r.s, l.s)),
            (r) => eq(l.k, r.k),
          ),
          noneOf(
            right.filter((r) => less(r.v, l.v)),
            (r) => eq(l.k, r.k),
          ),
          noneOf(right, (r) => and(eq(l.k, r.k), eq(l.v, r.v))),
          right.some((r) => eq(r.k, l.k) && less(r.v, l.v)),
          right.find((r) => r.id === l.v)?.s ?? null,
        ]),
      );
    }));
});

test("a subquery used as a value fails when it has two rows", async () => {
  const run = async () => (await spark.sql("SELECT (SELECT id FROM range(2))")).collect();
  await expect(run()).rejects.toThrow("more than one row");
});

test("the threshold and the hint choose between broadcasting and shuffling", async () => {
  const stages = async (settings, hint = "") =>
    withSettings(spark, settings, async () => {
      const frame = await spark.sql(`SELECT ${hint} a.id FROM range(9000000) a JOIN range(100000) b ON a.id = b.id`);
      return /HashJoin.*/.exec(await printed(() => frame.explain()))[0];
    });
  const small = { "spark.sql.autoBroadcastJoinThreshold": "1k" };
  expect(await stages({})).toBe("HashJoin inner keys [id = id] broadcast right");
  expect(await stages(small)).toBe("HashJoin inner keys [id = id]");
  expect(await stages(small, "/*+ BROADCAST(a) */")).toBe("HashJoin inner keys [id = id] broadcast left");
});

test("large sides meet in buckets that are merged alike, and NOT IN needs no nested loop", () =>
  withSettings(spark, NO_BROADCAST, async () => {
    const full =
      "SELECT count(*) n, count(a.id + b.id) m FROM range(90000) a FULL JOIN range(60000, 130000) b ON a.id = b.id";
    await expectRows(await spark.sql(full), [[130000, 30000]]);
    const notIn =
      "SELECT count(*) FROM range(200000) WHERE nullif(id, 1) NOT IN (SELECT nullif(id * 2, -1) FROM range(200000))";
    await expectRows(await spark.sql(notIn), [[99999]]);
  }));
