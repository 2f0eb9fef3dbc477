import { expect, test } from "vitest";
import { minispark } from "../../support/command.js";
import { folderWith } from "../../support/files.js";

const cwd = folderWith({
  "package.json": '{"type": "commonjs"}',
  "data.csv": "n\n1\n2\n",
  "lib/double.ts":
    'import { col, type Column } from "minispark"; export const double = (name: string): Column => col(name).multiply(2);',
  "job.ts": `import { SparkSession } from "minispark";
    import { Tokenizer } from "minispark/ml";
    import { double } from "./lib/double";
    enum Status { Odd = 7 }
    const spark = await SparkSession.builder().getOrCreate();
    const rows = await spark.read.csv("data.csv").select(double("n").as("n")).collect<{ n: number }>();
    console.log(JSON.stringify([rows, process.argv.slice(2), spark.conf.get("a.b"), spark.conf.get("c"), typeof Tokenizer]));
    await spark.stop();
    process.exitCode = Status.Odd;`,
  "job.js":
    'require("minispark").SparkSession.builder().getOrCreate().then((spark) => spark.range(4).count()).then(console.log);',
  "throws.ts": 'const unused: number = 1;\nthrow new RangeError("too far");',
  "missing.mjs":
    'import { SparkSession } from "minispark"; await (await SparkSession.builder().getOrCreate()).read.csv("nope.csv").count();',
});
const run = (...args) => minispark(args, { cwd });
const submit = (...args) => run("submit", "--master", "local[1]", ...args);

test("a TypeScript job runs from any folder, with its arguments, settings and exit status", async () => {
  const { status, stdout } = await submit("--conf", "a.b=x=y", "--conf=c=1", "job.ts", "007", "--conf", "--help me");
  expect(JSON.parse(stdout)).toEqual([[{ n: 2 }, { n: 4 }], ["007", "--conf", "--help me"], "x=y", "1", "function"]);
  expect(status).toBe(7);
});

test("a CommonJS job can require the package", async () => {
  expect(await submit("job.js")).toMatchObject({ status: 0, stdout: "4\n", stderr: "" });
});

test("a job's own exception is shown with its place", async () => {
  expect(await submit("throws.ts")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^RangeError: too far\n.*throws\.ts:2:\d+\)?\n$/),
  });
});

test("an error is one line, and a stack comes only with --verbose", async () => {
  expect(await submit("missing.mjs")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^Error: .*nope\.csv does not exist.*\n$/),
  });
  expect((await submit("--verbose", "missing.mjs")).stderr).toMatch(/\n +at /);
});

test.each([
  [[], 2, "Name a command"],
  [["analyse"], 2, "analyze"],
  [["submit"], 2, "Not enough"],
  [["submit", "--conf", "x", "job.ts"], 2, "key=value"],
  [["submit", "--master", "yarn", "job.ts"], 2, "local[N]"],
  [["cluster", "start", "--executors", "0"], 2, "whole number"],
  [["submit", "absent.ts"], 1, "neither a file nor a built-in job"],
  [["submit", "job.py"], 1, "a job is a .ts or .js file"],
])("%j gives status %d", async (args, status, words) => {
  expect(await run(...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
});
