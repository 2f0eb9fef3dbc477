// Random correlated subqueries against DuckDB, which runs any of them.
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";
import { answer } from "../../support/staff.js";

const spark = await sharedSession("local[1]");
const options = { threads: "1", autoinstall_known_extensions: "false", enable_external_access: "false" };
const duck = await (await DuckDBInstance.create(":memory:", options)).connect();

const TABLES = `WITH
  o(a, b) AS (VALUES (1, 1), (1, 1), (1, 2), (2, NULL), (NULL, 3), (3, 3), (4, 0)),
  i(x, y) AS (VALUES (1, 1), (1, 2), (1, 2), (2, NULL), (NULL, 3), (3, 4), (5, 1))`;

const one = fc.constantFrom;
const sql = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values));

const tie = one(
  "x = a",
  "x = a AND y = b",
  "x + 1 = a",
  "x = a AND y <> b",
  "y < b",
  "x = a OR y = b",
  "b > 1",
  "y > 1",
);

/** Each gives the columns x and y. */
const { rows } = fc.letrec((self) => {
  const inner = self("rows");
  return {
    rows: fc.oneof(
      { maxDepth: 3, depthIdentifier: "rows" },
      sql`SELECT * FROM i WHERE ${tie}`,
      sql`SELECT * FROM (${inner}) t WHERE ${tie}`,
      sql`SELECT x, ${one("y + b", "coalesce(y, 0)", "7")} AS y FROM (${inner}) t`,
      sql`SELECT DISTINCT * FROM (${inner}) t`,
      sql`SELECT x, count(y) AS y FROM (${inner}) t GROUP BY x`,
      sql`SELECT count(*) AS x, max(y) AS y FROM (${inner}) t ${one("", "HAVING count(*) < 2")}`,
      sql`SELECT * FROM (${inner}) t ORDER BY x NULLS FIRST, y NULLS FIRST LIMIT 2`,
      sql`SELECT x, count(*) OVER (PARTITION BY y) AS y FROM (${inner}) t`,
      sql`SELECT * FROM (${inner}) t ${one("UNION ALL", "UNION", "EXCEPT", "INTERSECT")} SELECT * FROM (${inner}) u`,
      sql`SELECT t.x, u.y FROM (${inner}) t ${one("", "LEFT", "RIGHT")} JOIN (${inner}) u ON t.y = u.x`,
      sql`SELECT * FROM (${inner}) t WHERE x ${one("IN", "NOT IN")} (SELECT y FROM i WHERE y > t.y)`,
    ),
  };
});

const query = fc.oneof(
  sql`SELECT a, b, (SELECT ${one("count(*)", "max(y) + 1", "count(x) + a")} FROM (${rows}) s) AS v FROM o`,
  sql`SELECT a, b, (SELECT x FROM (${rows}) s ORDER BY x NULLS LAST LIMIT 1) AS v FROM o`,
  sql`SELECT a, b FROM o WHERE ${one("", "NOT", "a = 4 OR")} EXISTS (${rows})`,
  sql`SELECT a, b FROM o WHERE b ${one("IN", "NOT IN")} (SELECT y FROM (${rows}) s)`,
  sql`SELECT * FROM o ${one("", "LEFT")} JOIN LATERAL (${rows}) s ON true`,
);

test("correlated subqueries give DuckDB's rows", async () => {
  const property = fc.asyncProperty(query, async (text) => {
    const expected = (await duck.runAndReadAll(`${TABLES} ${text}`)).getRows().map((row) => row.map(String).join("|"));
    expect((await answer(spark.sql(`${TABLES} ${text}`)))[1]).toEqual(expected.sort());
  });
  await fc.assert(property, { numRuns: 80, seed: 1 });
});
