// The expected columns and rows are what PySpark 4 gave for the same calls.
import {
  broadcast,
  col,
  count,
  desc,
  explode,
  grouping,
  groupingId,
  max,
  posexplodeOuter,
  rank,
  sum,
  Window,
} from "minispark";
import { expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";
import { answer, staffAndDepts } from "../../support/staff.js";

const spark = await sharedSession();
const { staff, depts } = staffAndDepts(spark);

const check = (title, frame, columns, rows) =>
  test(title, async () => expect(await answer(frame)).toEqual([columns, rows]));

check(
  "a USING join gives its key once, and first",
  staff.join(depts, "dept"),
  "dept: int, id: int, name: string, pay: double, boss: int, title: string, tags: array<string>",
  [
    "10|1|Ann|30.0|null|sales|[a, b]",
    "10|2|Bob|20.0|1|sales|[a, b]",
    "20|3|Cy|NaN|1|ops|[]",
    "20|4|null|20.0|3|ops|[]",
  ],
);
check(
  "a right join takes the key from the right",
  staff.join(depts, ["dept"], "right_outer").select("dept", "id"),
  "dept: int, id: int",
  ["10|1", "10|2", "20|3", "20|4", "30|null"],
);
check(
  "a full join merges the keys",
  staff.join(depts, "dept", "outer").select("dept", "id", "title"),
  "dept: int, id: int, title: string",
  ["10|1|sales", "10|2|sales", "20|3|ops", "20|4|ops", "30|null|law", "null|5|null"],
);
check(
  "each side's key stays within reach",
  staff.join(depts, "dept", "full").select(staff.col("dept"), depts.col("dept")),
  "dept: int, dept: int",
  ["10|10", "10|10", "20|20", "20|20", "null|30", "null|null"],
);
check("a semi join", depts.join(staff, "dept", "leftsemi"), "dept: int, title: string, tags: array<string>", [
  "10|sales|[a, b]",
  "20|ops|[]",
]);
check(
  "an anti join",
  staff.join(broadcast(depts), "dept", "left_anti"),
  "dept: int, id: int, name: string, pay: double, boss: int",
  ["null|5|Eve|null|3"],
);
check(
  "a join on a condition, less one side's key",
  staff.join(depts, staff.col("dept").equalTo(depts.col("dept")), "left").drop(depts.col("dept"), "tags"),
  "id: int, name: string, dept: int, pay: double, boss: int, title: string",
  [
    "1|Ann|10|30.0|null|sales",
    "2|Bob|10|20.0|1|sales",
    "3|Cy|20|NaN|1|ops",
    "4|null|20|20.0|3|ops",
    "5|Eve|null|null|3|null",
  ],
);
check(
  "a self-join through aliases",
  staff
    .as("a")
    .join(staff.as("b"), col("a.boss").equalTo(col("b.id")))
    .select("a.*", "b.name"),
  "id: int, name: string, dept: int, pay: double, boss: int, name: string",
  ["2|Bob|10|20.0|1|Ann", "3|Cy|20|NaN|1|Ann", "4|null|20|20.0|3|Cy", "5|Eve|null|null|3|Cy"],
);
check(
  "a join with its own aggregate",
  staff.join(staff.groupBy("dept").count(), "dept").select("id", "count"),
  "id: int, count: bigint",
  ["1|2", "2|2", "3|2", "4|2"],
);
check("a cross join", depts.select("title").crossJoin(spark.range(2)), "title: string, id: bigint", [
  "law|0",
  "law|1",
  "ops|0",
  "ops|1",
  "sales|0",
  "sales|1",
]);
check(
  "unionByName",
  staff.select("id", "dept").unionByName(depts.selectExpr("dept", "7L AS id")),
  "id: bigint, dept: int",
  ["1|10", "2|10", "3|20", "4|20", "5|null", "7|10", "7|20", "7|30"],
);
check(
  "unionByName with missing columns",
  staff.select("id", "dept").unionByName(depts.drop("tags"), true),
  "id: int, dept: int, title: string",
  ["1|10|null", "2|10|null", "3|20|null", "4|20|null", "5|null|null", "null|10|sales", "null|20|ops", "null|30|law"],
);
check(
  "unionByName of structs",
  depts.selectExpr("struct(dept, title) s").unionByName(staff.selectExpr("struct(name AS title, id, dept) s"), true),
  "s: struct<dept:int,title:string,id:int>",
  [
    "{10, Ann, 1}",
    "{10, Bob, 2}",
    "{10, sales, null}",
    "{20, Cy, 3}",
    "{20, null, 4}",
    "{20, ops, null}",
    "{30, law, null}",
    "{null, Eve, 5}",
  ],
);
check("intersect", staff.select("dept").intersect(staff.select("dept").filter("id > 2")), "dept: int", ["20", "null"]);
check("intersectAll", staff.select("dept").intersectAll(staff.filter("id > 1").select("dept")), "dept: int", [
  "10",
  "20",
  "20",
  "null",
]);
check("except", staff.select("dept").except(depts.select("dept")), "dept: int", ["null"]);
check("exceptAll", staff.select("dept").exceptAll(depts.select("dept")), "dept: int", ["10", "20", "null"]);
check(
  "a ranking window",
  staff.select("id", rank().over(Window.partitionBy("dept").orderBy(desc("pay")))),
  "id: int, RANK() OVER (PARTITION BY dept ORDER BY pay DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int",
  ["1|1", "2|2", "3|1", "4|2", "5|1"],
);
check(
  "a frame of rows",
  staff.select("id", sum("id").over(Window.orderBy("id").rowsBetween(-1, Window.currentRow))),
  "id: int, sum(id) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND CURRENT ROW): bigint",
  ["1|1", "2|3", "3|5", "4|7", "5|9"],
);
check(
  "a frame of values",
  staff
    .withColumn("n", count("*").over(Window.orderBy("dept").rangeBetween(10, Window.unboundedFollowing)))
    .select("id", "n"),
  "id: int, n: bigint",
  ["1|2", "2|2", "3|0", "4|0", "5|5"],
);
check("explode", depts.select("dept", explode("tags")), "dept: int, col: string", ["10|a", "10|b"]);
check(
  "posexplode_outer with names",
  depts.select(posexplodeOuter("tags").as("i", "tag"), "dept"),
  "i: int, tag: string, dept: int",
  ["0|a|10", "1|b|10", "null|null|20", "null|null|30"],
);
check("explode in withColumn", depts.withColumn("tags", explode("tags")), "dept: int, title: string, tags: string", [
  "10|sales|a",
  "10|sales|b",
]);
check(
  "a pivot that finds its values",
  staff.groupBy("boss").pivot("dept").count(),
  "boss: int, null: bigint, 10: bigint, 20: bigint",
  ["1|null|1|1", "3|1|null|1", "null|null|1|null"],
);
check(
  "a pivot of several aggregates",
  staff.groupBy("boss").pivot("dept", [20, 30]).agg(max("name"), count("id").as("n")),
  "boss: int, 20_max(name): string, 20_n: bigint, 30_max(name): string, 30_n: bigint",
  ["1|Cy|1|null|0", "3|null|1|null|0", "null|null|0|null|0"],
);
check(
  "rollup",
  staff.rollup("dept", "boss").agg(sum("id"), groupingId()),
  "dept: int, boss: int, sum(id): bigint, grouping_id(): bigint",
  [
    "10|1|2|0",
    "10|null|1|0",
    "10|null|3|1",
    "20|1|3|0",
    "20|3|4|0",
    "20|null|7|1",
    "null|3|5|0",
    "null|null|15|3",
    "null|null|5|1",
  ],
);
check(
  "cube",
  staff.cube("dept", "boss").agg(count("*"), grouping("boss")),
  "dept: int, boss: int, count(1): bigint, grouping(boss): tinyint",
  [
    "10|1|1|0",
    "10|null|1|0",
    "10|null|2|1",
    "20|1|1|0",
    "20|3|1|0",
    "20|null|2|1",
    "null|1|2|0",
    "null|3|1|0",
    "null|3|2|0",
    "null|null|1|0",
    "null|null|1|1",
    "null|null|5|1",
  ],
);
check("aggregates by name", staff.groupBy("dept").agg({ id: "max" }), "dept: int, max(id): int", [
  "10|2",
  "20|4",
  "null|5",
]);
check(
  "a filter on an aggregate that was not selected",
  staff.groupBy("dept").count().filter(sum("id").gt(4)),
  "dept: int, count: bigint",
  ["20|2", "null|1"],
);
check(
  "a sort by a dropped column",
  staff.select("name").filter("dept = 10").orderBy(desc("id")).limit(1),
  "name: string",
  ["Bob"],
);
check("na.drop", staff.na.drop(), "id: int, name: string, dept: int, pay: double, boss: int", ["2|Bob|10|20.0|1"]);
check(
  "na.drop of all",
  staff.na.drop("all", ["dept", "pay"]),
  "id: int, name: string, dept: int, pay: double, boss: int",
  ["1|Ann|10|30.0|null", "2|Bob|10|20.0|1", "3|Cy|20|NaN|1", "4|null|20|20.0|3"],
);
check("na.drop below a count", staff.na.drop(4), "id: int, name: string, dept: int, pay: double, boss: int", [
  "1|Ann|10|30.0|null",
  "2|Bob|10|20.0|1",
  "3|Cy|20|NaN|1",
  "4|null|20|20.0|3",
]);
check("na.fill with a number", staff.na.fill(2.5), "id: int, name: string, dept: int, pay: double, boss: int", [
  "1|Ann|10|30.0|2",
  "2|Bob|10|20.0|1",
  "3|Cy|20|2.5|1",
  "4|null|20|20.0|3",
  "5|Eve|2|2.5|3",
]);
check(
  "na.fill by column",
  staff.na.fill({ name: "?", dept: "99" }),
  "id: int, name: string, dept: int, pay: double, boss: int",
  ["1|Ann|10|30.0|null", "2|Bob|10|20.0|1", "3|Cy|20|NaN|1", "4|?|20|20.0|3", "5|Eve|99|null|3"],
);
check(
  "na.replace",
  staff.na
    .replace(
      "*",
      new Map([
        [20, 21],
        [1, null],
      ]),
    )
    .na.replace("name", { Ann: "Anne" }),
  "id: int, name: string, dept: int, pay: double, boss: int",
  ["2|Bob|10|21.0|null", "3|Cy|21|NaN|null", "4|null|21|21.0|3", "5|Eve|null|null|3", "null|Anne|10|30.0|null"],
);
check("describe", staff.describe("id", "name", "boss"), "summary: string, id: string, name: string, boss: string", [
  "count|5|4|4",
  "max|5|Eve|3",
  "mean|3.0|null|2.0",
  "min|1|Ann|1",
  "stddev|1.5811388300841898|null|1.1547005383792515",
]);
check("summary", staff.select("id", "name").summary(), "summary: string, id: string, name: string", [
  "25%|2|null",
  "50%|3|null",
  "75%|4|null",
  "count|5|4",
  "max|5|Eve",
  "mean|3.0|null",
  "min|1|Ann",
  "stddev|1.5811388300841898|null",
]);
check(
  "summary of chosen statistics",
  depts.summary("count_distinct", "90%"),
  "summary: string, dept: string, title: string",
  ["90%|30|null", "count_distinct|3|3"],
);
check("sample", spark.range(0, 30, 1, 2).sample(0.2, 7), "id: bigint", ["11", "13", "22", "25", "8"]);
check(
  "sampleBy",
  spark.range(0, 30, 1, 2).selectExpr("id", "id % 3 AS k").stat.sampleBy("k", { 0: 0.5, 1: 0.2 }, 7),
  "id: bigint, k: bigint",
  ["0|0", "13|1", "15|0", "18|0", "22|1", "25|1", "27|0", "6|0"],
);
check("offset", staff.orderBy(desc("id")).offset(3).select("id"), "id: int", ["1", "2"]);
check(
  "patterns",
  staff.select(col("name").like("A%"), col("name").ilike("b_B"), col("name").rlike("y$")),
  "name LIKE A%: boolean, ilike(name, b_B): boolean, RLIKE(name, y$): boolean",
  ["false|false|false", "false|false|true", "false|true|false", "null|null|null", "true|false|false"],
);
check(
  "members of a struct",
  staff.selectExpr("struct(id, name) s").select("s.*", col("s").getField("id"), "s.name"),
  "id: int, name: string, s.id: int, name: string",
  ["1|Ann|1|Ann", "2|Bob|2|Bob", "3|Cy|3|Cy", "4|null|4|null", "5|Eve|5|Eve"],
);
