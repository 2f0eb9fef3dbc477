// analyze, predict and one reference job on a real Spark server, against the same runs here.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { minispark, succeed } from "../../support/command.js";
import { fileWith, folderWith } from "../../support/files.js";
import { duckRows, REVIEWS, toCsv } from "../../support/reviews.js";
import { sparkUrl } from "../../support/session.js";
import { onBoth } from "./jobs.js";

const titled = REVIEWS.map((review) => ({ ...review, title: review.stars < 4 ? "Meh" : "Süper" }));
const AWKWARD = [
  { ...titled[1], id: 400, text: "" },
  { ...titled[1], id: 401, stars: null },
  { ...titled[1], id: 402, text: 'Très "bon",\n好 😀', title: null },
  // Of equal texts, the first decides the label.
  ...titled.slice(0, 40).map((review) => ({ ...review, id: 500 + review.id, stars: 6 - review.stars })),
];
const input = fileWith("reviews.csv", `${toCsv([...titled, ...AWKWARD])}"999","Acme","5","too","many","fields"\n`);
const scoredIn = (folder) =>
  duckRows(`SELECT id, prediction, sentiment, probability FROM '${folder}/*.parquet' ORDER BY id`);
const near = (rows) =>
  rows.map((row) => ({ ...row, probability: row.probability && expect.closeTo(row.probability, 10) }));

describe("analyze", () => {
  const rowsOut = join(folderWith(), "rows");
  let [there, here] = [];
  beforeAll(async () => {
    ({ there, here } = await onBoth(sparkUrl(), ["analyze", input, "--title-col", "title"], ["--rows-out", rowsOut]));
  });

  test("counts, splits and sums up as it does here", () => {
    const { rows, columns, split, metrics } = here.summary();
    expect(rows.dropped).toEqual({ "malformed row": 1, "no rating": 1, "no text": 1 });
    expect(there.summary()).toMatchObject({ rows, columns, split, metrics: { confusion: metrics.confusion } });
    expect(there.text("trend_summary.csv")).toBe(here.text("trend_summary.csv"));
  });

  test("says everywhere that it trained the nearest Spark pipeline", () => {
    expect(there.summary().spark).toEqual({ pipeline: expect.arrayContaining(["IDF", "LogisticRegression"]), rowsOut });
    for (const text of [there.summary().warnings.join(), there.stdout, there.stderr, there.text("report.html")])
      expect(text).toContain("nearest Spark pipeline");
    expect(here.text("summary.json")).not.toContain("Spark");
  });

  test("puts only the predictions in --rows-out, and does not replace them unasked", async () => {
    expect(readdirSync(there.out).sort()).toEqual(["model", "report.html", "summary.json", "trend_summary.csv"]);
    expect(await scoredIn(join(rowsOut, "predictions"))).toHaveLength(there.summary().rows.used);
    const again = ["analyze", input, "--out", join(folderWith(), "out"), "--rows-out", rowsOut, "--master", sparkUrl()];
    expect(await minispark(again)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("exists on the cluster"),
    });
  });

  test("saves a model with which predict gives the same rows here and there", async () => {
    const runs = await onBoth(sparkUrl(), ["predict", input, "--model", join(there.out, "model")]);
    const rows = await scoredIn(runs.here.out);
    expect(rows.filter(({ prediction }) => prediction === null).map(({ id }) => id)).toEqual([400]);
    expect(await scoredIn(runs.there.out)).toEqual(near(rows));
  });

  test.each([
    [
      () => ["predict", input, "--model", join(here.out, "model")],
      1,
      "SentimentClassificationModel cannot run on Spark",
    ],
    [() => ["analyze", input, "--vader"], 2, "VADER does not run on Spark"],
    [() => ["stream", folderWith(), "--model", join(there.out, "model")], 2, "does not run on Spark"],
  ])("refuses what has no equal there, and writes nothing: %#", async (args, status, words) => {
    const out = join(folderWith(), "out");
    const result = await minispark([...args(), "--out", out, "--master", sparkUrl()]);
    expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
    expect(existsSync(out)).toBe(false);
  });
});

test("yelp does without its UDF and its RDDs, to the same figures", async () => {
  const { there, here } = await onBoth(sparkUrl(), ["submit", "yelp", "--rows", "300"]);
  const { rows, users, businesses, split, scores } = here.summary();
  expect(there.summary()).toMatchObject({
    rows,
    users,
    businesses,
    split,
    scores: { "naive-bayes": scores["naive-bayes"] },
  });
  const charts = readdirSync(join(here.out, "charts")).filter((name) => name !== "vader_compound.csv");
  expect(readdirSync(join(there.out, "charts"))).toEqual(charts);
  for (const name of charts) expect(there.text(`charts/${name}`), name).toBe(here.text(`charts/${name}`));
  const joined = ({ out }) =>
    duckRows(`SELECT * FROM read_csv('${out}/joined/*.csv', all_varchar = true) ORDER BY ALL`);
  expect(await joined(there)).toEqual(await joined(here));
  for (const text of [there.stderr, there.summary().spark.notices.join(), there.text("report.html")])
    expect(text).toContain("the histogram of its scores is left out");

  const verdicts = (master) =>
    succeed(["submit", "yelp", "--model", there.out, "--master", master], { input: "It's great!\n…\nAwful, rude.\n" });
  const [remote, local] = await Promise.all([sparkUrl(), "local[1]"].map(verdicts));
  expect(remote.stdout).toBe(local.stdout);
});
