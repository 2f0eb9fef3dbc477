import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sharedSession, withSettings } from "../../support/session.js";
import { expectRows, TINY, UNOPTIMIZED } from "./settings.js";

const spark = await sharedSession();

const words = fc.option(fc.constantFrom("", "a", "é", "a longer word"));
const tables = fc
  .array(fc.record({ word: words, words: fc.option(fc.array(words, { maxLength: 5 })) }), {
    maxLength: 12,
    size: "max",
  })
  .map((rows) => rows.map((row, id) => ({ id, ...row })));

describe.each([
  ["default settings", {}],
  ["tiny batches over many partitions", TINY],
  ["the optimizer off", { ...TINY, ...UNOPTIMIZED }],
])("against plain JavaScript, with %s", (_, settings) => {
  const holds = (query, expected) =>
    withSettings(spark, settings, () =>
      fc.assert(
        fc.asyncProperty(tables, async (rows) => {
          await spark.createDataFrame(rows, "id INT, word STRING, words ARRAY<STRING>").createOrReplaceTempView("t");
          await expectRows(await spark.sql(query), expected(rows));
        }),
        { numRuns: 8, endOnFailure: true, examples: [[[]]] },
      ),
    );

  test("explode repeats a row for each item", () =>
    holds("SELECT id, words, explode(words) FROM t", (rows) =>
      rows.flatMap(({ id, words }) => (words ?? []).map((word) => [id, words, word])),
    ));

  test("posexplode_outer keeps a row without items", () =>
    holds("SELECT id, posexplode_outer(words) FROM t", (rows) =>
      rows.flatMap(({ id, words }) => (words?.length ? words.map((word, i) => [id, i, word]) : [[id, null, null]])),
    ));

  test("a map explodes into keys and values", () =>
    holds("SELECT explode_outer(CASE WHEN word IS NOT NULL THEN map(word, words, 'none', NULL) END) FROM t", (rows) =>
      rows.flatMap(({ word, words }) =>
        word === null
          ? [[null, null]]
          : [
              [word, words],
              ["none", null],
            ],
      ),
    ));

  const CALLS = "count(DISTINCT word) a, sum(DISTINCT id % 3) b, count(*) c, max(word) d";
  function results(rows) {
    const present = [...new Set(rows.map(({ word }) => word))].filter((word) => word !== null).sort();
    const residues = [...new Set(rows.map(({ id }) => id % 3))];
    return [
      present.length,
      rows.length > 0 ? residues.reduce((a, b) => a + b) : null,
      rows.length,
      present.at(-1) ?? null,
    ];
  }

  test("distinct and plain calls share an expansion", () => holds(`SELECT ${CALLS} FROM t`, (rows) => [results(rows)]));

  test("a rollup adds a total to its groups", () =>
    holds(`SELECT id % 2 AS parity, ${CALLS} FROM t GROUP BY ROLLUP (id % 2)`, (rows) =>
      [0, 1, null].flatMap((parity) => {
        const group = rows.filter(({ id }) => parity === null || id % 2 === parity);
        return group.length > 0 ? [[parity, ...results(group)]] : [];
      }),
    ));
});

test("exploded words are counted, joined and measured as plain JavaScript does", async () => {
  const texts = ["The cat  the HAT", null, "", "Été the ", "cat"];
  await spark
    .createDataFrame(
      texts.map((text) => ({ text })),
      "text STRING",
    )
    .createOrReplaceTempView("t");
  const all = texts.flatMap((text) => text?.toLowerCase().split(" ") ?? []);
  const counts = [...new Set(all)].map((word) => [word, all.filter((other) => other === word).length]);
  const words = "(SELECT explode(split(lower(text), ' ')) AS word FROM t)";
  await withSettings(spark, TINY, async () => {
    await expectRows(spark.sql(`SELECT word, count(*) FROM ${words} GROUP BY word`), counts);
    await expectRows(
      spark.sql(`SELECT a.word, count(*) FROM ${words} a JOIN ${words} b USING (word) GROUP BY 1`),
      counts.map(([word, count]) => [word, count * count]),
    );
    await expectRows(spark.sql("SELECT sum(size(split(text, ' '))) FROM t"), [[all.length]]);
  });
});

test("keys that begin to repeat only after many rows are still merged", async () => {
  // Each of the two tasks meets 70,000 keys, and then 5,000 of them again.
  const keys = spark.range(0, 150_000, 1, 2).selectExpr("id % 75000 % 70000 * 100003 AS k");
  await expectRows(keys.groupBy("k").count().selectExpr("count AS n").groupBy("n").count(), [
    [2, 65_000],
    [4, 5000],
  ]);
  expect(await keys.dropDuplicates("k").count()).toBe(70_000);
});
