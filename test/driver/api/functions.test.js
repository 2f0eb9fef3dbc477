// A builder must read each argument as Spark's does: a string is a column's name in some places, and a value in others.
import * as F from "minispark";
import { expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";

const spark = await sharedSession("local[1]");
const table = await spark.sql(`SELECT 'a-b-c' s, 'b' b, 2 n, 2.5D x, DATE '2024-01-31' d, array(3, 1) xs, '{"k":7}' j`);

test.each([
  ["concat_ws('s', s, b)", F.concatWs("s", "s", "b")],
  ["format_string('%s=%d', b, n)", F.formatString("%s=%d", "b", "n")],
  ["lpad(b, n, 's')", F.lpad("b", "n", "s")],
  ["locate('c', s)", F.locate("c", "s")],
  ["replace(s, b, 'x')", F.replace("s", "b", F.lit("x"))],
  ["regexp_replace(s, 'b', 'n')", F.regexpReplace("s", "b", "n")],
  ["split(s, '-', 2)", F.split("s", "-", 2)],
  ["trim(BOTH 'a' FROM s)", F.trim("s", "a")],
  ["log(2, x)", F.log(2, "x")],
  ["pow(x, n)", F.pow("x", "n")],
  ["bround(x)", F.bround("x", undefined)],
  ["date_trunc('month', d)", F.dateTrunc("month", "d")],
  ["date_format(add_months(d, 1), 'd')", F.dateFormat(F.addMonths("d", 1), "d")],
  ["unix_timestamp(d)", F.unixTimestamp("d")],
  ["array_contains(array(s), 's')", F.arrayContains(F.array("s"), "s")],
  ["element_at(sort_array(xs), -1)", F.elementAt(F.sortArray("xs"), -1)],
  ["from_json(j, 'k INT', map('mode', 'FAILFAST'))", F.fromJson("j", "k INT", { mode: "FAILFAST" })],
  ["to_json(struct(n, b))", F.toJson(F.struct("n", "b"))],
  ["percentile(x, array(0.5, 1))", F.percentile("x", [0.5, 1])],
  ["first(s, true)", F.first("s", true)],
  ["timestampadd(DAY, 2, d)", F.timestampAdd("day", 2, "d")],
  ["extract(YEAR FROM d)", F.extract(F.lit("year"), "d")],
  ["~n & 7", F.bitwiseNot("n").bitwiseAND(7)],
  ["CASE WHEN n = 1 THEN 1 ELSE 5 END", F.expr("CASE WHEN n = 1 THEN 1 END").otherwise(5)],
  ["randn(7)", F.randn(7)],
  ["lag(n, 1, 9) OVER (ORDER BY n)", F.lag("n", 1, 9).over(F.Window.orderBy("n"))],
])("the builder gives what %s does", async (sql, built) => {
  const [expected] = await table.select(F.expr(sql).as("v")).collect();
  expect(expected.v).not.toBeNull();
  expect(await table.select(built.as("v")).collect()).toEqual([expected]);
});
