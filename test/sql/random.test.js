// Random queries must give DuckDB's rows. MINISPARK_TEST_SEED picks them, and MINISPARK_TEST_QUERIES says how many.
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, expect, test } from "vitest";
import { sharedSession, withSettings } from "../support/session.js";
import { rowDifference } from "./answers.js";
import { RandomSql } from "./random-queries.js";
import { seeded } from "./seeded.js";

const SEED = Number(process.env.MINISPARK_TEST_SEED ?? 1);
const QUERIES = Number(process.env.MINISPARK_TEST_QUERIES ?? 300);
const MODES = [
  ["default settings", {}],
  ["the optimizer off", { "minispark.optimizer.enabled": false }],
  [
    "many partitions",
    { "minispark.batchRows": 5, "spark.sql.shuffle.partitions": 3, "spark.sql.autoBroadcastJoinThreshold": -1 },
  ],
];

const spark = await sharedSession();
const instance = await DuckDBInstance.create(":memory:", {
  threads: "1",
  autoinstall_known_extensions: "false",
  enable_external_access: "false",
});
const duckdb = await instance.connect();
afterAll(() => {
  duckdb.closeSync();
  instance.closeSync();
});

const random = new RandomSql(seeded(SEED));
for (const sql of random.tables()) {
  await duckdb.run(sql.replace("VIEW", "TABLE"));
  await (await spark.sql(sql)).collect();
}

const plain = (row) => row.map((value) => (typeof value === "bigint" ? Number(value) : value));

async function check({ sql, ordered }) {
  const expected = (await duckdb.runAndReadAll(sql)).getRows().map(plain);
  let wrong;
  try {
    const rows = (await (await spark.sql(sql)).collect()).map((row) => plain(Object.values(row)));
    wrong = rowDifference(rows, expected, { ordered, same: (a, b) => a === b });
  } catch (error) {
    wrong = `error: ${error.message.split("\n")[0]}`;
  }
  return { sql, wrong, empty: expected.length === 0 };
}

const cases = MODES.map(([name, settings]) => ({
  name,
  settings,
  queries: Array.from({ length: Math.ceil(QUERIES / MODES.length) }, () => random.query()),
}));

test.each(cases)(
  "agrees with DuckDB, with $name",
  { timeout: 60_000 + 300 * QUERIES },
  async ({ settings, queries }) => {
    const results = [];
    await withSettings(spark, settings, async () => {
      for (const query of queries) results.push(await check(query));
    });
    const failures = results.filter(({ wrong }) => wrong).sort((a, b) => a.sql.length - b.sql.length);
    const shortest = failures.slice(0, 8).map(({ sql, wrong }) => `${sql}\n    ${wrong}`);
    if (failures.length > 0) throw new Error(`${failures.length} differ with seed ${SEED}:\n${shortest.join("\n")}`);
    // Agreement on empty answers would show little.
    expect(results.filter(({ empty }) => empty).length).toBeLessThan(queries.length / 2);
  },
);
