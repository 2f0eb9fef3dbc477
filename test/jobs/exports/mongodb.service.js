import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { testExamples } from "../../manual/run-examples.js";
import { minispark, succeed } from "../../support/command.js";
import { folderWith } from "../../support/files.js";
import { sharedMongo } from "../../support/mongodb.js";
import { duckRows, REVIEWS } from "../../support/reviews.js";

const { server, db } = await sharedMongo({ killable: true });
const exported = REVIEWS.map(({ text, stars, brand }) => ({
  _id: { $oid: "same" },
  "reviews.text": text,
  stars,
  brand,
}));
const cwd = folderWith({ "reviews.json": exported.map((row) => `${JSON.stringify(row)}\n`).join("") });
const documents = (name) =>
  db
    .collection(name)
    .find({}, { projection: { _id: 0 }, sort: { _id: 1 } })
    .toArray();
/** DuckDB gives integers as bigints. */
const rowsOf = async (query) =>
  JSON.parse(JSON.stringify(await duckRows(query), (_, value) => (typeof value === "bigint" ? Number(value) : value)));

beforeAll(() => succeed(["cluster", "start", "--executors", "2", "--ui-port", "0"]));
afterAll(() => minispark(["cluster", "stop"]));

describe("the manual", () => {
  const shop = db.client.db("shop");
  beforeAll(() => shop.collection("reviews").insertMany(REVIEWS.map((row) => ({ ...row, verified: row.id < 2 }))));
  testExamples("mongodb", () => ({
    env: { MONGODB_URI: `${server.url}/shop` },
    addresses: { "mongodb://localhost:27017": server.url },
  }));
  test("its examples have filled their collections", async () => {
    const counts = ["means", "brands", "scores", "results"].map((name) => shop.collection(name).countDocuments());
    expect(await Promise.all(counts)).toEqual([2, 2, 400, 400]);
  });
});

test("brand-trends writes both collections, on a cluster that was started without MONGODB_URI", async () => {
  const args = ["submit", "brand-trends", "--rows", "300", "--mongo-uri", "--mongo-database", db.databaseName];
  await succeed(args, { cwd, env: { MONGODB_URI: server.url } });
  const out = join(cwd, "brand-trends-out");
  expect(await documents("trend_summary")).toEqual(await rowsOf(`from '${out}/trend_summary.csv'`));
  const results = await documents("results");
  const columns = "brand primaryCategories reviews_text reviews_rating reviews_doRecommend prediction probability";
  expect(Object.keys(results[0]).join(" ")).toBe(columns);
  expect(results.map(({ reviews_text, prediction }) => ({ reviews_text, prediction }))).toEqual(
    await rowsOf(`select reviews_text, prediction from '${out}/results.csv'`),
  );
});

test("analyze replaces them, with names that MongoDB can query", async () => {
  await succeed(["analyze", "reviews.json", "--out", "out", "--mongo-uri", `${server.url}/${db.databaseName}`], {
    cwd,
  });
  const columns = `{'_oid': 'same'} as _id_input, brand, "reviews.text" as reviews_text, stars, prediction, sentiment, probability`;
  expect(await documents("results")).toEqual(await rowsOf(`select ${columns} from '${cwd}/out/predictions/*.parquet'`));
  // The CSV file guards "=Bolt" against spreadsheets, with an apostrophe that the collection must not have.
  expect(await documents("trend_summary")).toEqual(
    await rowsOf(`select * replace (ltrim(brand, '''') as brand) from '${cwd}/out/trend_summary.csv'`),
  );
});

test("analyze fails before it reads anything if the server is down, and shows no password", async () => {
  await server.kill();
  const uri = `mongodb://ann:hunter2@127.0.0.1:${server.port}/?serverSelectionTimeoutMS=200`;
  const { status, stderr } = await minispark(
    ["analyze", "absent.csv", "--out", "down", "--mongo-uri", uri, "--verbose"],
    { cwd },
  );
  expect([status, existsSync(join(cwd, "down"))]).toEqual([1, false]);
  expect(stderr).toContain(`MongoDB at 127.0.0.1:${server.port} cannot be reached`);
  const home = readdirSync(process.env.MINISPARK_HOME, { recursive: true })
    .map((name) => join(process.env.MINISPARK_HOME, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => readFileSync(path, "latin1"));
  expect([stderr, ...home].join()).not.toContain("hunter2");
});
