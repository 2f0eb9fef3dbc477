// minispark bench partitions: a join and aggregate at several partition counts, on small and large data, and the
// count to use.
import { availableParallelism } from "node:os";
import { requireSame } from "./harness/answers.js";
import { benchArguments, withDataFlags } from "./harness/flags.js";
import { read, Reviews } from "./harness/reviews.js";
import { progress, type Run, runBenchmark } from "./harness/run.js";
import { counted, formatNumber } from "./report/figures.js";
import { TIME_COLUMNS, timeBar, timeCells, type View } from "./report/report.js";
import { type Advice, adviceFor, type Trial } from "./work/partition-advice.js";
import {
  brandsFrom,
  PARTITION_COUNTS,
  partitionedJoin,
  PARTITIONS_METHOD,
  ratingsFrom,
  SMALL_ROWS,
} from "./work/partitioned-join.js";

const ROWS = 1_000_000;

const about = "Times a join and aggregate at several partition counts, and recommends one.";
const flags = await withDataFlags(benchArguments("partitions", about, availableParallelism()), ROWS).parse();

interface Result extends Advice {
  rows: number;
  variants: Trial[];
}

async function measure(run: Run, reviews: Reviews, rows: number): Promise<Result> {
  progress(`Joining ${counted(rows, "row")}`);
  const spark = await run.session();
  read(spark, await reviews.csv(rows)).createOrReplaceTempView("reviews");
  const tables = Object.entries({ ratings: ratingsFrom, brands: brandsFrom });
  for (const [name, select] of tables) await spark.sql(`CACHE TABLE ${name} AS ${select("reviews")}`);
  const { measurements, results } = await run.stopwatch.measure(
    PARTITION_COUNTS.map((count) => ({
      name: count ? counted(count, "partition") : "default",
      worker: run,
      run: () => partitionedJoin(spark, count),
    })),
  );
  requireSame(measurements, results);
  for (const [name] of tables) await spark.sql(`DROP VIEW ${name}`);
  const variants = measurements.map((measured, i) => ({ ...measured, partitions: PARTITION_COUNTS[i] }));
  return { rows, variants, ...adviceFor(variants) };
}

function viewOf(results: Result[]): View {
  return {
    tables: results.map(({ rows, variants }) => {
      const fastest = Math.min(...variants.map(({ seconds }) => seconds.median));
      return {
        title: counted(rows, "row"),
        columns: ["Partitions", ...TIME_COLUMNS, "Times the fastest"],
        rows: variants.map((each) => [
          String(each.partitions ?? "default"),
          ...timeCells(each),
          formatNumber(each.seconds.median / fastest),
        ]),
      };
    }),
    charts: results.map(({ rows, variants }) => ({
      title: counted(rows, "row"),
      unit: "seconds",
      bars: variants.map((each) => timeBar(each)),
    })),
    findings: results.map(({ rows, advice }) => `On ${counted(rows, "row")}: ${advice}`),
  };
}

await runBenchmark("partitions", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  run.report.method = [
    PARTITIONS_METHOD,
    run.stopwatch.method,
    "The counts take turns on a warm cluster, and must give the same answer.",
  ];
  const results: Result[] = [];
  for (const rows of new Set([Math.min(SMALL_ROWS, reviews.rows), reviews.rows])) {
    results.push(await measure(run, reviews, rows));
    await run.publish({ results }, viewOf(results));
  }
});
