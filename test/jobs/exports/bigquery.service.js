import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { testExamples } from "../../manual/run-examples.js";
import { sharedBigQuery } from "../../support/bigquery.js";
import { succeed } from "../../support/command.js";
import { folderWith } from "../../support/files.js";
import { duckRows } from "../../support/reviews.js";

const { server, api, query, tables } = await sharedBigQuery();

test("feedback-at-scale exports what it writes to its files", async () => {
  const cwd = folderWith();
  await succeed(["submit", "feedback-at-scale", "--rows", "1500", "--bigquery", "shop", "--master", "local[2]"], {
    cwd,
    env: server.env,
  });
  const out = join(cwd, "feedback-at-scale-out");
  expect(await tables()).toEqual(["predictions", "stream_windows"]);
  const expectAlike = async (select, table, files) => {
    const expected = (await duckRows(select(`'${out}/${files}'`))).map((row) => Object.values(row).map(String));
    expect(expected.length).toBeGreaterThan(1);
    expect(await query(select(`shop.${table}`))).toEqual(expected);
  };
  const reviews = (from) => `SELECT review_id, brand, word_count, sentiment FROM ${from} ORDER BY 1`;
  await expectAlike(reviews, "predictions", "predictions/part-*.csv");
  const windows = (from) => `SELECT batch_id, sentiment, count FROM ${from} ORDER BY 1, 2, 3`;
  await expectAlike(windows, "stream_windows", "stream/updates/part-*.csv");
});

describe("the manual", () => {
  beforeAll(() => api("datasets", { datasetReference: { projectId: "local", datasetId: "feedback" } }));
  testExamples("bigquery", () => ({ env: server.env, addresses: { "my-project": "local" } }));
  test.each(["predictions", "windows"])("every review has reached %s", async (table) =>
    expect(await query(`SELECT count(*) FROM feedback.${table}`)).toEqual([["400"]]),
  );
});
