// The benchmarks' programs for real Spark, at a small size. It takes some minutes, most of them Spark's.
import { expect, test } from "vitest";
import { bench } from "./run-bench.js";

const env = { MINISPARK_PYTHON: process.env.MINISPARK_PYTHON ?? "python3" };

test("Spark gives our answers in every row of peers, and models no better than ours", async () => {
  const { report } = await bench("peers", ["--rows", "11000", "--repeats", "1", "--spark-memory", "2g"], env);
  expect(report.absent).toEqual({});
  for (const { work, peers, sides, checks } of report.results) {
    expect(
      sides.map(({ name }) => name),
      work,
    ).toEqual(expect.arrayContaining(peers));
    expect(
      checks.map(({ measured }) => measured),
      work,
    ).not.toContain("lower quality");
  }
});

test("Spark streams every row once", async () => {
  const { report } = await bench("streaming", ["--seconds", "1", "--reviews", "200"], env);
  expect(report.spark.latency.folder.arrivals).toBe(10);
  expect(report.spark.latency.socket.arrivals).toBe(10);
});
