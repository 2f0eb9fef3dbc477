import { appendFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minispark, succeed } from "../../support/command.js";
import { folderWith } from "../../support/files.js";
import { duckRows, summaryIn, toCsv } from "../../support/reviews.js";
import { expectMembersOfVersion1 } from "../version-1/members.js";
import { expectDashboard } from "./dashboard.js";
import { blank, csvRows, expectScoresOf, jsonRows, sift, splitAt } from "./expected.js";

const tweet = (id, label) => JSON.stringify({ ItemID: id, Sentiment: label, SentimentText: `tweet ${id}` });
const cwd = folderWith({
  "happy.json": Array.from({ length: 50 }, (_, id) => tweet(id, 1)).join("\n"),
  "other.json": '{"body": "fine"}',
});
const run = (...args) => succeed(args, { cwd });

beforeAll(() => run("cluster", "start", "--executors", "2", "--ui-port", "0"));
afterAll(() => minispark(["cluster", "stop"]));

function expectSummaryOf(tweets, summary) {
  const [kept, rows] = sift(
    tweets,
    (row) => row.dropped || (blank(row.SentimentText) && "no text") || (row.Sentiment === null && "no label"),
  );
  const labelled = kept.map((row) => ({ text: row.SentimentText, label: Number(row.Sentiment) }));
  const [train, held] = splitAt(labelled, 70);
  expect([summary.rows, summary.split]).toEqual([rows, { train: train.length, test: held.length }]);
  expectScoresOf(summary.scores["logistic-regression"], train, held);
}

test("with no arguments it stores synthetic tweets by date and trains on them; a second run keeps the first", async () => {
  const { stdout } = await run("submit", "tweets");
  expect(stdout).toMatch(/SentimentText: string[^]*\|ItemID[^]*always majority/);
  const out = join(cwd, "tweets-out");
  const tweets = await jsonRows(`${out}/synthetic-input/tweets.json`);
  expectSummaryOf(tweets, summaryIn(out));
  expectMembersOfVersion1("tweets", summaryIn(out));
  expectDashboard(out, ["Source"]);
  const { accuracy, baselineAccuracy } = summaryIn(out).scores["logistic-regression"];
  expect(accuracy).toBeGreaterThan(baselineAccuracy + 0.2);
  expect(
    await duckRows(
      `select * exclude (date) replace (Sentiment::bigint as Sentiment) from '${out}/tweets/date=*/*.parquet'`,
    ),
  ).toEqual(tweets);

  await run("submit", "tweets", "--rows", "300", "--master", "local[1]");
  expect([summaryIn(out).rows.read, summaryIn(`${out}-2`).rows.read]).toEqual([10_000, 300]);
});

test("CSV with malformed rows and other labels, partitioned by category", async () => {
  await run("generate", "--layout", "tweets", "--rows", "800", "--out", "tweets.csv");
  const tweets = await csvRows(join(cwd, "tweets.csv"));
  appendFileSync(join(cwd, "tweets.csv"), "801,yes,web,good\n802,1\n803,4,web,good\n");
  await run("submit", "tweets", "tweets.csv", "--out", "csv", "--partition-by", "category");
  const dirt = ["malformed row", "malformed row", "label other than 0 and 1"].map((dropped) => ({ dropped }));
  expectSummaryOf([...tweets, ...dirt], summaryIn(join(cwd, "csv")));
  expect(readdirSync(join(cwd, "csv/tweets"))).toEqual(["SentimentSource=mobile", "SentimentSource=web", "_SUCCESS"]);
});

test.each([
  ["CSV in another order, with an extra column", "other-order.csv", toCsv],
  ["JSON whose numbers are quoted", "quoted.json", (rows) => rows.map((row) => JSON.stringify(row)).join("\n")],
])("%s", async (_, file, format) => {
  const tweets = Array.from({ length: 60 }, (_, id) => ({
    SentimentText: `${id % 2 ? "lovely" : "awful"} day ${id}`,
    Sentiment: `${id % 2}.0`,
    Place: "here",
    ItemID: String(id),
    SentimentSource: "web",
  }));
  writeFileSync(join(cwd, file), format([...tweets, { ...tweets[0], Sentiment: "0.5" }]));
  await run("submit", "tweets", file, "--out", `${file}-out`);
  expectSummaryOf([...tweets, { dropped: "malformed row" }], summaryIn(join(cwd, `${file}-out`)));
});

test.each([
  [["happy.json", "--out", "refused"], 1, "all of one class"],
  [["other.json", "--out", "refused"], 1, "1 no text"],
  [["happy.json", "--out", "csv"], 1, "--overwrite"],
  [["csv/tweets", "--out", "csv", "--overwrite"], 2, "which the results replace"],
  [["--rows", "0"], 2, "above 0"],
])("%j is refused", async (args, status, words) => {
  const result = await minispark(["submit", "tweets", ...args], { cwd });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
  expect(existsSync(join(cwd, "refused"))).toBe(false);
});
