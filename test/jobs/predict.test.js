import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minispark, succeed } from "../support/command.js";
import { folderWith } from "../support/files.js";
import { duckRows, REVIEWS, toCsv } from "../support/reviews.js";

const cwd = folderWith({
  "reviews.csv": toCsv(REVIEWS),
  "new.json": ["It is not good at all", null, "  ", "It is not bad at all"]
    .map((body, n) => JSON.stringify({ n, body, tags: ["x"] }))
    .join("\n"),
});
const run = (...args) => succeed(args, { cwd });

beforeAll(async () => {
  await run("cluster", "start", "--executors", "2", "--ui-port", "0");
  await run("analyze", "reviews.csv", "--out", "analysis");
});
afterAll(() => minispark(["cluster", "stop"]));

test.each(["parquet", "csv", "json"])(
  "predict writes every row once as %s, with nulls where there is no text",
  async (format) => {
    await run("predict", "new.json", "--model", "analysis/model", "--out", format, "--format", format);
    const rows = await duckRows(
      `select * replace (n::int as n, prediction::int as prediction) from read_${format}('${cwd}/${format}/part-*')`,
    );
    expect(Object.keys(rows[0])).toEqual(["body", "n", "tags", "prediction", "sentiment", "probability"]);
    expect(
      rows.map(({ n, prediction, sentiment, probability }) => [
        n,
        prediction,
        sentiment,
        probability && probability > 0.5,
      ]),
    ).toEqual([
      [0, 0, "negative", true],
      [1, null, null, null],
      [2, null, null, null],
      [3, 1, "positive", true],
    ]);
    expect(existsSync(join(cwd, format, "_SUCCESS"))).toBe(true);
  },
);

test("predict gives what analyze gave, for the columns in --keep", async () => {
  await run("predict", "reviews.csv", "--model", "analysis/model", "--out", "kept", "--keep", "stars,id");
  const expected = await duckRows(
    `select stars, id, prediction, sentiment, probability from '${cwd}/analysis/predictions/*.parquet'`,
  );
  expect((await duckRows(`from '${cwd}/kept/*.parquet'`)).map(Object.entries)).toEqual(expected.map(Object.entries));
});

test.each([
  [["--model", "analysis"], "is not a saved model"],
  [["--model", "analysis/model", "--keep", "nope"], 'no column "nope" for --keep'],
])("predict %j is refused", async (flags, words) => {
  const result = await minispark(["predict", "reviews.csv", "--out", "refused", ...flags], { cwd });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  expect(existsSync(join(cwd, "refused"))).toBe(false);
});

test("submit lists the reference jobs in its help, and for an unknown name", async () => {
  const [help, unknown] = await Promise.all([run("submit", "--help"), minispark(["submit", "tweet"], { cwd })]);
  for (const name of ["brand-trends", "feedback-at-scale", "tweets", "lexicon-vs-supervised", "yelp"])
    expect([help.stdout, unknown.stderr]).toEqual([expect.stringContaining(name), expect.stringContaining(name)]);
});
