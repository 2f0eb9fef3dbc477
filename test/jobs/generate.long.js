import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minispark, succeed } from "../support/command.js";
import { folderWith } from "../support/files.js";
import { duckRows, REVIEWS, toCsv } from "../support/reviews.js";

const cwd = folderWith({
  "source.csv": toCsv(
    REVIEWS.map(({ id, stars }) => ({ stars, text: `Worth ${stars}, says "é${id}". Again ${stars}, for ${id}!` })),
  ),
});
const run = (...args) => succeed(args, { cwd });

beforeAll(() => run("cluster", "start", "--executors", "1", "--ui-port", "0"));
afterAll(() => minispark(["cluster", "stop"]));

test("generate gives the same bytes for a seed, and others for another", async () => {
  const generate = async (out, seed) => {
    await run("generate", "--rows", "2500", "--out", out, "--seed", seed);
    return readFileSync(join(cwd, out), "utf8");
  };
  const text = await generate("a.csv", "1");
  expect(text.split("\n", 1)).toEqual(["brand,review_type,review_id,review_ts,stars,review_text_eng,review_title_eng"]);
  expect([(await generate("b.csv", "1")) === text, (await generate("c.csv", "2")) === text]).toEqual([true, false]);
  expect(
    await duckRows(
      `select count(distinct review_id)::int ids, min(stars)::int low, max(stars)::int high from '${cwd}/a.csv'`,
    ),
  ).toEqual([{ ids: 2500, low: 1, high: 5 }]);
});

test("generate --from splices sentences of reviews with equal stars into mostly distinct texts", async () => {
  await run("generate", "--rows", "3000", "--out", "spliced.csv.gz", "--from", "source.csv");
  const rows = await duckRows(`select stars, review_text_eng as text from '${cwd}/spliced.csv.gz'`);
  expect(rows).toHaveLength(3000);
  for (const { stars, text } of rows)
    expect(`${text} `).toMatch(new RegExp(`^((Worth ${stars}, says "é\\d+"\\.|Again ${stars}, for \\d+!) ){2}$`));
  expect(new Set(rows.map(({ text }) => text)).size).toBeGreaterThan(2700);
});

test("generate --layout replaces its own folder only when told to, with the same bytes for a seed", async () => {
  const args = ["generate", "--layout", "yelp", "--rows", "300", "--out", "yelp"];
  const read = () =>
    ["reviews", "users", "businesses"].map((name) => readFileSync(join(cwd, `yelp/${name}.csv`), "utf8"));
  await run(...args);
  const first = read();
  expect(await minispark(args, { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining("--overwrite") });
  await run(...args, "--overwrite");
  expect(read()).toEqual(first);
  expect(await duckRows(`select count(*)::int n from '${cwd}/yelp/reviews.csv'`)).toEqual([{ n: 300 }]);
});

test.each([
  [["--layout", "yelp", "--out", "x.csv"], "several files"],
  [["--layout", "brand-trends", "--out", "x.json"], "is csv, not json"],
])("generate %j is refused", async (flags, words) => {
  const result = await minispark(["generate", "--rows", "1", ...flags], { cwd });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
