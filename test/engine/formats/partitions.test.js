import { readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileWith, folderWith } from "../../support/files.js";
import { readInProcess } from "../../support/read-in-process.js";
import { sharedSession, withSettings } from "../../support/session.js";

const spark = await sharedSession();
const duck = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
const newPath = () => join(folderWith(), "out");

/** The ids of a frame in order, and how many rows its tasks decoded from files to find them. */
async function scanned(frame) {
  let rowsRead = 0;
  const listener = (event) => (rowsRead += event.metrics?.rowsRead ?? 0);
  frame.context.backend.listeners.add(listener);
  const rows = await frame.select("id").collect();
  frame.context.backend.listeners.delete(listener);
  return { ids: rows.map(({ id }) => id).sort((a, b) => a - b), rowsRead };
}

const ROWS = ["a/b=c", "é%", null, "..", "007"].flatMap((brand, i) =>
  [2023, 2024].map((year) => ({ id: i * 10_000 + year, brand, year })),
);
const reviews = spark.createDataFrame(ROWS).repartition(3);

test.each(["parquet", "csv", "json"])(
  "%s in partition folders reads back whole, whatever the values hold",
  async (format) => {
    const path = newPath();
    await reviews.write.format(format).option("header", true).partitionBy("brand", "YEAR").save(path);
    expect(await spark.read.load(path).orderBy("id").collect()).toEqual(ROWS);
    expect(readdirSync(path).sort()).toEqual([
      "_SUCCESS",
      "brand=..",
      "brand=007",
      "brand=__HIVE_DEFAULT_PARTITION__",
      "brand=a%2Fb%3Dc",
      "brand=é%25",
    ]);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  },
);

test("a filter on partition columns opens only their folders, and appends and overwrites keep the layout", async () => {
  const path = newPath();
  const write = (mode) => reviews.write.mode(mode).partitionBy("year").parquet(path);
  await write("error");
  await write("append");
  expect(await spark.read.parquet(path).count()).toBe(20);
  await write("overwrite");
  expect(await scanned(spark.read.parquet(path).filter("year + 1 = 2025 AND brand LIKE '%7'"))).toEqual({
    ids: [42_024],
    rowsRead: 5,
  });
});

test("DuckDB and we read each other's partition folders", async () => {
  const [ours, theirs] = [newPath(), newPath()];
  await reviews.write.partitionBy("brand").parquet(ours);
  await duck.run(
    `copy (from read_parquet('${ours}/*/*.parquet', hive_partitioning = true) where brand is not null) to '${theirs}' (format parquet, partition_by (brand))`,
  );
  expect(await spark.read.parquet(theirs).orderBy("id").collect()).toEqual(ROWS.filter(({ brand }) => brand !== null));
});

test("row groups are skipped by their bounds, and never one that holds a match", async () => {
  const path = `${newPath()}.parquet`;
  const columns = `i::int id, 'w' || lpad(i::text, 5, '0') word, date '2000-01-01' + i::int as day,
    make_timestamp(i * 1000000) as moment, case when i = 7 then 'NaN'::double else i / 2 end half, case when i < 6000 then i end early`;
  await duck.run(`copy (select ${columns} from range(8192) r(i)) to '${path}' (row_group_size 2048)`);
  const frame = spark.read.parquet(path);
  for (const [condition, groups] of [
    ["id = 2047", 1],
    ["2048 <= id AND id < 4096L", 1],
    ["id IN (1, 8191) OR id > 99999", 2],
    ["word >= 'w06144'", 1],
    ["day < DATE '2000-01-03'", 1],
    ["moment > TIMESTAMP '1970-01-01 02:00:00'", 1],
    ["half < 3", 1],
    ["half > 4000", 4],
    ["early IS NULL", 2],
    ["early > 0", 3],
    ["id % 5000 = 0", 4],
  ]) {
    const { ids } = await withSettings(spark, { "minispark.optimizer.enabled": false }, () =>
      scanned(frame.filter(condition)),
    );
    expect(ids, condition).not.toEqual([]);
    expect(await scanned(frame.filter(condition)), condition).toEqual({ ids, rowsRead: groups * 2048 });
  }
});

test("a text file in parts of any size gives its lines, empty ones too", async () => {
  const path = fileWith("lines.txt", "");
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom("\n", "\r", "\r\n", "a", "é", '"'), minLength: 1, maxLength: 20 }),
      async (text) => {
        writeFileSync(path, text);
        const lines = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/);
        for (const partBytes of [1, 2, 5, 99])
          expect((await readInProcess("text", path, { partBytes, batchRows: 2 })).rows.flat()).toEqual(lines);
        expect((await readInProcess("text", path, { options: { skiplines: "2" } })).rows.flat()).toEqual(
          lines.slice(2),
        );
      },
    ),
    { numRuns: 60 },
  );
});
