// Installs the package outside the checkout, as users do. It needs the npm registry, so it is apart from the plain tests.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/files.js";
import { REVIEWS, summaryIn, toCsv } from "../support/reviews.js";

const JOB = `import { avg, SparkSession } from "minispark";
import { Tokenizer } from "minispark/ml";
const spark = await SparkSession.builder().getOrCreate();
const words = new Tokenizer({ inputCol: "text", outputCol: "words" }).transform(spark.read.csv("reviews.csv"));
const row = await words.agg(avg("id").as("mean")).first<{ mean: number }>();
console.log(row?.mean);
`;

const npm = (args, cwd) =>
  execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], { cwd, encoding: "utf8" });

function packed() {
  const folder = folderWith();
  return join(folder, npm(["pack", "--pack-destination", folder], ROOT).trim().split("\n").at(-1));
}

test.each([
  ["npm pack", packed],
  ["a git URL", () => `git+${pathToFileURL(ROOT)}`],
])(
  "installed from %s, analyze and submit run and the types check",
  (_, source) => {
    const cwd = folderWith({ "package.json": '{"type": "module"}', "reviews.csv": toCsv(REVIEWS), "job.ts": JOB });
    npm(["install", source()], cwd);
    const run = (program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8" });
    run(join(cwd, "node_modules/.bin/minispark"), "analyze", "reviews.csv", "--out", "out");
    expect(summaryIn(join(cwd, "out")).rows.used).toBe(400);
    expect(run(join(cwd, "node_modules/.bin/minispark"), "submit", "job.ts")).toBe("199.5\n");
    expect(
      run(
        join(ROOT, "node_modules/.bin/tsc"),
        "--strict",
        "--noEmit",
        "--module",
        "nodenext",
        "--target",
        "es2022",
        "job.ts",
      ),
    ).toBe("");
  },
  600_000,
);
