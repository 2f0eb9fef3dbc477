import fc from "fast-check";
import { expr, MinisparkError } from "minispark";
import { describe, expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";

const spark = await sharedSession("local[1]");
const rows = async (...query) => spark.sql(...query).collect();

describe("a syntax error", () => {
  test("shows its line, its column and a caret", async () => {
    await expect(rows("SELECT 'é😀',\n\t'😀', FROM t")).rejects.toThrow(
      "Syntax error at line 2, column 7: expected an expression, but found \"FROM\".\n\t'😀', FROM t\n\t     ^",
    );
  });

  test.each([
    ["SELECT (1 + 2", /column 14: expected "\)", but the text ends/],
    ["SELECT 'open", /column 8: a quote opens here and never closes/],
    ["SELECT 1 /* a /* b */", /column 10: a comment opens here/],
    ["SELECT 1 2", /column 10: expected the end of the statement/],
    ["SELECT 128Y", /column 8: the number 128Y does not fit/],
    ["SELECT DATE '2023-02-29'", /column 13: this is not a valid DATE literal/],
    ["SELECT CAST(1 AS WHOLE)", /column 18: expected a type/],
    ["SELECT sum(id) OVER w FROM range(1)", /column 21: there is no window w/],
    ["SELECT now() + INTERVAL '3 fortnights'", /column 16: this is not a valid interval/],
  ])("points into %s", (sql, message) => expect(rows(sql)).rejects.toThrow(message));

  test("is all that jumbled tokens can cause", () => {
    const token = fc.constantFrom(
      ..."SELECT FROM WHERE GROUP ORDER BY JOIN ON AS IN NOT CASE WHEN END OVER INTERVAL DAY VALUES WITH UNION EXISTS CAST a 1 'x' ( ( ) ) , . * - > [ ] :: ?".split(
        " ",
      ),
    );
    const property = fc.property(fc.array(token, { maxLength: 10 }), (tokens) => {
      for (const text of [tokens.join(" "), `(SELECT a FROM ${tokens.join(" ")})`]) {
        try {
          expr(text);
        } catch (error) {
          expect(error).toBeInstanceOf(MinisparkError);
        }
      }
    });
    fc.assert(property, { numRuns: 3000, seed: 1 });
  });
});

test.each([
  ["WITH RECURSIVE t AS (SELECT 1) SELECT * FROM t", "WITH RECURSIVE"],
  ["SELECT transform(array(1), x -> x + 1)", "a lambda function"],
  ["SELECT INTERVAL 1 DAY", "an interval as a value"],
  ["SELECT now() + INTERVAL 1 DAY * 2", "an interval as a value"],
  ["SELECT CAST(now() AS TIMESTAMP_NTZ)", "the type TIMESTAMP_NTZ"],
  ["SELECT * FROM range(1) UNPIVOT (v FOR k IN (id))", "UNPIVOT"],
  ["SELECT 'a' COLLATE UTF8_LCASE", "COLLATE"],
])("%s is refused by name", (sql, feature) => expect(rows(sql)).rejects.toThrow(`${feature} is not supported`));

describe("large queries", () => {
  const repeated = (count, term, separator) => Array.from({ length: count }, (_, i) => term(i)).join(separator);

  test("run up to the limits", async () => {
    expect(await rows(`SELECT ${"(".repeat(190)}1${")".repeat(190)} a`)).toEqual([{ a: 1 }]);
    expect(await rows(`SELECT ${repeated(500, () => "id", " + ")} a FROM range(1, 2)`)).toEqual([{ a: 500 }]);
    expect(await rows(`${"SELECT id + 1 id FROM (".repeat(190)}SELECT 0 id${")".repeat(190)}`)).toEqual([{ id: 190 }]);
    const anyEven = repeated(1000, (i) => `id = ${2 * i}`, " OR ");
    expect(await rows(`SELECT count(*) n FROM range(9) WHERE ${anyEven}`)).toEqual([{ n: 5 }]);
  });

  test("are refused past them", async () => {
    await expect(rows(`SELECT ${"(".repeat(5000)}1${")".repeat(5000)}`)).rejects.toThrow("more than 200 levels deep");
    await expect(rows(`SELECT ${"NOT ".repeat(5000)}true`)).rejects.toThrow("more than 200 levels deep");
    await expect(rows(`SELECT ${repeated(5000, () => "1", " + ")}`)).rejects.toThrow("more than 500 operations");
  });
});

describe("parameters", () => {
  test("are values, never SQL", async () => {
    const text = "'; DROP TABLE t; -- ? :x";
    expect(await rows("SELECT ? a, '?' b, ? c /* ? */", [text, 2])).toEqual([{ a: text, b: "?", c: 2 }]);
  });

  test("are found by name, also in LIMIT", async () => {
    const sql = "SELECT id::int id FROM range(9) WHERE id > :n ORDER BY id LIMIT :n";
    expect(await rows(sql, { n: 2 })).toEqual([{ id: 3 }, { id: 4 }]);
  });

  test("are not places in the select list", async () => {
    expect(await rows("SELECT count(*) n FROM range(3) GROUP BY ?", [7])).toEqual([{ n: 3 }]);
  });

  test("must all have a value", async () => {
    await expect(rows("SELECT ?, ?", [1])).rejects.toThrow("Unbound parameter at line 1, column 11");
    await expect(rows("SELECT :constructor", {})).rejects.toThrow("Unbound parameter");
  });
});

test("a random function without a seed gives the same values to every action, and others to the next query", async () => {
  const sql = "SELECT rand(), uuid() FROM range(3)";
  const frame = spark.sql(sql);
  expect(await frame.columns()).toEqual(["rand()", "uuid()"]);
  expect(await frame.collect()).toEqual(await frame.collect());
  expect(await rows(sql)).not.toEqual(await frame.collect());
});
