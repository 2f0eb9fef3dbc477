// version-1/ holds the catalog and the warehouse of a MINISPARK_HOME from the first release. Never make it again.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { sharedSession } from "../../support/session.js";

const home = process.env.MINISPARK_HOME;
cpSync(join(import.meta.dirname, "version-1"), home, { recursive: true });
const [file, external] = [
  join(home, "catalog/0000000008.json"),
  folderWith({ "a.txt": 'brand|text\nAcme|"so so\n\\N|x\n' }),
];
writeFileSync(file, readFileSync(file, "utf8").replace('"/data/raw"', JSON.stringify(external)));

const spark = await sharedSession("local[1]");
const rows = async (sql) => (await spark.sql(sql).collect()).map(Object.values);

test("its managed tables, its external table and its view give their rows", async () => {
  expect(await rows("SELECT id, string(price), tags, brand FROM shop.reviews ORDER BY id")).toEqual([
    [1, "9.50", [{ "a b": "é" }], "Acme"],
    [2, null, null, "Bolt"],
  ]);
  expect(await rows("SELECT * FROM shop.notes")).toEqual([[1, "a;b"]]);
  expect(await rows("SELECT * FROM shop.raw")).toEqual([
    ["Acme", '"so so'],
    [null, "x"],
  ]);
  expect(await rows("SELECT review, string(cost) FROM shop.priced")).toEqual([[1, "9.50"]]);
});

test("it takes a write, and keeps its comments and properties through it", async () => {
  await spark.sql("INSERT INTO shop.reviews VALUES (3, 1, NULL, 'Acme')");
  expect(await rows("SELECT review FROM shop.priced ORDER BY 1")).toEqual([[1], [3]]);
  expect((await rows("DESCRIBE shop.reviews"))[0]).toEqual(["id", "int", "The key"]);
  expect(await rows("SHOW TBLPROPERTIES shop.reviews")).toEqual([["owner.team", "kitchen"]]);
  expect(await rows("DESCRIBE DATABASE shop")).toContainEqual(["Comment", "A sample"]);
});
