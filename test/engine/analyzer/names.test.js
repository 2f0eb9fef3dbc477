import { col, explode, lit, rowNumber, sum, Window } from "minispark";
import { describe, expect, test } from "vitest";
import { sharedSession } from "../../support/session.js";
import { answer, staffAndDepts } from "../../support/staff.js";

const spark = await sharedSession("local[1]");
const { staff, depts } = staffAndDepts(spark);
const rows = async (frame) => (await answer(frame))[1];

describe("a DataFrame's own column", () => {
  test("tells it from a DataFrame derived from it", async () => {
    const bosses = staff.filter("id < 2");
    const pairs = staff.join(bosses, staff.col("boss").equalTo(bosses.col("id")));
    expect(await rows(pairs.select(staff.col("name"), bosses.col("name")))).toEqual(["Bob|Ann", "Cy|Ann"]);
  });

  test("is ambiguous in a join with the very same DataFrame", async () => {
    await expect(staff.join(staff, staff.col("boss").equalTo(staff.col("id"))).count()).rejects.toThrow(
      /ambiguous.*aliases/,
    );
  });

  test("is refused elsewhere, even where a column has its name", async () => {
    await expect(staff.select(depts.col("dept")).count()).rejects.toThrow("does not supply it here");
  });

  test("outlives a cache, as do aliases", async () => {
    const joined = staff
      .as("s")
      .join(depts, staff.col("dept").equalTo(depts.col("dept")))
      .cache();
    for (let pass = 0; pass < 2; pass++) {
      expect(await rows(joined.filter("id = 3").select("s.dept", depts.col("dept")))).toEqual(["20|20"]);
    }
    expect(await joined.as("a").join(joined.as("b"), "id").count()).toBe(4);
    await joined.unpersist();
  });
});

test.each([
  ["SELECT dept FROM staff s JOIN depts d ON true", "Write s.dept or d.dept"],
  ["SELECT s.nmae FROM staff s", 'Did you mean "s.name"?'],
  ["SELECT staff.id FROM staff s", 'There is no column "staff.id"'],
  ["SELECT * FROM (SELECT id FROM staff) WHERE dept = 10", 'There is no column "dept"'],
  ["SELECT DISTINCT dept FROM staff ORDER BY id", 'There is no column "id"'],
  ["SELECT dept FROM staff GROUP BY dept ORDER BY id", '"id" is neither grouped nor aggregated'],
  ["SELECT dept, (SELECT s.id) FROM staff s GROUP BY dept", '"id" is neither grouped nor aggregated'],
  ["SELECT count(*) FROM staff GROUP BY 1", "A grouping key holds an aggregate"],
  ["SELECT (SELECT id, dept FROM staff)", "must give 1 column, but gives 2"],
  ["SELECT * FROM staff t(a, b)", "2 names were given for the 5 columns"],
])("%s says what is wrong", (sql, message) => expect(spark.sql(sql).schema()).rejects.toThrow(message));

test.each([
  [staff.filter(rowNumber().over(Window.orderBy("id")).gt(1)), "A window function cannot be used in a filter"],
  [staff.select(rowNumber().over()), "needs an ordered window"],
  [staff.select(sum("id").over(Window.orderBy("name").rangeBetween(-1, 1))), "do not fit an order by string"],
  [staff.select(sum("id").over(Window.orderBy("id").rowsBetween(1, -1))), "starts after it ends"],
  [depts.select(explode("tags").plus(lit(1))), "Select it as a column of its own"],
  [staff.unionByName(depts), 'Only one side of unionByName has the column "title"'],
  [staff.groupBy("dept").pivot("boss").agg(col("id")), "A pivot computes aggregates"],
])("a misuse is refused: %#", (frame, message) => expect(frame.schema()).rejects.toThrow(message));

test("a random value that is named twice is drawn once", async () => {
  const same = "SELECT rand(3) r, CASE WHEN id % 2 = 0 THEN r END again FROM range(50)";
  expect(await spark.sql(same).filter("r != again").count()).toBe(0);
  const between = await spark.sql("SELECT id FROM range(200) WHERE rand(3) BETWEEN 0.4 AND 0.6").collect();
  const drawn = await spark.sql("SELECT id, rand(3) r FROM range(200)").collect();
  expect(between).toEqual(drawn.filter(({ r }) => r >= 0.4 && r <= 0.6).map(({ id }) => ({ id })));
});
