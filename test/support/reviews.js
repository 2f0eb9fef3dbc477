// Synthetic reviews, and ways to look at what the jobs wrote with another engine.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";

const duck = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();

export const duckRows = async (sql) => (await duck.runAndReadAll(sql)).getRowObjectsJS();
export const summaryIn = (out) => JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));

/** A fifth are negative. Every word occurs on both sides, so only word pairs tell them apart. */
export const REVIEWS = Array.from({ length: 400 }, (_, id) => {
  const stars = id % 5 === 0 ? 1 + (id % 3) : 4 + (id % 2);
  const text = `Item ${id} is ${stars < 4 ? "not good, just bad" : "not bad, just good"}`;
  return { id, brand: ["Acme", "=Bolt", "Crux"][id % 3], stars, text };
});

export function toCsv(rows) {
  const line = (cells) => `${cells.map((cell) => `"${String(cell ?? "").replaceAll('"', '""')}"`).join(",")}\n`;
  return line(Object.keys(rows[0])) + rows.map((row) => line(Object.values(row))).join("");
}
