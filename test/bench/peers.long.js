// `bench peers` beside the real DuckDB. Spark is absent or a stand-in here; spark.peer.js has the real one.
import { chmodSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { fileWith, folderWith } from "../support/files.js";
import { bench, ONCE, startBench } from "./run-bench.js";

const SMALL = ["--rows", "330", "--data", folderWith(), ...ONCE];

/** Stands in for Python with Spark. It answers every query with 329, and never answers one that sorts. */
const MISCOUNTING_SPARK = `#!${process.execPath}
const say = (answer) => console.log("minispark-reply " + JSON.stringify({ answer }));
say({ spark: "0.0" });
require("node:readline").createInterface(process.stdin).on("line", (line) => line.includes("ORDER BY") || say([[329]]));
`;

test("a small run has every line of the table, and judges none by an absent peer", async () => {
  const { report, stdout } = await bench("peers", SMALL);
  expect(report.results.map(({ id }) => id)).toEqual([
    ...["score", "brand-trends", "regression", "bayes", "svm", "forest"],
    ...Array(7).fill("partitions"),
    ...Array(3).fill("apis"),
    ...["csv", "json", "parquet", "cached", "words", "join", "distinct", "top", "executors", "tenfold"],
  ]);
  expect(stdout).toMatch(/Spark is absent: .*ENOENT/);
  expect(stdout).toMatch(/Fit SVM, 300 rows .* F1 0\.\d+ \| +absent \|.*\| unknown/);
  for (const { peers, verdict, checks } of report.results)
    if (peers.includes("Spark") && /Spark/.test(checks.map(({ target }) => target))) expect(verdict).not.toBe("met");
  const { sides, checks, verdict } = report.results.find(({ id }) => id === "csv");
  const ratio = sides[0].seconds.median / sides[1].seconds.median;
  expect([sides[1].name, checks[0].value, verdict]).toEqual(["DuckDB", ratio, ratio <= 1 ? "met" : "missed"]);
});

test("a wrong answer fails its row, and an interruption loses no finished row", async () => {
  const MINISPARK_PYTHON = fileWith("python.cjs", MISCOUNTING_SPARK);
  chmodSync(MINISPARK_PYTHON, 0o755);
  const running = startBench("peers", [...SMALL, "--only", "distinct,top"], { MINISPARK_PYTHON });
  await vi.waitFor(() => expect(running.output.stderr).toMatch(/2 of 2: top/), { timeout: 110_000 });
  const error = expect.stringContaining("Spark gave [329] where minispark gave [330]");
  const saved = { complete: false, results: [{ id: "distinct", verdict: "failed", sides: [], error }] };
  expect(running.saved()).toMatchObject(saved);

  running.child.kill("SIGINT");
  const { status, stdout } = await running.finished;
  expect(status).toBe(130);
  expect(stdout).toMatch(/Failed: distinct: The answers differ[^]*has not finished/);
  expect(running.saved()).toMatchObject(saved);
});

test("the engines agree on a user's reviews with line breaks, quotes and special capitals", async () => {
  const line = (i) =>
    `${(i % 5) + 1},"İT was ""fine"",\r\nΟΔΟΣ number ${i % 7}\nsaid review ${i}",2024-01-${10 + (i % 9)}\n`;
  const input = fileWith("own.csv", `stars,text,date\n${Array.from({ length: 120 }, (_, i) => line(i)).join("")}`);
  const { report, stdout } = await bench("peers", ["--input", input, "--only", "csv,words,top", ...ONCE]);
  expect(report.results.map(({ sides }) => sides.length)).toEqual([2, 2, 2]);
  expect(stdout).toContain("DuckDB lower-cases İ");
});
