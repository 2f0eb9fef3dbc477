// Two small tables with nulls in awkward places, and a way to compare a result with what Spark gave for them.
import { col } from "minispark";

/** Also registers them as the views `staff` and `depts`. */
export function staffAndDepts(spark) {
  const staff = spark.createDataFrame(
    [
      [1, "Ann", 10, 30, null],
      [2, "Bob", 10, 20, 1],
      [3, "Cy", 20, NaN, 1],
      [4, null, 20, 20, 3],
      [5, "Eve", null, null, 3],
    ],
    "id INT, name STRING, dept INT, pay DOUBLE, boss INT",
  );
  const depts = spark.createDataFrame(
    [
      [10, "sales", ["a", "b"]],
      [20, "ops", []],
      [30, "law", null],
    ],
    "dept INT, title STRING, tags ARRAY<STRING>",
  );
  staff.createOrReplaceTempView("staff");
  depts.createOrReplaceTempView("depts");
  return { staff, depts };
}

/** The columns as `name: type, ...`, and the rows, sorted, with their cells cast to strings and parted by bars. */
export async function answer(frame) {
  const columns = await frame.dtypes();
  const names = columns.map((_, i) => `c${i}`);
  const rows = await frame
    .toDF(names)
    .select(names.map((name) => col(name).cast("string")))
    .collect();
  const lines = rows.map((row) => Object.values(row).map(String).join("|"));
  return [columns.map((column) => column.join(": ")).join(", "), lines.sort()];
}
