// The row that runs the job brand-trends, and its twin in PySpark, each from a cold start to its exit.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { MinisparkError } from "minispark";
import { type Answer, answerOf, requireSame } from "../harness/answers.js";
import type { Variant } from "../harness/measure.js";
import { runPySpark } from "../harness/pyspark.js";
import type { Run } from "../harness/run.js";
import { formatCount } from "../report/figures.js";
import type { Contest } from "./contest.js";
import { type Row, timesSpark } from "./targets.js";

/** As many as Datafiniti's first release has. */
const SYNTHETIC_ROWS = 34_660;
const NEEDED = ["brand", "categories", "reviews.date", "reviews.doRecommend", "reviews.rating", "reviews.text"];
/** Of accuracy. Counts must be equal. */
const TOLERANCE = 0.01;

const METHOD =
  "brand-trends is timed from the start of its command to its exit, with no cluster running, no warm-up and no MongoDB. " +
  "Its PySpark twin takes the same steps, but uses Spark's CSV table in place of Hive's and draws no dashboard. " +
  `Their counts of rows, in all and by brand and category, must be equal, and their accuracies within ${TOLERANCE}.`;

interface Summary {
  rows: { read: number; used: number };
  split: { train: number; test: number };
  scores: Record<string, { accuracy: number }>;
}

async function isDatafiniti(run: Run, path: string): Promise<boolean> {
  if (!/\.csv(\.gz)?$/.test(path) || !existsSync(path)) return false;
  const columns = await (await run.session()).read.csv(path, { inferSchema: false }).columns();
  return NEEDED.every((name) => columns.includes(name));
}

/** The file of --trends-input, else one of the user's that has the layout, else a synthetic one. */
async function chooseInput({ run, flags, reviews }: Contest): Promise<{ path: string; title: string }> {
  const { trendsInput, input, from } = flags;
  for (const path of trendsInput ? [trendsInput] : (input ?? from ?? []))
    if (await isDatafiniti(run, path)) return { path: resolve(path), title: basename(path) };
  if (trendsInput)
    throw new MinisparkError(
      `${trendsInput} is not in Datafiniti's layout; give --trends-input a .csv or .csv.gz file with the columns ${NEEDED.join(", ")}.`,
    );
  const [path, rows] = [join(run.folder, "brand-trends.csv"), Math.min(SYNTHETIC_ROWS, reviews.rows)];
  await run.commands.run(["generate", "--layout", "brand-trends", "--rows", String(rows), "--out", path]);
  return { path, title: `${formatCount(rows)} synthetic rows` };
}

async function answerIn(run: Run, out: string): Promise<Answer> {
  const { rows, split, scores } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")) as Summary;
  const trends = (await run.session()).read.csv(join(out, "trend_summary.csv"), { header: true });
  return [
    ["rows", rows.read, rows.used, split.train, split.test],
    ...Object.entries(scores).map(([model, { accuracy }]) => [model, accuracy]),
    ...(await answerOf(trends.select("primaryCategories", "brand", "total_reviews"))),
  ];
}

export const BRAND_TRENDS_ROW: Row = {
  id: "brand-trends",
  method: [METHOD],
  async measure(contest) {
    const { run, heaps } = contest;
    const { path, title } = await chooseInput(contest);
    // A session is the way to learn whether Spark is there, and its version.
    const hasSpark = !run.report.absent.Spark && (run.report.versions.spark || (await contest.python(heaps.modest)));
    await contest.reset();

    const outOf = (name: string): string => join(run.folder, `trends-${name}`);
    const cold = (name: string, command: (out: string) => Promise<unknown>): Variant<unknown> => ({
      name,
      worker: run,
      warmUp: null,
      before: () => rmSync(outOf(name), { recursive: true, force: true }),
      run: () => command(outOf(name)),
    });
    const master = `local[${run.executors}]`;
    const variants = [
      cold("minispark", (out) => run.commands.run(["submit", "--master", master, "brand-trends", path, "--out", out])),
    ];
    const twin = { name: "brand_trends.py", memory: heaps.modest };
    if (hasSpark) variants.push(cold("Spark", (out) => runPySpark(run, { ...twin, given: { input: path, out } })));

    const { measurements: sides } = await run.stopwatch.measure(variants);
    const answers: Answer[] = [];
    for (const { name } of variants) answers.push(await answerIn(run, outOf(name)));
    requireSame(variants, answers, { tolerance: TOLERANCE });
    return [{ work: `brand-trends, cold, on ${title}`, peers: ["Spark"], sides, checks: [timesSpark(sides, 10)] }];
  },
};
