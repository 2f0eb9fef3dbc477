// minispark bench streaming: `minispark stream` beside Spark Structured Streaming, one after the other with the same
// pipeline and rows: latency from arrival to committed output, and the highest sustained rate. Or else memory over time.
import { benchArguments, count, duration, MIN_ROWS } from "./harness/flags.js";
import { progress, type Run, runBenchmark } from "./harness/run.js";
import { formatBytes, formatCount, formatNumber, formatSeconds } from "./report/figures.js";
import type { Chart, View } from "./report/report.js";
import { TOLERANCE } from "./streaming/answers.js";
import { type Engine, minisparkEngine } from "./streaming/engine.js";
import {
  ARRIVALS_PER_SECOND,
  BACKLOG_SECONDS,
  type Latency,
  measureLatency,
  measureMemory,
  measureRate,
  type Rate,
  ROWS_PER_ARRIVAL,
} from "./streaming/measures.js";
import { startSpark } from "./streaming/spark-peer.js";
import type { Setting, SourceKind } from "./streaming/trial.js";
import { prepareWorkload } from "./streaming/workload.js";

const about = "Measures the latency and the highest rate of a stream that scores reviews, beside Spark's.";
const flags = await benchArguments("streaming", about, 2)
  .options({
    seconds: duration("seconds", "The length of each measure: 15 after as long a warm-up, or 600 for --memory"),
    memory: { type: "boolean", default: false, describe: "Show the memory of minispark's processes over time instead" },
    source: { choices: ["folder", "socket"], describe: "Measure latency or memory from this source only" },
    reviews: count("reviews", "Synthetic reviews to train on and to send; 20,000 by default", MIN_ROWS),
  } as const)
  .epilogue("Spark needs Java and pyspark, in python3 or in the interpreter that MINISPARK_PYTHON names.")
  .parse();

interface Result {
  rate: Rate;
  latency: Partial<Record<SourceKind, Latency>>;
}

const { executors, reviews = 20_000, seconds = flags.memory ? 600 : 15 } = flags;
const sources: SourceKind[] = flags.source ? [flags.source] : ["folder", "socket"];

async function measure(engine: Engine, setting: Setting): Promise<Result> {
  progress(`${engine.name}: rate`);
  const result: Result = { rate: await measureRate(engine, setting, seconds), latency: {} };
  for (const source of sources) {
    progress(`${engine.name}: latency from a ${source}`);
    result.latency[source] = await measureLatency(engine, source, setting, seconds);
  }
  return result;
}

function viewOf(ours: Result, theirs: Result | undefined): View {
  const chartOf = (title: string, unit: Chart["unit"], of: (result: Result) => number): Chart => ({
    title,
    unit,
    bars: [
      { label: "minispark", value: of(ours) },
      ...(theirs ? [{ label: "Spark", value: of(theirs), isPeer: true }] : []),
    ],
  });
  const latencies = sources.flatMap((source) =>
    Object.entries({ median: "medianMillis", "99th percentile": "p99Millis" } as const).map(([name, figure]) =>
      chartOf(
        `Latency from a ${source}, ${name}`,
        "seconds",
        ({ latency }) => (latency[source] as Latency)[figure] / 1000,
      ),
    ),
  );
  const charts = [
    ...latencies,
    chartOf("Highest sustained rate, in rows a second", "rows a second", ({ rate }) => rate.rowsPerSecond),
  ];
  const rows = charts.map(({ title, unit, bars: [own, peer] }) => {
    const format = unit === "seconds" ? formatSeconds : formatCount;
    if (!peer) return [title, format(own.value), "absent", ""];
    const lead = unit === "seconds" ? peer.value / own.value : own.value / peer.value;
    return [title, format(own.value), format(peer.value), formatNumber(lead)];
  });
  return {
    tables: [{ title: "Streaming", columns: ["Measure", "minispark", "Spark", "Times as fast"], rows }],
    charts,
    findings: [
      `${theirs ? "Both" : "minispark"} wrote every row once, with the answer of a batch job to within ${TOLERANCE}.`,
    ],
  };
}

async function compare(run: Run, setting: Setting): Promise<void> {
  run.report.method = [
    `JSON reviews are scored to committed CSV files. Each measure lasts ${seconds} s, after as long a warm-up.`,
    `For latency, a file of ${ROWS_PER_ARRIVAL.folder} reviews or one line arrives ${ARRIVALS_PER_SECOND} times a second.`,
    `The rate is measured from a folder, with ${BACKLOG_SECONDS} s of work waiting.`,
  ];
  const engine = minisparkEngine(run.commands, setting.workload);
  const ours = await run.commands.withCluster(executors, () => measure(engine, setting));
  const publish = (theirs?: Result): Promise<void> =>
    run.publish(
      { seconds, minispark: ours, spark: theirs ?? null, sparkAbsence: run.report.absent.Spark ?? null },
      viewOf(ours, theirs),
    );
  await publish();
  const spark = await startSpark(run, setting.workload);
  await publish(spark && (await measure(spark, setting).finally(() => spark.close())));
}

async function showMemory(run: Run, setting: Setting): Promise<void> {
  const [engine, [source]] = [minisparkEngine(run.commands, setting.workload), sources];
  run.report.method = [
    `${ROWS_PER_ARRIVAL.folder} reviews arrive from a ${source} ${ARRIVALS_PER_SECOND} times a second, for ${seconds} s.`,
    "Memory is the resident size of the stream, the driver and the executors, as the mean of a reading each second.",
  ];
  progress(`minispark: memory over ${seconds} s`);
  const samples = await run.commands.withCluster(executors, (pids) =>
    measureMemory(engine, source, setting, pids, seconds),
  );
  // The heaps find their size in the first fifth.
  const [settled, last] = [samples[2].bytes, samples[samples.length - 1].bytes];
  const growth = settled && last && last / settled;
  const rows = samples.map(({ seconds, rows, bytes }) => [
    formatSeconds(seconds),
    formatCount(rows),
    formatBytes(bytes),
  ]);
  const bars = samples.map(({ seconds, bytes }) => ({ label: formatSeconds(seconds), value: bytes ?? 0 }));
  await run.publish(
    { seconds, source, samples, growth },
    {
      tables: [{ title: "Memory over time", columns: ["After", "Rows", "Memory"], rows }],
      charts: growth ? [{ title: "Memory over time", unit: "bytes", bars }] : [],
      findings: growth
        ? [`The last tenth of the run takes ${formatNumber(growth)} times the memory of the third.`]
        : [],
    },
  );
}

await runBenchmark("streaming", flags, async (run) => {
  progress("Training");
  const workload = await prepareWorkload(run.commands, run.folder, reviews);
  await (flags.memory ? showMemory : compare)(run, { workload, folder: run.folder, interrupted: run.interrupted });
});
