import { expect, test } from "vitest";
import { Answers } from "../../bench/streaming/answers.ts";
import { bench } from "./run-bench.js";

test("a small run measures our side, reports Spark as absent, and cleans up", async () => {
  const small = ["--seconds", "0.3", "--reviews", "200", "--executors", "1", "--source", "socket", "--json"];
  const { minispark, spark, sparkAbsence } = (await bench("streaming", small)).report;
  expect([spark, sparkAbsence]).toEqual([null, expect.stringContaining("ENOENT")]);
  expect(minispark.latency.socket.arrivals).toBe(3);
  expect(minispark.latency.socket.medianMillis).toBeGreaterThan(0);
  expect(minispark.rate.rowsPerSecond).toBeGreaterThan(0);
});

test.each([
  ["0,1,positive,0.9\n1,0,negative,0.8\n", undefined],
  ["0,1,positive,0.9\n", "row 1 0 times"],
  ["0,1,positive,0.9\n1,0,negative,0.8\n1,0,negative,0.8\n", "row 1 2 times"],
  ["0,1,positive,0.9\n1,0,negative,0.8\n2,1,positive,0.9\n", "row 2 1 times"],
  ["0,1,positive,0.9\n1,1,positive,0.2\n", "1,1,positive"],
  ["0,1,positive,0.91\n1,0,negative,0.8\n", "0.91"],
  ["0,,,\n1,0,negative,0.8\n", "0,,,"],
])("the check of %j", (rows, complaint) => {
  const answers = new Answers("Peer", [0.9, 0.2]);
  answers.add(Buffer.from(`id,prediction,sentiment,probability\n${rows}`));
  if (complaint) expect(() => answers.verify(2, 1)).toThrow(complaint);
  else expect(() => answers.verify(2, 1)).not.toThrow();
});
