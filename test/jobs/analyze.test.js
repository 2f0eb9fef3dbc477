import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { minispark, succeed } from "../support/command.js";
import { fileWith, folderWith } from "../support/files.js";
import { duckRows, REVIEWS, summaryIn, toCsv } from "../support/reviews.js";
import { expectMembersOfVersion1 } from "./version-1/members.js";

beforeAll(() => succeed(["cluster", "start", "--executors", "1", "--ui-port", "0"]));
afterAll(() => minispark(["cluster", "stop"]));

async function analyze(content, ...flags) {
  const out = join(folderWith(), "out");
  const { stdout } = await succeed(["analyze", fileWith("reviews.csv", content), "--out", out, ...flags]);
  return { out, stdout, summary: summaryIn(out) };
}

describe("on a file with repeats and unusable rows", () => {
  const repeats = REVIEWS.slice(0, 50).map((review) => ({ ...review, text: ` ${review.text}\n` }));
  const unusable = [{ text: " \u00a0" }, { text: null }, { stars: null }, { stars: "unrated" }, { stars: 9 }].map(
    (fault) => ({ ...REVIEWS[1], ...fault }),
  );
  let run;
  beforeAll(
    async () =>
      void (run = await analyze(`${toCsv([...REVIEWS, ...repeats, ...unusable])}1,Acme,5,an unquoted, comma\n`)),
  );

  test("every row is counted under its fate, and the choice of columns is told", () => {
    const dropped = { "no text": 2, "no rating": 1, "invalid rating": 2, "malformed row": 1 };
    expect(run.summary.rows).toEqual({ read: 456, used: 450, dropped });
    expect(run.summary.columns).toMatchObject({ text: "text", rating: "stars", brand: "brand" });
    expect(run.stdout).toMatch(/456 read, 450 used.*text = text, rating = stars/s);
  });

  test("the summary has every member that the first release wrote", () =>
    expectMembersOfVersion1("analyze", run.summary));

  test("each text is tested or trained on once, and negations are learned", () => {
    const held = REVIEWS.filter(({ text }) => crc32(text) % 5 === 0);
    const negative = held.filter(({ stars }) => stars < 4).length;
    expect(run.summary.split).toEqual({ train: 400 - held.length, test: held.length });
    expect(run.summary.metrics).toMatchObject({
      confusion: [
        [negative, 0],
        [0, held.length - negative],
      ],
      macroF1: 1,
      baselineAccuracy: (held.length - negative) / held.length,
    });
  });

  test("the phrases that tell the classes apart are printed and kept", () => {
    const { negative, positive } = run.summary.tellingTerms;
    const trained = REVIEWS.filter(({ text, stars }) => crc32(text) % 5 !== 0 && stars < 4).length;
    expect(negative).toContainEqual({ term: "not good", weight: expect.any(Number), reviews: trained });
    expect(positive.map(({ term }) => term)).toContain("not bad");
    expect(run.stdout).toMatch(/Most negative: .*not good/);
  });

  test("predictions hold every used row with its own columns, and the trends add them up", async () => {
    const rows = await duckRows(`from '${run.out}/predictions/part-*.parquet'`);
    expect(Object.keys(rows[0])).toEqual(["id", "brand", "stars", "text", "prediction", "sentiment", "probability"]);
    expect(rows.map(({ text, prediction }) => [text, prediction])).toEqual(
      [...REVIEWS, ...repeats].map(({ text, stars }) => [text, Number(stars >= 4)]),
    );
    const own = rows.filter(({ brand }) => brand === "=Bolt");
    const positive = own.filter(({ prediction }) => prediction).length;
    expect(readFileSync(join(run.out, "trend_summary.csv"), "utf8")).toContain(
      `\n'=Bolt,${own.length},${positive},${own.length - positive},`,
    );
  });
});

test("flags override the columns and the threshold, and --test rows are never trained on", async () => {
  const renamed = REVIEWS.map(({ id, stars, text }) => ({
    comment: "one two three",
    a: text,
    b: stars * 2,
    c: id % 2,
  }));
  const flags = ["--text-col", "A", "--rating-col", "b", "--positive-from", "7", "--group-by", "c"];
  const { summary } = await analyze(
    toCsv(renamed),
    ...flags,
    "--test",
    fileWith("test.csv", toCsv(renamed.slice(0, 30))),
  );
  expect(summary).toMatchObject({
    columns: { text: "a", groupBy: ["c"] },
    split: { train: 370, test: 30 },
    metrics: {
      confusion: [
        [6, 0],
        [0, 24],
      ],
    },
  });
});

test("word labels serve as ratings do, and an input column is never overwritten by a result", async () => {
  const rows = REVIEWS.map(({ id, stars, text }) => ({
    Sentiment: id === 1 ? "neutral" : stars < 4 ? "NEG" : "pos",
    tweet: text,
  }));
  const { summary, out } = await analyze(`a=b,c\n1,2\n${toCsv(rows)}`, "--option", "skipLines=2");
  expect(summary).toMatchObject({
    columns: { label: "Sentiment" },
    rows: { dropped: { "neutral or unknown label": 1 } },
  });
  expect(await duckRows(`select Sentiment_input, sentiment from '${out}/predictions/*.parquet' limit 1`)).toEqual([
    { Sentiment_input: "NEG", sentiment: "negative" },
  ]);
});

describe("bad input gives one sentence, and leaves earlier output intact", () => {
  const folder = folderWith({ "out/summary.json": "earlier" });
  test.each([
    ["a missing file", undefined, "does not exist"],
    ["an empty file", "", "is empty"],
    ["only a header", "text,stars\n", "has no rows"],
    ["no text column", "id,stars\n1,5\n2,1\n", "--text-col"],
    ["only one class", toCsv(REVIEWS.filter(({ stars }) => stars === 5)), "only one class"],
    ["an unknown scale", toCsv(REVIEWS.map(({ text, stars }) => ({ text, stars: stars * 200 }))), "--positive-from"],
  ])("%s", async (_, content, words) => {
    const input = content === undefined ? join(folder, "absent.csv") : fileWith("reviews.csv", content);
    const { status, stdout, stderr } = await minispark(["analyze", input, "--out", join(folder, "out"), "--overwrite"]);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/^Error: ((?!\. )[^\n])+\.\n$/);
    expect(stderr).toContain(words);
    expect(readdirSync(folder, { recursive: true })).toEqual(["out", join("out", "summary.json")]);
  });

  test("good input too, until --overwrite", async () => {
    const command = ["analyze", fileWith("reviews.csv", toCsv(REVIEWS)), "--out", join(folder, "out")];
    expect(await minispark(command)).toMatchObject({ status: 1, stderr: expect.stringContaining("--overwrite") });
    expect(readFileSync(join(folder, "out/summary.json"), "utf8")).toBe("earlier");
    await succeed([...command, "--overwrite"]);
    expect(summaryIn(join(folder, "out")).rows.used).toBe(400);
  });

  test("wrong usage has status 2", async () => {
    expect(await minispark(["analyze", "reviews.csv"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("out"),
    });
  });
});
