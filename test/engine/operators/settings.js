// The settings under which every operator must give the same rows, and a way to compare rows in any order.
import { expect } from "vitest";

export const TINY = {
  "minispark.batchRows": 2,
  "spark.sql.shuffle.partitions": 3,
  "spark.sql.adaptive.enabled": false,
};
export const UNOPTIMIZED = { "minispark.optimizer.enabled": false };
export const NO_BROADCAST = { "spark.sql.autoBroadcastJoinThreshold": -1 };

/** `expected` holds each row as an array of its values. */
export async function expectRows(frame, expected) {
  const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();
  expect(lines((await frame.collect()).map(Object.values))).toEqual(lines(expected));
}
