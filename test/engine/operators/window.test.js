import fc from "fast-check";
import { describe, test } from "vitest";
import { sharedSession, withSettings } from "../../support/session.js";
import { expectRows, TINY, UNOPTIMIZED } from "./settings.js";

const spark = await sharedSession();

const tables = fc
  .array(
    fc.record({
      p: fc.option(fc.constantFrom("a", "é")),
      o: fc.option(fc.integer({ min: -3, max: 5 })),
      v: fc.option(fc.integer({ min: -9, max: 9 }), { freq: 3 }),
    }),
    { maxLength: 30, size: "max" },
  )
  .map((rows) => rows.map((row, id) => ({ id, ...row })));
const orders = fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() });
const offsets = fc.integer({ min: -3, max: 3 });
const bounds = fc
  .tuple(fc.oneof(offsets, fc.constant(-Infinity)), fc.oneof(offsets, fc.constant(Infinity)))
  .map((pair) => pair.sort((a, b) => a - b));

const boundText = (offset) =>
  offset === 0
    ? "CURRENT ROW"
    : `${Number.isFinite(offset) ? Math.abs(offset) : "UNBOUNDED"} ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
const orderText = ({ descending, nullsFirst }) =>
  `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;

/** Where a row lies along the order. Nulls lie together, further away than any offset reaches. */
const position = ({ o }, { descending, nullsFirst }) => (o === null ? (nullsFirst ? -99 : 99) : descending ? -o : o);

/** `compute` gets a row's sorted partition, and its place there. */
function overPartitions(rows, order, compute) {
  return rows.map((row) => {
    const sorted = rows.filter(({ p }) => p === row.p).sort((a, b) => position(a, order) - position(b, order));
    return [row.id, ...compute(sorted, sorted.indexOf(row))];
  });
}

function aggregates(frame) {
  const values = frame.map(({ v }) => v).filter((v) => v !== null);
  const orNull = (value) => (values.length > 0 ? value : null);
  return [frame.length, orNull(values.reduce((a, b) => a + b, 0)), orNull(String(Math.min(...values) + 19))];
}
const AGGREGATES = "count(*) OVER w AS n, sum(v) OVER w AS total, min(CAST(v + 19 AS STRING)) OVER w AS least";

describe.each([
  ["default settings", {}],
  ["tiny batches over many partitions, unoptimized", { ...TINY, ...UNOPTIMIZED }],
])("against plain JavaScript, with %s", (_, settings) => {
  const holds = (choices, check) =>
    withSettings(spark, settings, () =>
      fc.assert(
        fc.asyncProperty(tables, ...choices, async (rows, ...chosen) => {
          await spark.createDataFrame(rows, "id INT, p STRING, o INT, v INT").createOrReplaceTempView("t");
          await check(rows, ...chosen);
        }),
        { numRuns: 20, endOnFailure: true },
      ),
    );
  const over = (list, order, frame = "") =>
    spark.sql(`SELECT id, ${list} FROM t WINDOW w AS (PARTITION BY p ORDER BY ${order} ${frame})`);
  const between = (unit, [lower, upper]) => `${unit} BETWEEN ${boundText(lower)} AND ${boundText(upper)}`;

  test("ROWS frames", () =>
    holds([orders, bounds], async (rows, order, [lower, upper]) => {
      const list = `${AGGREGATES}, nth_value(v, 2) OVER w AS a, nth_value(v, 2) IGNORE NULLS OVER w AS b`;
      await expectRows(
        await over(list, `o ${orderText(order)}, id`, between("ROWS", [lower, upper])),
        overPartitions(rows, order, (sorted, at) => {
          const frame = sorted.filter((_, i) => i >= at + lower && i <= at + upper);
          return [...aggregates(frame), frame[1]?.v ?? null, frame.filter(({ v }) => v !== null)[1]?.v ?? null];
        }),
      );
    }));

  const keys = fc.constantFrom(
    "o",
    "CAST(o AS BIGINT)",
    "CAST(o AS DOUBLE)",
    "CAST(o AS DECIMAL(9,2))",
    "date_add(DATE'2024-02-28', o)",
  );
  test("RANGE frames", () =>
    holds([orders, bounds, keys], async (rows, order, [lower, upper], key) => {
      await expectRows(
        await over(AGGREGATES, `${key} ${orderText(order)}`, between("RANGE", [lower, upper])),
        overPartitions(rows, order, (sorted, at) => {
          const reach = (offset) =>
            position(sorted[at], order) + (sorted[at].o === null && Number.isFinite(offset) ? 0 : offset);
          return aggregates(
            sorted.filter((row) => position(row, order) >= reach(lower) && position(row, order) <= reach(upper)),
          );
        }),
      );
    }));

  test("ranks", () =>
    holds([orders], async (rows, order) => {
      const list = ["rank", "dense_rank", "percent_rank", "cume_dist"].map((name) => `${name}() OVER w AS ${name}`);
      await expectRows(
        await over(list, `o ${orderText(order)}`),
        overPartitions(rows, order, (sorted, at) => {
          const places = sorted.map((row) => position(row, order));
          const before = places.filter((place) => place < places[at]);
          const reached = places.filter((place) => place <= places[at]);
          return [
            before.length + 1,
            new Set(reached).size,
            before.length / (places.length - 1) || 0,
            reached.length / places.length,
          ];
        }),
      );
    }));

  test("row_number, ntile, lag and lead", () =>
    holds([orders, fc.integer({ min: 1, max: 4 })], async (rows, order, n) => {
      const list = `row_number() OVER w AS a, ntile(${n}) OVER w AS b, lag(v, ${n}, id) OVER w AS c,
        lead(v, ${n}) OVER w AS d, lag(v, ${n}) IGNORE NULLS OVER w AS e, lead(v, ${n}) IGNORE NULLS OVER w AS f`;
      await expectRows(
        await over(list, `o ${orderText(order)}, id`),
        overPartitions(rows, order, (sorted, at) => {
          const values = sorted.map(({ v }) => v);
          const present = (some) => some.filter((v) => v !== null);
          // Dealing the rows out in turn gives each tile its size.
          const tiles = sorted.map((_, i) => (i % n) + 1).sort();
          return [
            at + 1,
            tiles[at],
            at >= n ? values[at - n] : sorted[at].id,
            values[at + n] ?? null,
            present(values.slice(0, at)).at(-n) ?? null,
            present(values.slice(at + 1))[n - 1] ?? null,
          ];
        }),
      );
    }));
});

test("whole-partition, growing and shrinking frames add each of many rows once", async () => {
  const n = 200_000;
  const frame = await spark.sql(`SELECT max(running) a, min(whole) b, sum(rest) c FROM
    (SELECT sum(id) OVER (ORDER BY id) AS running, count(*) OVER () AS whole,
      count(*) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS rest FROM range(${n}))`);
  await expectRows(frame, [[(n * (n - 1)) / 2, n, (n * (n + 1)) / 2]]);
});
