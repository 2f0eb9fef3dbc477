import { expect, test } from "vitest";
import { bench, ONCE } from "./run-bench.js";

test("a small run measures both sides at both sizes, and cleans up", async () => {
  const { results } = (await bench("throughput", ["--rows", "2000", ...ONCE, "--recording", "--json"])).report;
  expect(results.map(({ rows }) => rows)).toEqual([200, 2000]);
  for (const { seconds, duckdbSeconds, timesDuckdb } of results)
    expect(timesDuckdb).toBe(seconds.median / duckdbSeconds.median);
  expect(results[1].recordingRatio.median).toBeGreaterThan(0);
});
