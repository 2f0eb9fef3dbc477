// minispark bench throughput: the command `predict` over a CSV file, end to end on a warm cluster, beside
// the time that DuckDB takes just to read and aggregate that file.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { type Answer, requireSame } from "./harness/answers.js";
import { type DuckDb, duckString, openDuckDb } from "./harness/duckdb.js";
import { benchArguments, withDataFlags } from "./harness/flags.js";
import { type Measurement, type Timing, timingOf, type Variant } from "./harness/measure.js";
import { PeakMemory } from "./harness/processes.js";
import { bytesOf, type DataFile, Reviews, touch } from "./harness/reviews.js";
import { progress, type Run, runBenchmark } from "./harness/run.js";
import { counted, formatBytes, formatCount, formatNumber } from "./report/figures.js";
import { TIME_COLUMNS, timeBar, timeCells, type View } from "./report/report.js";
import { checkScored, MEMORY_METHOD } from "./work/scoring.js";

const ROWS = 10_000_000;
const TRAINING_ROWS = 50_000;
const [PREDICT, UNRECORDED, PEER] = ["minispark predict", "without recording", "DuckDB group-by"];

const about =
  "Times the command predict, from its start to committed Parquet, on --rows reviews and on a tenth of them.";
const flags = await withDataFlags(benchArguments("throughput", about, 2), ROWS)
  .options({
    recording: { type: "boolean", default: false, describe: "Pair each run with one that records no events" },
  })
  .parse();

interface Result {
  rows: number;
  bytes: number;
  seconds: Timing;
  rowsPerSecond: number;
  peakMemoryBytes: number | null;
  duckdbSeconds: Timing | null;
  timesDuckdb: number | null;
  /** With --recording: of each run's time to that of its twin without recording. */
  recordingRatio?: Timing;
  variants: Measurement[];
}

async function measure(run: Run, model: string, file: DataFile, duckDb: DuckDb | undefined): Promise<Result> {
  progress(`Scoring ${counted(file.rows, "row")}`);
  const outOf = (name: string): string => join(run.folder, name.replace(" ", "-"));
  const ours = flags.recording ? [PREDICT, UNRECORDED] : [PREDICT];
  const peaks: number[] = [];
  await run.endSession();
  const { measurements: variants } = await run.commands.withCluster(run.executors, (cluster) => {
    const worker = { pids: () => [process.pid, ...cluster] };
    const commands = ours.map((name): Variant<unknown> => ({
      name,
      worker,
      before() {
        touch(file);
        rmSync(outOf(name), { recursive: true, force: true });
      },
      async run() {
        const memory = new PeakMemory(cluster);
        const command = ["predict", file.path, "--model", model, "--out", outOf(name), "--keep", "review_id,stars"];
        if (name === UNRECORDED) command.push("--conf", "minispark.recording.enabled=false");
        await run.commands.run(command, (pid) => memory.follow(pid));
        peaks.push(memory.finish() ?? 0);
      },
    }));
    const sql = `SELECT brand, count(*), avg(stars), avg(length(review_text_eng)) FROM read_csv(${duckString(file.path)}) GROUP BY 1`;
    const peer = duckDb ? [{ name: PEER, worker: duckDb, run: () => duckDb.query(sql) }] : [];
    return run.stopwatch.measure([...commands, ...peer]);
  });
  const answers: Answer[] = [];
  for (const name of ours) answers.push(await checkScored(await run.session(), { name, file, out: outOf(name) }));
  requireSame(variants, answers);

  const [{ seconds, runs }, unrecorded] = variants;
  const duckdbSeconds = variants.find(({ name }) => name === PEER)?.seconds ?? null;
  const ratios = (): number[] => runs.slice(0, unrecorded.runs.length).map((time, i) => time / unrecorded.runs[i]);
  return {
    rows: file.rows,
    bytes: bytesOf(file),
    seconds,
    rowsPerSecond: Math.round(file.rows / seconds.median),
    peakMemoryBytes: Math.max(...peaks) || null,
    duckdbSeconds,
    timesDuckdb: duckdbSeconds && seconds.median / duckdbSeconds.median,
    recordingRatio: flags.recording ? timingOf(ratios()) : undefined,
    variants,
  };
}

function findingOf({ rows, rowsPerSecond, timesDuckdb, recordingRatio: ratio }: Result): string {
  const peer = timesDuckdb ? `, and takes ${formatNumber(timesDuckdb)} times as long as DuckDB's group-by` : "";
  const recording = ratio
    ? ` With recording it takes ${formatNumber(ratio.median)} times as long as without (${formatNumber(ratio.min)} to ${formatNumber(ratio.max)}).`
    : "";
  return `On ${counted(rows, "row")}, predict scores ${formatCount(rowsPerSecond)} a second${peer}.${recording}`;
}

function viewOf(results: Result[], memoryGrowth: number | null): View {
  const rows = results.flatMap(({ rows, bytes, variants, peakMemoryBytes }) =>
    variants.map((each, i) => [
      ...(i === 0 ? [formatCount(rows), formatBytes(bytes)] : ["", ""]),
      each.name,
      ...timeCells(each),
      formatCount(rows / each.seconds.median),
      i === 0 ? formatBytes(peakMemoryBytes) : "",
    ]),
  );
  return {
    tables: [
      { title: "Throughput", columns: ["Rows", "CSV", "Work", ...TIME_COLUMNS, "Rows a second", "Memory"], rows },
    ],
    charts: results.map(({ rows, variants }) => ({
      title: counted(rows, "row"),
      unit: "seconds",
      bars: variants.map((each) => ({ ...timeBar(each), isPeer: each.name === PEER })),
    })),
    findings: [
      ...results.map(findingOf),
      ...(memoryGrowth ? [`Ten times the rows take ${formatNumber(memoryGrowth)} times the memory.`] : []),
    ],
  };
}

await runBenchmark("throughput", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  run.report.method = [
    `analyze trains a model on ${flags.from ? "the --from reviews" : `the first ${formatCount(TRAINING_ROWS)} reviews at most`}. ` +
      "The whole command predict --keep review_id,stars is then timed on a warm cluster, from the start of its process to the committed Parquet.",
    "The file gets a new time stamp before each run, so that the pass that infers its schema is timed too. The output is checked against the input.",
    "Between those runs, DuckDB only reads the same file, and aggregates its stars and text lengths by brand.",
    run.stopwatch.method,
    `${MEMORY_METHOD} Each size has a new cluster.`,
  ];
  progress("Training");
  const analysis = join(run.folder, "analysis");
  await run.commands.run(["analyze", ...(flags.from ?? [(await reviews.csv(TRAINING_ROWS)).path]), "--out", analysis]);
  const duckDb = await openDuckDb(run);
  const results: Result[] = [];
  for (const rows of [reviews.rows / 10, reviews.rows]) {
    results.push(await measure(run, join(analysis, "model"), await reviews.csv(rows), duckDb));
    const [small, large] = results.map(({ peakMemoryBytes }) => peakMemoryBytes);
    const memoryGrowth = small && large ? large / small : null;
    const repeats = results[results.length - 1].variants[0].runs.length;
    await run.publish({ repeats, results, memoryGrowth }, viewOf(results, memoryGrowth));
  }
});
