// minispark bench apis: one aggregate as RDD, DataFrame and SQL, and where the time between them goes.
import { availableParallelism } from "node:os";
import type { SparkSession } from "minispark";
import { type Answer, answerOf, requireSame } from "./harness/answers.js";
import { benchArguments, withDataFlags } from "./harness/flags.js";
import type { Measurement, Variant } from "./harness/measure.js";
import { read, Reviews } from "./harness/reviews.js";
import { progress, runBenchmark } from "./harness/run.js";
import { formatCount, formatNumber, formatPercent, formatSeconds } from "./report/figures.js";
import { TIME_COLUMNS, timeBar, timeCells } from "./report/report.js";
import { APIS, APIS_METHOD, meanStars, meanStarsFrame, moodsFrom } from "./work/mean-stars.js";

const ROWS = 1_000_000;

const about = "Times mean stars by sentiment as RDD, DataFrame and SQL, and explains the gap.";
const flags = await withDataFlags(benchArguments("apis", about, availableParallelism()), ROWS).parse();

/** The stages that run the query, without the numbers that each planning hands out anew. */
async function stagesOf(spark: SparkSession, api: "DataFrame" | "SQL"): Promise<string> {
  meanStarsFrame(spark, api).createOrReplaceTempView("means");
  const plan = String(await answerOf(spark.sql("EXPLAIN SELECT * FROM means")));
  return plan.slice(plan.search(/^Stage /m)).replace(/\d+/g, "");
}

function explain([rdd, frame, sql, objects]: Measurement[], samePlan: boolean): string[] {
  const [slow, fast, other, making] = [rdd, frame, sql, objects].map(({ seconds }) => seconds.median);
  const gap = formatPercent(Math.max(fast, other) / Math.min(fast, other) - 1);
  const split =
    making < slow
      ? `Only making those objects and reading them takes ${formatSeconds(making)}, or ${formatPercent(making / slow)} of the RDD's time; the rest goes to the pairs, their keys and the calls of reduceByKey.`
      : "At this size the cost of starting a job hides that; try more --rows.";
  return [
    `The RDD takes ${formatNumber(slow / fast)} times as long as the DataFrame.`,
    "The engine can read a DataFrame's expressions, so it compiles them to one loop over columns, with no object for a row. " +
      `It cannot see into an RDD's functions, so it makes a JavaScript object of every row and calls them for each. ${split}`,
    samePlan
      ? `DataFrame and SQL have the same plan, so the ${gap} between them is parsing and noise. Use whichever reads better.`
      : `DataFrame and SQL have different plans here, and lie ${gap} apart; explain() shows them.`,
  ];
}

await runBenchmark("apis", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  run.report.method = [
    APIS_METHOD,
    "A fourth variant only adds up the stars of the RDD's rows, which shows what it costs to have them as objects.",
    run.stopwatch.method,
    "The variants take turns on a warm cluster, and the three APIs must give the same answer.",
  ];
  progress("Taking the means");
  const spark = await run.session();
  read(spark, await reviews.csv()).createOrReplaceTempView("reviews");
  await spark.sql(`CACHE TABLE moods AS ${moodsFrom("reviews")}`);
  const variants: Variant<Answer>[] = APIS.map((api) => ({ name: api, worker: run, run: () => meanStars(spark, api) }));
  const touchRows = async (): Promise<Answer> => [
    [
      await spark
        .table("moods")
        .rdd.map((row) => (row.sentiment ? (row.stars as number) : 0))
        .sum(),
    ],
  ];
  const { measurements, results } = await run.stopwatch.measure([
    ...variants,
    { name: "RDD, row objects only", worker: run, run: touchRows },
  ]);
  requireSame(variants, results.slice(0, variants.length));

  const samePlan = (await stagesOf(spark, "DataFrame")) === (await stagesOf(spark, "SQL"));
  const rows = measurements.map((each) => [
    each.name,
    ...timeCells(each),
    formatCount(reviews.rows / each.seconds.median),
    formatNumber(each.seconds.median / measurements[1].seconds.median),
  ]);
  const title = "Mean stars by sentiment";
  await run.publish(
    { results: measurements, samePlan, answer: results[1] },
    {
      tables: [{ title, columns: ["API", ...TIME_COLUMNS, "Rows a second", "Times the DataFrame"], rows }],
      charts: [{ title, unit: "seconds", bars: measurements.map((each) => timeBar(each)) }],
      findings: explain(measurements, samePlan),
    },
  );
});
