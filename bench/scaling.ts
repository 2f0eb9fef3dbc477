// minispark bench scaling: the time and memory of scoring as the rows grow, and as executors are added.
import { availableParallelism } from "node:os";
import type { PipelineModel } from "minispark/ml";
import { type Answer, requireSame } from "./harness/answers.js";
import { benchArguments, MIN_ROWS, withDataFlags } from "./harness/flags.js";
import type { Measurement } from "./harness/measure.js";
import { PeakMemory } from "./harness/processes.js";
import { Reviews } from "./harness/reviews.js";
import { progress, type Run, runBenchmark } from "./harness/run.js";
import { counted, formatBytes, formatCount, formatNumber, formatPercent } from "./report/figures.js";
import { type Chart, type Table, TIME_COLUMNS, timeBar, timeCells, type View } from "./report/report.js";
import {
  checkScored,
  fitScorer,
  MEMORY_METHOD,
  scorerIn,
  SCORING_METHOD,
  scoringBy,
  WARM_UP_ROWS,
} from "./work/scoring.js";

const ROWS = 10_000_000;

const about = "Times scoring from a thousandth of --rows up to all of them, and from 1 executor up to --executors.";
const flags = await withDataFlags(benchArguments("scaling", about, availableParallelism()), ROWS).parse();

interface Point extends Measurement {
  rows: number;
  executors: number;
  rowsPerSecond: number;
  peakMemoryBytes: number | null;
}

/** Each count up to 4, and then doubles. */
function executorCounts(most: number): number[] {
  const counts: number[] = [];
  for (let count = 1; count < most; count = count < 4 ? count + 1 : count * 2) counts.push(count);
  return [...counts, most];
}

async function measure(
  run: Run,
  reviews: Reviews,
  model: PipelineModel,
  rows: number,
  executors: number,
): Promise<[Point, Answer]> {
  const name = `${counted(rows, "row")} on ${counted(executors, "executor")}`;
  progress(`Scoring ${name}`);
  const files = [await reviews.csv(rows), await reviews.csv(Math.min(rows, WARM_UP_ROWS))];
  await run.endSession();
  const spark = await run.session(executors);
  const scoring = scoringBy(run, { name, worker: run }, files, scorerIn(spark, model));
  const memory = new PeakMemory(run.pids());
  const [measured] = (await run.stopwatch.measure([scoring])).measurements;
  const rowsPerSecond = Math.round(rows / measured.seconds.median);
  const point = { ...measured, rows, executors, rowsPerSecond, peakMemoryBytes: memory.finish() };
  return [point, await checkScored(spark, scoring)];
}

function seriesOf(points: Point[], by: "row" | "executor"): { table: Table; charts: Chart[] } {
  const countOf = (point: Point): number => (by === "row" ? point.rows : point.executors);
  const labelOf = (point: Point): string => counted(countOf(point), by);
  const rows = points.map((point) => [
    formatCount(countOf(point)),
    ...timeCells(point),
    formatCount(point.rowsPerSecond),
    formatBytes(point.peakMemoryBytes),
  ]);
  const rates = points.map((point) => ({
    label: labelOf(point),
    value: point.rowsPerSecond,
    min: point.rows / point.seconds.max,
    max: point.rows / point.seconds.min,
  }));
  const sizes = points.flatMap((point) =>
    point.peakMemoryBytes ? { label: labelOf(point), value: point.peakMemoryBytes } : [],
  );
  const held = by === "row" ? counted(points[0].executors, "executor") : counted(points[0].rows, "row");
  const columns = [by === "row" ? "Rows" : "Executors", ...TIME_COLUMNS, "Rows a second", "Memory"];
  const charts: Chart[] = [
    { title: `Time by ${by}s`, unit: "seconds", bars: points.map((point) => timeBar(point, labelOf(point))) },
    { title: `Rows a second by ${by}s`, unit: "rows a second", bars: rates },
    { title: `Memory by ${by}s`, unit: "bytes", bars: sizes },
  ];
  return {
    table: { title: `By ${by}s, on ${held}`, columns, rows },
    charts: charts.filter(({ bars }) => bars.length > 0),
  };
}

function findingsOf(byRows: Point[], byExecutors: Point[]): string[] {
  const findings: string[] = [];
  if (byRows.length > 1) {
    const [small, large] = byRows.slice(-2);
    const memory = small.peakMemoryBytes && large.peakMemoryBytes && large.peakMemoryBytes / small.peakMemoryBytes;
    findings.push(
      `From ${formatCount(small.rows)} rows to ${formatCount(large.rows)}, scoring takes ${formatNumber(large.seconds.median / small.seconds.median)} times the time${memory ? ` and ${formatNumber(memory)} times the memory` : ""}.`,
    );
  }
  for (const { executors, seconds } of byExecutors.slice(1)) {
    const gain = byExecutors[0].seconds.median / seconds.median;
    findings.push(
      `${executors} executors have ${formatNumber(gain)} times the speed of one, which is ${formatPercent(gain / executors)} of the ideal.`,
    );
  }
  return findings;
}

function viewOf(byRows: Point[], byExecutors: Point[]): View {
  const series = [seriesOf(byRows, "row"), ...(byExecutors.length > 0 ? [seriesOf(byExecutors, "executor")] : [])];
  return {
    tables: series.map(({ table }) => table),
    charts: series.flatMap(({ charts }) => charts),
    findings: findingsOf(byRows, byExecutors),
  };
}

await runBenchmark("scaling", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  run.report.method = [
    SCORING_METHOD,
    run.stopwatch.method,
    `${MEMORY_METHOD} Each size and each count of executors has a new cluster, and every count must give the same scores.`,
  ];
  const model = await fitScorer(run, reviews);
  const [byRows, byExecutors] = [[] as Point[], [] as Point[]];
  const publish = (): Promise<void> => run.publish({ byRows, byExecutors }, viewOf(byRows, byExecutors));

  const sizes = [1000, 100, 10].map((part) => Math.floor(reviews.rows / part)).filter((rows) => rows >= MIN_ROWS);
  for (const rows of sizes) {
    byRows.push((await measure(run, reviews, model, rows, run.executors))[0]);
    await publish();
  }
  const [full, expected] = await measure(run, reviews, model, reviews.rows, run.executors);
  byRows.push(full);
  await publish();
  for (const executors of executorCounts(run.executors)) {
    const [point, answer] =
      executors === run.executors ? [full, expected] : await measure(run, reviews, model, reviews.rows, executors);
    requireSame([full, point], [expected, answer]);
    byExecutors.push(point);
    await publish();
  }
});
