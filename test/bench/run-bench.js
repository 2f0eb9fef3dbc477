// Runs a benchmark as a user does, at a size that takes moments.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { start } from "../support/command.js";
import { folderWith } from "../support/files.js";

export const ONCE = ["--repeats", "1", "--executors", "1"];

/** Spark is absent unless `env` names a Python. `finished` checks that nothing but the results is left. */
export function startBench(name, args, env = {}) {
  const [TMPDIR, cwd] = [folderWith(), folderWith()];
  const running = start(["bench", name, ...args], { cwd, env: { TMPDIR, MINISPARK_PYTHON: `${cwd}/none`, ...env } });
  const pathOf = (file) => join(cwd, `bench-${name}-out`, file);
  const saved = () => JSON.parse(readFileSync(pathOf("results.json"), "utf8"));
  const finished = running.finished.then((result) => {
    expect(readdirSync(TMPDIR).filter((entry) => entry.startsWith("minispark-bench"))).toEqual([]);
    return { ...result, cwd, pathOf, saved };
  });
  return { ...running, finished, saved };
}

/** For a run that must succeed. `report` is its results.json. */
export async function bench(name, args, env) {
  const result = await startBench(name, args, env).finished;
  expect(result.status, result.stdout + result.stderr).toBe(0);
  const report = result.saved();
  expect(report).toMatchObject({ format: "minispark.bench", version: 1, benchmark: name, complete: true });
  expect(report.versions.node).toBe(process.versions.node);
  if (args.includes("--json")) expect(JSON.parse(result.stdout).tables).toEqual(report.tables);
  else expect(result.stdout).toBe(readFileSync(result.pathOf("results.md"), "utf8"));
  expect(readFileSync(result.pathOf("report.html"), "utf8").match(/<figure>/g)).toHaveLength(report.charts.length);
  return { ...result, report };
}
