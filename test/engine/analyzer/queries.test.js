// Queries that lean on name resolution and decorrelation. The expected columns and rows are what Spark 4 gave.
import { expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";
import { answer, staffAndDepts } from "../../support/staff.js";

const spark = await sharedSession();
staffAndDepts(spark);

const check = (sql, columns, rows) =>
  test(sql, async () => expect(await answer(spark.sql(sql))).toEqual([columns, rows]));

check("SELECT id, (SELECT count(*) FROM staff b WHERE b.boss = a.id) n FROM staff a", "id: int, n: bigint", [
  "1|2",
  "2|0",
  "3|2",
  "4|0",
  "5|0",
]);
check(
  "SELECT id, (SELECT count(*) + 1 FROM staff b WHERE b.id < a.id HAVING count(*) < 2) n FROM staff a",
  "id: int, n: bigint",
  ["1|1", "2|2", "3|null", "4|null", "5|null"],
);
check(
  "SELECT id, (SELECT count(*) FROM staff b WHERE b.boss = a.id GROUP BY b.boss) n FROM staff a",
  "id: int, n: bigint",
  ["1|2", "2|null", "3|2", "4|null", "5|null"],
);
check(
  "SELECT id, (SELECT b.id FROM staff b WHERE b.dept = a.dept ORDER BY b.id DESC LIMIT 1) n FROM staff a",
  "id: int, n: int",
  ["1|2", "2|2", "3|4", "4|4", "5|null"],
);
check(
  "SELECT id, (SELECT max(id) FROM staff b WHERE b.dept = a.dept OR b.boss = a.id) n FROM staff a",
  "id: int, n: int",
  ["1|3", "2|2", "3|5", "4|4", "5|null"],
);
check(
  "SELECT id, (SELECT coalesce(title, 'x') FROM depts d WHERE d.dept = a.dept) n FROM staff a",
  "id: int, n: string",
  ["1|sales", "2|sales", "3|ops", "4|ops", "5|null"],
);
check("SELECT id FROM staff a WHERE EXISTS (SELECT count(*) FROM depts d WHERE d.dept = a.id)", "id: int", [
  "1",
  "2",
  "3",
  "4",
  "5",
]);
check("SELECT id FROM staff a WHERE 0 IN (SELECT count(*) FROM staff b WHERE b.boss = a.id)", "id: int", [
  "2",
  "4",
  "5",
]);
check("SELECT id FROM staff a WHERE id NOT IN (SELECT boss FROM staff b WHERE b.dept = a.dept)", "id: int", ["4", "5"]);
check(
  "SELECT id FROM staff a WHERE id IN (SELECT boss FROM staff b WHERE b.dept = a.dept UNION ALL SELECT 5)",
  "id: int",
  ["1", "3", "5"],
);
check(
  "SELECT id FROM staff a WHERE EXISTS (SELECT 1 FROM depts d LEFT JOIN staff b ON b.dept = d.dept AND b.id > a.id WHERE b.id IS NOT NULL)",
  "id: int",
  ["1", "2", "3"],
);
check(
  "SELECT id FROM staff a WHERE EXISTS (SELECT 1 FROM (SELECT id, row_number() OVER (ORDER BY id) n FROM staff b WHERE b.dept = a.dept) WHERE n = 2)",
  "id: int",
  ["1", "2", "3", "4"],
);
check(
  "SELECT id, dept IN (SELECT boss * 10 FROM staff) a, dept NOT IN (SELECT boss * 10 FROM staff) b, (dept IN (SELECT boss * 10 FROM staff)) IS NULL c FROM staff",
  "id: int, a: boolean, b: boolean, c: boolean",
  ["1|true|false|false", "2|true|false|false", "3|false|false|false", "4|false|false|false", "5|false|false|false"],
);
check(
  "SELECT dept, count(*) FROM staff a GROUP BY dept HAVING EXISTS (SELECT 1 FROM depts d WHERE d.dept = a.dept AND title = 'ops')",
  "dept: int, count(1): bigint",
  ["20|2"],
);
check("SELECT sum((SELECT count(*) FROM depts d WHERE d.dept > a.dept)) n FROM staff a", "n: bigint", ["6"]);
check(
  "SELECT a.id, d.title FROM staff a LEFT JOIN depts d ON a.dept = d.dept AND d.dept IN (SELECT max(dept) FROM staff)",
  "id: int, title: string",
  ["1|null", "2|null", "3|ops", "4|ops", "5|null"],
);
check(
  "SELECT d.dept, n FROM depts d, LATERAL (SELECT count(*) n FROM staff a WHERE a.dept = d.dept)",
  "dept: int, n: bigint",
  ["10|2", "20|2", "30|0"],
);
check(
  "SELECT d.dept, id FROM depts d LEFT JOIN LATERAL (SELECT id FROM staff a WHERE a.dept = d.dept ORDER BY id LIMIT 1)",
  "dept: int, id: int",
  ["10|1", "20|3", "30|null"],
);
check("SELECT dept, k, v FROM depts, LATERAL explode(map(title, dept)) t(k, v)", "dept: int, k: string, v: int", [
  "10|sales|10",
  "20|ops|20",
  "30|law|30",
]);
check(
  "SELECT id + 1 a, a * 2 b, b + a FROM staff",
  "a: int, b: int, (lateralAliasReference(b) + lateralAliasReference(a)): int",
  ["2|4|6", "3|6|9", "4|8|12", "5|10|15", "6|12|18"],
);
check(
  "SELECT dept, max(id) id FROM staff GROUP BY dept HAVING id > 2 ORDER BY min(staff.id) DESC LIMIT 1",
  "dept: int, id: int",
  ["null|5"],
);
check("SELECT dept + 1 dept FROM staff GROUP BY dept HAVING dept = 10", "dept: int", ["11"]);
check(
  "SELECT a.dept FROM staff a JOIN depts d ON a.dept = d.dept GROUP BY a.dept ORDER BY dept DESC, count(*) LIMIT 1",
  "dept: int",
  ["20"],
);
check(
  "SELECT dept, sum(sum(id)) OVER (ORDER BY dept) FROM staff GROUP BY dept HAVING count(*) > 1",
  "dept: int, sum(sum(id)) OVER (ORDER BY dept ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint",
  ["10|3", "20|10"],
);
check(
  "SELECT dept, boss, count(dept) n FROM staff GROUP BY dept, GROUPING SETS ((boss), (), ())",
  "dept: int, boss: int, n: bigint",
  [
    "10|1|1",
    "10|null|1",
    "10|null|2",
    "10|null|2",
    "20|1|1",
    "20|3|1",
    "20|null|2",
    "20|null|2",
    "null|3|0",
    "null|null|0",
    "null|null|0",
  ],
);
check(
  "SELECT first(name) FILTER (WHERE id > 3) a, last(name) FILTER (WHERE id < 3) b, max_by(name, id) FILTER (WHERE id < 4) c FROM staff",
  "a: string, b: string, c: string",
  ["null|Bob|Cy"],
);
check("SELECT id, sum(id) FILTER (WHERE id > 2) OVER (ORDER BY id) n FROM staff", "id: int, n: bigint", [
  "1|null",
  "2|null",
  "3|3",
  "4|7",
  "5|12",
]);
check(
  "SELECT id, lag(name) IGNORE NULLS OVER w a, sum(id) OVER w b FROM staff WINDOW w AS (ORDER BY id)",
  "id: int, a: string, b: bigint",
  ["1|null|1", "2|Ann|3", "3|Bob|6", "4|Cy|10", "5|Cy|15"],
);
check(
  "SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING), lead(id, 2) OVER (ORDER BY id), ntile(2) OVER (ORDER BY id), cume_dist() OVER (ORDER BY id), count(*) OVER () FROM staff",
  "sum(id) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING): bigint, lead(id, 2, NULL) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 2 FOLLOWING AND 2 FOLLOWING): int, ntile(2) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int, cume_dist() OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): double, count(1) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint",
  ["10|5|1|0.6|5", "12|null|2|1.0|5", "14|null|2|0.8|5", "3|3|1|0.2|5", "6|4|1|0.4|5"],
);
check(
  "SELECT * FROM staff a FULL JOIN depts d USING (dept) JOIN staff b ON a.boss = b.id AND d.dept = b.dept",
  "dept: int, id: int, name: string, pay: double, boss: int, title: string, tags: array<string>, id: int, name: string, dept: int, pay: double, boss: int",
  ["10|2|Bob|20.0|1|sales|[a, b]|1|Ann|10|30.0|null", "20|4|null|20.0|3|ops|[]|3|Cy|20|NaN|1"],
);
check(
  "SELECT d.* FROM staff a JOIN depts d USING (dept) WHERE a.id = 1",
  "dept: int, title: string, tags: array<string>",
  ["10|sales|[a, b]"],
);
check("SELECT * EXCEPT (pay, boss) FROM staff WHERE id = 1", "id: int, name: string, dept: int", ["1|Ann|10"]);
check("SELECT stack(2, id, name, dept) FROM staff WHERE id = 1", "col0: int, col1: string", ["10|null", "1|Ann"]);
check("SELECT inline(array(struct(1 AS a, 'x' AS b), NULL))", "a: int, b: string", ["1|x", "null|null"]);
check("SELECT explode(array(1, 2)) a, explode(array(3, 4)) b", "a: int, b: int", ["1|3", "1|4", "2|3", "2|4"]);
check("SELECT dept, explode(sort_array(collect_list(id))) FROM staff GROUP BY dept", "dept: int, col: int", [
  "10|1",
  "10|2",
  "20|3",
  "20|4",
  "null|5",
]);
check(
  "SELECT 1 BETWEEN 0 AND 2, 1 <> 2, 1 << 2, - 1, -(1), int('1'), CAST(CAST(id AS LONG) AS STRING), 1 IS DISTINCT FROM 2, true IS NOT FALSE, X'1f' IS NULL FROM staff WHERE id = 1",
  "between(1, 0, 2): boolean, (NOT (1 = 2)): boolean, (1 << 2): int, -1: int, (- 1): int, 1: int, CAST(CAST(id AS BIGINT) AS STRING): string, (NOT (1 <=> 2)): boolean, (NOT (true <=> false)): boolean, (X'1F' IS NULL): boolean",
  ["true|true|4|-1|-1|1|1|true|true|false"],
);
check(
  "SELECT DATE '2024-01-31' + INTERVAL 1 MONTH, DATE '2024-01-31' + INTERVAL 1 DAY a, DATE '2024-01-31' - INTERVAL 1 DAY b, TIMESTAMP '2024-01-31' - INTERVAL 2 HOURS, DATE '2024-01-31' + INTERVAL 24 HOURS x, '2024-01-31' + INTERVAL 1 DAY y",
  "DATE '2024-01-31' + INTERVAL '1' MONTH: date, a: date, b: date, TIMESTAMP '2024-01-31 00:00:00' - INTERVAL '02' HOUR: timestamp, x: timestamp, y: string",
  ["2024-02-29|2024-02-01|2024-01-30|2024-01-30 22:00:00|2024-02-01 00:00:00|2024-02-01 00:00:00"],
);
check(
  "SELECT struct(1 AS a, id), extract(year FROM DATE '2024-01-31'), position('a' IN 'ba'), trim(LEADING 'a' FROM 'ab'), 'a' LIKE 'a' ESCAPE '!', (SELECT 1), EXISTS (SELECT 1), 1 IN (SELECT 1) FROM staff WHERE id = 1",
  "struct(1 AS a, id): struct<a:int,id:int>, extract(year FROM DATE '2024-01-31'): int, locate(a, ba, 1): int, TRIM(LEADING a FROM ab): string, a LIKE a ESCAPE '!': boolean, scalarsubquery(): int, exists(): boolean, (1 IN (listquery())): boolean",
  ["{1, 1}|2024|2|b|true|1|true|true"],
);
check("SELECT count(*) FROM staff a, depts d RIGHT JOIN staff b ON d.dept = b.dept", "count(1): bigint", ["21"]);
check(
  "SELECT 1.50, 1e2, 1.5BD, 0.001, 1E2BD, 2147483648, -2147483648, 9223372036854775808, 1.5F, 1Y, 'a' 'b', 'it''s', r'\\n', '\\u00e9\\101'",
  "1.50: decimal(3,2), 100.0: double, 1.5: decimal(2,1), 0.001: decimal(3,3), 100: decimal(3,0), 2147483648: bigint, -2147483648: int, 9223372036854775808: decimal(19,0), 1.5: float, 1: tinyint, ab: string, it's: string, \\n: string, éA: string",
  ["1.50|100.0|1.5|0.001|100|2147483648|-2147483648|9223372036854775808|1.5|1|ab|it's|\\n|éA"],
);
