// The runs on a real Spark server for which CI has no time: analyze on public data, and the other reference jobs.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer } from "../../services/servers.js";
import { dataPath, fileWith, hasData } from "../../support/files.js";
import { duckRows, REVIEWS, toCsv } from "../../support/reviews.js";
import { onBoth } from "./jobs.js";

let [url, server] = [process.env.MINISPARK_TEST_SPARK];
beforeAll(async () => void (url ??= (server = await startServer("spark")).url));
afterAll(() => server?.stop());

/** The rows, the split and whatever else `alike` names are the same on both. */
async function job(name, args, alike = []) {
  const runs = await onBoth(url, ["submit", name, ...args]);
  const [there, here] = [runs.there.summary(), runs.here.summary()];
  for (const key of ["rows", ...alike]) expect(there[key], key).toEqual(here[key] ?? expect.fail(`no ${key}`));
  for (const notice of there.spark.notices) expect(runs.there.stderr).toContain(notice);
  return { ...runs, scores: there.scores, ownScores: here.scores };
}

const countIn = async (files) => Number((await duckRows(`SELECT count(*) AS n FROM '${files}'`))[0].n);

test.skipIf(!hasData)("analyze on datafiniti-34k has the same rows and split, and macro-F1 within 0.03", async () => {
  const { there, here } = await onBoth(url, ["analyze", dataPath("reviews/datafiniti-34k.csv.gz")]);
  const { rows, columns, split, metrics } = here.summary();
  expect(there.summary()).toMatchObject({
    rows,
    columns,
    split,
    metrics: { baselineAccuracy: metrics.baselineAccuracy },
  });
  expect(Math.abs(there.summary().metrics.macroF1 - metrics.macroF1)).toBeLessThan(0.03);
  expect(await countIn(`${there.out}/predictions/*.parquet`)).toBe(rows.used);
});

test("analyze compares classifiers, on three classes, a sample and a separate test set", async () => {
  const [train, tested] = [REVIEWS, REVIEWS.slice(0, 60)].map((rows) => fileWith("reviews.csv", toCsv(rows)));
  const flags = ["--classes", "3", "--compare", "--test", tested, "--max-train-rows", "150"];
  const { there, here } = await onBoth(url, ["analyze", train, ...flags]);
  expect(there.summary().split).toEqual(here.summary().split);
  const others = (run) =>
    run
      .summary()
      .comparison.slice(1)
      .map(({ model }) => model);
  const regression = there.summary().comparison.find(({ model }) => model === "LogisticRegression");
  const majority = there.summary().comparison.at(-1);
  expect(regression.macroF1).toBeGreaterThan(majority.macroF1);
  expect(others(there)).toEqual(others(here).filter((model) => model !== "VADER"));
});

test("brand-trends", async () => {
  const { there, scores, ownScores } = await job("brand-trends", ["--rows", "300"], ["split", "columnsMatchedBy"]);
  expect(scores["naive-bayes"]).toEqual(ownScores["naive-bayes"]);
  const { used } = there.summary().rows;
  expect(await countIn(`${there.out}/results.csv/*.csv`)).toBe(used);
  const [{ total }] = await duckRows(`SELECT sum(total_reviews) AS total FROM '${there.out}/trend_summary.csv'`);
  expect(Number(total)).toBe(used);
});

test("tweets", async () => {
  const { there, scores, ownScores } = await job(
    "tweets",
    ["--rows", "300", "--partition-by", "category"],
    ["split", "stored"],
  );
  const [own, theirs] = [ownScores, scores].map((all) => all["logistic-regression"].accuracy);
  expect(Math.abs(own - theirs)).toBeLessThan(0.05);
  expect(readdirSync(join(there.out, "tweets")).some((name) => name.startsWith("SentimentSource="))).toBe(true);
});

test("lexicon-vs-supervised leaves out the lexicon arm, and says so", async () => {
  const { there, scores, ownScores } = await job("lexicon-vs-supervised", ["--rows", "300"], ["split"]);
  expect(Object.keys(scores)).toEqual(Object.keys(ownScores).filter((name) => name.startsWith("supervised/")));
  expect(there.text("report.html")).toContain("the lexicon arm is left out");
});

test("feedback-at-scale", async () => {
  const { there } = await job("feedback-at-scale", ["--rows", "12000", "--sample-rows", "400"], ["profile"]);
  const { expanded, split } = there.summary();
  expect(expanded.read).toBe(12_000);
  expect(await countIn(`${there.out}/predictions/*.csv`)).toBe(expanded.used);
  const [{ total }] = await duckRows(`SELECT sum(count) AS total FROM '${there.out}/stream/windows.csv'`);
  expect(Number(total)).toBe(split.test);
});
