// Jobs with closures and module UDFs, submitted as users submit them to a running cluster.
import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { minispark, succeed } from "../../support/command.js";
import { folderWith, ROOT } from "../../support/files.js";

beforeAll(() => succeed(["cluster", "start", "--executors", "2", "--ui-port", "0"]));
afterAll(() => succeed(["cluster", "stop"]));

const job = (body) => `import { SparkSession, udf } from "minispark";
const spark = await SparkSession.builder().getOrCreate();
const sc = spark.sparkContext;
${body}
await spark.stop();
`;

function project(files) {
  const folder = folderWith(files);
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  return folder;
}

const printedBy = async (folder) => JSON.parse((await succeed(["submit", join(folder, "job.ts")])).stdout);

test("one job uses DataFrames, a pipeline and a closure", async () => {
  const cwd = folderWith({
    "reviews.csv": "brand,stars,text\nAcme,5,great toy\nAcme,4,good toy\nBolt,1,bad toy\nBolt,5,great\nCog,2,poor\n",
  });
  const { stdout } = await succeed(["submit", join(import.meta.dirname, "typed-job.ts")], { cwd });
  expect(stdout).toMatch(/Acme\|\s*4\.5/);
  expect(JSON.parse(stdout.trim().split("\n").at(-1))).toEqual([
    ["Acme", 2],
    ["Bolt", 1],
  ]);
  expect(readdirSync(join(cwd, "scored"))).toContain("_SUCCESS");
});

test("imports travel: the user's files, Node.js modules, and packages of both kinds", async () => {
  const folder = project({
    "text.ts": `import { Socket } from "node:net";
      export enum Mood { Low, High }
      const marks: string[] = ["-", "+"];
      export const connection = new Socket();
      export function mark(mood: Mood): string { return marks[mood]; }`,
    "job.ts": `import * as path from "node:path";
      import { createHash } from "node:crypto";
      import { distance } from "fastest-levenshtein";
      import { isDynamicPattern } from "tinyglobby";
      import Sentiment from "sentiment";
      import * as text from "./text.js";
      import { Mood } from "./text.js";
      ${job(`const results = await sc.parallelize(["a/good"], 1).mapPartitions(async ([word]) => [
        path.basename(word), createHash("md5").update("").digest("hex").slice(0, 4), distance(word, "a/food"),
        isDynamicPattern(word + "*"), new Sentiment().analyze("good").score, text.mark(Mood.High),
        (await import("node:os")).EOL,
      ]).collect();
      console.log(JSON.stringify(results));`)}`,
  });
  expect(await printedBy(folder)).toEqual(["good", "d41d", 1, true, 3, "+", "\n"]);
});

test("a module UDF is loaded once by each executor, and anew by the next job", async () => {
  const folder = project({
    "bonus.ts": "export const bonus: number = 10;",
    "score.ts": `import Sentiment from "sentiment";
      import { bonus } from "./bonus.js";
      const scorer = await Promise.resolve(new Sentiment());
      const load = Math.random();
      export const score = (id: number): number => scorer.analyze("good ".repeat(id)).score + bonus;
      export default (): number => load;`,
    "job.ts": job(`const score = udf({ module: "./score.ts", export: "score" }, "int");
      const load = udf({ module: new URL("./score.js", import.meta.url) }, "double");
      const frame = spark.range(0, 6, 1, 6).select(score("id").as("score"), load().as("load"));
      const rows = [...(await frame.collect()), ...(await frame.collect())];
      const missing = await spark.range(1).select(udf({ module: "./score.ts", export: "nope" })()).collect().catch((e) => e.message);
      console.log(JSON.stringify({ scores: rows.slice(0, 3).map((row) => row.score), loads: new Set(rows.map((row) => row.load)).size, missing }));`),
  });
  const { scores, loads, missing } = await printedBy(folder);
  expect(scores).toEqual([10, 13, 16]);
  expect(loads).toBeLessThanOrEqual(2);
  expect(missing).toContain('exports no function "nope"');
  writeFileSync(join(folder, "bonus.ts"), "export const bonus: number = 20;");
  expect((await printedBy(folder)).scores).toEqual([20, 23, 26]);
});

test("an exception names the TypeScript line, and what the task logged can be found", async () => {
  const folder = project({
    "check.ts": `interface Unused {\n  gap: string;\n}\n\nexport function check(n: number): number {\n  if (n === 2) throw new Error("two is not allowed");\n  return n;\n}\n`,
    "job.ts": `import { check } from "./check.js";\n${job(`await sc.parallelize([1, 2], 1).map((n: number) => (console.log("looking at", n), check(n))).collect();`)}`,
  });
  const { status, stdout, stderr } = await minispark(["submit", "--verbose", join(folder, "job.ts")]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain(`Error: two is not allowed\n    at check (${join(folder, "check.ts")}:6:22)`);
  expect(stderr).toContain(`${join(folder, "job.ts")}:5:83`);
  const line = /^\[executor \d+, stage \d+, partition 0\] looking at 2$/m;
  expect(stderr).toMatch(line);
  expect((await succeed(["cluster", "logs"])).stdout).toMatch(line);
});
