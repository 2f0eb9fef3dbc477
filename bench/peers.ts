// minispark bench peers: the same work in minispark, Spark and DuckDB, and whether each of our targets is met.
import { existsSync } from "node:fs";
import { MinisparkError } from "minispark";
import { Disagreement } from "./harness/answers.js";
import { benchArguments, namesOutOf, text, withDataFlags } from "./harness/flags.js";
import { Reviews } from "./harness/reviews.js";
import { progress, runBenchmark } from "./harness/run.js";
import { APIS_ROW, PARTITIONS_ROW } from "./peers/api-rows.js";
import { BRAND_TRENDS_ROW } from "./peers/brand-trends-row.js";
import { Contest } from "./peers/contest.js";
import { FIT_ROWS } from "./peers/fit-rows.js";
import { QUERY_ROWS } from "./peers/query-rows.js";
import { EXECUTORS_ROW, SCORE_ROW, TENFOLD_ROW } from "./peers/score-rows.js";
import { type Result, viewOf } from "./peers/table.js";
import { type Row, verdictOf } from "./peers/targets.js";
import { counted, formatCount, formatSeconds } from "./report/figures.js";

/** What the targets are set for. */
const [ROWS, CORES] = [10_000_000, 2];

/** Scoring comes first, while this process, whose memory counts as ours, has not yet loaded DuckDB. */
const TABLE = [
  SCORE_ROW,
  BRAND_TRENDS_ROW,
  ...FIT_ROWS,
  PARTITIONS_ROW,
  APIS_ROW,
  ...QUERY_ROWS,
  EXECUTORS_ROW,
  TENFOLD_ROW,
];
const GROUPS: Record<string, Row[]> = { fits: FIT_ROWS, queries: QUERY_ROWS };

const flags = await withDataFlags(
  benchArguments("peers", "Measures minispark beside Spark and DuckDB, and says which of its targets are met.", CORES),
  ROWS,
)
  .options({
    only: namesOutOf("only", "The rows to measure", [...TABLE.map(({ id }) => id), ...Object.keys(GROUPS)]),
    without: namesOutOf("without", "Peers to leave out", ["spark", "duckdb"]),
    "spark-memory": text("Spark's heap; by default 2g to score and for brand-trends, else a third of the machine"),
    "trends-input": text(
      "Datafiniti's CSV for brand-trends; by default --from or --input if it is one, else synthetic",
    ),
  })
  .check(
    ({ "spark-memory": heap = "2g" }) => /^[1-9]\d*[mg]$/i.test(heap) || "--spark-memory must be a size such as 8g",
  )
  .epilogue("Spark needs Java and pyspark, in python3 or in the interpreter that MINISPARK_PYTHON names.")
  .parse();
if (flags.trendsInput !== undefined && !existsSync(flags.trendsInput))
  throw new MinisparkError(`${flags.trendsInput} does not exist; check --trends-input.`);

const rows = TABLE.filter((row) => flags.only?.some((name) => name === row.id || GROUPS[name]?.includes(row)) ?? true);

/** A row that fails is reported as such, and costs the others nothing. */
async function resultsOf({ id, measure }: Row, contest: Contest): Promise<Result[]> {
  try {
    return (await measure(contest)).map((line) => ({ id, ...line, verdict: verdictOf(line) }));
  } catch (error) {
    contest.run.interrupted.throwIfAborted();
    // After any other error, an engine may be gone or its tables half made.
    if (!(error instanceof Disagreement)) await contest.reset();
    return [{ id, work: id, peers: [], sides: [], checks: [], verdict: "failed", error: (error as Error).message }];
  }
}

await runBenchmark("peers", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  const contest = new Contest(run, reviews, flags);
  const { executors } = run;
  const { modest, ample } = contest.heaps;
  if (reviews.rows !== ROWS || executors !== CORES)
    run.warn(
      `The targets are set for ${formatCount(ROWS)} rows on ${CORES} cores; this run has ${formatCount(reviews.rows)} on ${executors}.`,
    );
  run.report.method = [
    run.stopwatch.method,
    "Each engine is a warm session, called from one program. They take turns, and none starts until the one before is idle. Their answers must agree.",
    `Spark is PySpark on local[${executors}] with ${counted(executors, "shuffle partition")}, adaptive execution and no Python UDFs. ` +
      `Its heap is ${modest === ample ? ample : `${modest} to score and for brand-trends, and otherwise ${ample}`}. On large data it warms up on a part. ` +
      `DuckDB has ${counted(executors, "thread")}.`,
    ...new Set(rows.flatMap(({ method }) => method)),
  ];
  const results: Result[] = [];
  try {
    for (const [i, row] of rows.entries()) {
      progress(`${i + 1} of ${rows.length}: ${row.id}`);
      for (const result of await resultsOf(row, contest)) {
        results.push(result);
        const times = result.sides.map(({ name, seconds }) => `${name} ${formatSeconds(seconds.median)}`);
        progress(`  ${result.work}: ${result.error ?? times.join(", ")} (${result.verdict})`);
      }
      await run.publish({ results }, viewOf(results));
    }
  } finally {
    await contest.reset();
  }
  if (results.some(({ verdict }) => verdict === "failed")) process.exitCode = 1;
});
