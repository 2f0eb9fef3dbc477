// Findings: what went slower or worse than it had to, in plain words and with a remedy. Each rule has a floor under
// which the fault costs too little to be worth the reader's time.
import { counted } from "../../engine/formats/text/notes.js";
import { describeBytes } from "../../engine/memory/sizes.js";
import type { InputFiles } from "./events.js";
import { durationOf, figuresOfSucceeded, quantilesOf, rowsTaken } from "./figures.js";
import { type History, LIMITS, trim } from "./history.js";
import type { CacheRecord, ExecutorRecord, Finding, QueryRecord, StageRecord, StreamRecord } from "./records.js";

/** `times` compares the largest partition with the mean of the others. */
const SKEW = { times: 4, rows: 50_000, millis: 100 };
/** `share` is of the time of all tasks of the stage. */
const LONE_TASK = { share: 0.8, rows: 1_000_000, millis: 1000 };
/** `rows` and `millis` are of the median task. */
const TINY_TASKS = { tasks: 100, tasksAnExecutor: 8, rows: 2000, millis: 20 };
const REPEATED_READ = { times: 3, bytes: 1 << 20 };
const BEHIND = { batches: 5, millis: 1000 };

const MORE_MEMORY = "more memory (--executor-memory, or spark.executor.memory)";

const number = (value: number): string => Math.round(value).toLocaleString("en-US");
const seconds = (millis: number): string =>
  millis < 1000 ? `${number(millis)} ms` : `${(millis / 1000).toFixed(1)} s`;

/** A fault that comes again at the same `place` stays one finding. */
function note({ findings }: History, place: string | number, finding: Omit<Finding, "count">): void {
  const key = `${finding.kind} ${place}`;
  const count = (findings.get(key)?.count ?? 0) + 1;
  findings.delete(key);
  findings.set(key, { ...finding, count });
  trim(findings, LIMITS.findings);
}

type Advice = Pick<Finding, "kind" | "title" | "message" | "remedy">;

function imbalance(history: History, stage: StageRecord, subject: string, executors: number): Advice | undefined {
  const [allRows, allMillis] = [rowsTaken(stage.figures), durationOf(stage.figures)];
  if (allRows < SKEW.rows) return undefined;
  const tasks = (history.tasks.get(stage.id) ?? []).flatMap(({ index, status, figures }) =>
    status === "succeeded" && figures ? [{ index, figures, rows: rowsTaken(figures) }] : [],
  );
  if (tasks.length === 0) return undefined;
  const { index, figures, rows } = tasks.reduce((top, task) => (task.rows > top.rows ? task : top));
  const [millis, others] = [durationOf(figures), (allRows - rows) / (stage.tasks.succeeded - 1)];
  const isSkewed = stage.partitions > 1 && figures.shuffleRowsRead > rows / 2 && rows >= SKEW.times * others;
  if (isSkewed && rows >= SKEW.rows && millis >= SKEW.millis) {
    return {
      kind: "skew",
      title: "A skewed partition",
      message: `${subject} gave partition ${index} ${number(rows)} of its ${number(allRows)} rows, which took ${seconds(millis)}. The other partitions had ${number(others)} on average.`,
      remedy:
        "A few keys hold most of the rows; groupBy(key).count() shows which. Filter out a null or placeholder key, add a second column to the key, or broadcast() the smaller side of a join.",
    };
  }
  if (executors === 1 || rows < LONE_TASK.rows || millis < Math.max(LONE_TASK.millis, LONE_TASK.share * allMillis))
    return undefined;
  return {
    kind: "lone-task",
    title: "One task did the work",
    message: `${subject} left ${number(rows)} rows to one task, which took ${seconds(millis)}, on a cluster of ${executors} executors.`,
    remedy:
      figures.rowsRead > rows / 2
        ? "A compressed text file cannot be cut into partitions. Unpack it, split it into several files, or convert it to Parquet once."
        : "Call repartition() before the slow step. A window without partitionBy, coalesce(1) and a single output file each put all rows in one task.",
  };
}

function tinyTasks(history: History, stage: StageRecord, subject: string, executors: number): Advice | undefined {
  if (stage.partitions < Math.max(TINY_TASKS.tasks, TINY_TASKS.tasksAnExecutor * executors)) return undefined;
  const tasks = figuresOfSucceeded(history.tasks.get(stage.id) ?? []);
  const [rows, millis] = [rowsTaken, durationOf].map((of) => quantilesOf(tasks.map(of), [0.5])[0]);
  // A survey gives no rows, however much it reads.
  if (rowsTaken(stage.figures) === 0 || !(rows < TINY_TASKS.rows && millis < TINY_TASKS.millis)) return undefined;
  return {
    kind: "tiny-tasks",
    title: "Too many tiny tasks",
    message: `${subject} ran ${number(stage.partitions)} tasks of about ${counted(Math.round(rows), "row")} each on ${counted(executors, "executor")}. Each task costs a round trip, however little it does.`,
    remedy: `Use about ${2 * executors} partitions: unset spark.sql.shuffle.partitions, pass a smaller number to repartition(), or call coalesce().`,
  };
}

function spill({ figures }: StageRecord, subject: string): Advice | undefined {
  if (figures.spilledBytes === 0) return undefined;
  return {
    kind: "spill",
    title: "Spilling to disk",
    message: `${subject} wrote ${describeBytes(figures.spilledBytes)} to disk and read it back, because its rows did not fit in memory.`,
    remedy: `Give the executors ${MORE_MEMORY}, raise spark.sql.shuffle.partitions, or select fewer columns before the sort, join or aggregate.`,
  };
}

export function examineStage(history: History, stage: StageRecord, time: number): void {
  const { id: stageId, jobId, queryId, figures, partitions } = stage;
  if (figures.spilledBytes === 0 && partitions < TINY_TASKS.tasks && rowsTaken(figures) < SKEW.rows) return;
  const job = history.jobs.get(jobId);
  const subject = `Stage ${stageId}${job ? ` of "${job.name}"` : ""}`;
  const executors = [...history.executors.values()].filter(({ removed }) => !removed).length;
  const found = [
    imbalance(history, stage, subject, executors),
    tinyTasks(history, stage, subject, executors),
    spill(stage, subject),
  ];
  for (const advice of found)
    if (advice) note(history, `${job?.name} ${stage.name}`, { ...advice, time, jobId, stageId, queryId });
}

export function noteRepeatedReads(history: History, query: QueryRecord, read: InputFiles[]): void {
  for (const { name, bytes, modified } of read) {
    if (bytes < REPEATED_READ.bytes) continue;
    const key = `${modified} ${bytes} ${name}`;
    const times = (history.inputs.get(key) ?? 0) + 1;
    history.inputs.delete(key);
    trim(history.inputs.set(key, times), LIMITS.inputs);
    if (times < REPEATED_READ.times) continue;
    note(history, name, {
      kind: "repeated-read",
      title: "The same input read again and again",
      message: `${name} (${describeBytes(bytes)}) was read and parsed by ${number(times)} actions, most recently by "${query.name}".`,
      remedy: "Call cache() on the DataFrame that these actions share, or convert the input to Parquet once.",
      time: query.ended ?? query.started,
      queryId: query.id,
      jobId: query.jobIds.at(-1),
    });
  }
}

export function noteOverflow(history: History, cache: CacheRecord, time: number): void {
  const onDisk = Object.values(cache.blocks).reduce((sum, { diskBytes }) => sum + diskBytes, 0);
  const fate =
    cache.evictions > 0
      ? `${number(cache.evictions)} of its partitions had to be dropped, and are computed again at each use`
      : `${describeBytes(onDisk)} of it went to disk`;
  note(history, cache.name, {
    kind: "cache-overflow",
    title: "A cache does not fit in memory",
    message: `The cache of ${cache.name} does not fit in memory: ${fate}.`,
    remedy: `Select only the columns that you need before cache(), unpersist() what is no longer used, or give the executors ${MORE_MEMORY}.`,
    time,
    cacheId: cache.id,
  });
}

export function noteLostExecutor(history: History, { id, removed, tasks }: ExecutorRecord, lostBlocks: number): void {
  if (!removed) return;
  const [cause, ...advice] = removed.reason.split("; ");
  const lost = [tasks.running > 0 && "its running task", lostBlocks > 0 && counted(lostBlocks, "cached partition")];
  const cost = lost.filter(Boolean).join(" and ");
  const remedy = advice.join("; ").replace(/^./, (first) => first.toUpperCase());
  note(history, cause, {
    kind: "lost-executor",
    title: "An executor was lost",
    message: `Executor ${id} ${cause}, and was replaced.${cost ? ` It took ${cost} with it.` : ""}`,
    remedy: remedy
      ? `${remedy}.`
      : "Lost work runs again, so results are not affected. If it happens again, read the executor's log, and look for what ends processes on this machine.",
    time: removed.time,
    executor: id,
  });
}

/** Says how the stream's last batches show that it cannot keep up, if they do. */
function signOfLag({ points, triggerMillis }: StreamRecord): string | undefined {
  const last = points.slice(-BEHIND.batches);
  if (last.length < BEHIND.batches) return undefined;
  const [first, latest] = [last[0], last[last.length - 1]];
  const rises = (name: "backlog" | "rows" | "batchMillis"): boolean =>
    last.every((point, i) => i === 0 || (point[name] ?? NaN) > (last[i - 1][name] ?? NaN));
  const shrinks = (latest.backlog ?? NaN) < (first.backlog ?? NaN);
  if (triggerMillis && !shrinks && last.every(({ batchMillis }) => batchMillis > triggerMillis))
    return `each of its last ${last.length} batches took longer than the trigger's ${seconds(triggerMillis)}, the latest ${seconds(latest.batchMillis)}`;
  if (rises("backlog") && latest.time - first.time >= BEHIND.millis)
    return `its backlog grew with each of the last ${last.length} batches, from ${number(first.backlog ?? 0)} to ${number(latest.backlog ?? 0)}`;
  if (rises("rows") && rises("batchMillis") && latest.batchMillis >= BEHIND.millis)
    return `each of its last ${last.length} batches was larger and slower than the one before, and the latest took ${seconds(latest.batchMillis)}`;
  return undefined;
}

export function examineStream(history: History, stream: StreamRecord, newLateRows: number, time: number): void {
  const { runId, name } = stream;
  const subject = name ? `The stream "${name}"` : `The stream from ${stream.source}`;
  const sign = signOfLag(stream);
  if (sign) {
    note(history, runId, {
      kind: "stream-behind",
      title: "A stream is falling behind",
      message: `${subject} cannot keep up: ${sign}.`,
      remedy:
        "Add executors, cache() any static table that it joins, or let batches be larger, with a longer trigger and a higher maxFilesPerTrigger or maxOffsetsPerTrigger.",
      time,
      runId,
    });
  }
  if (newLateRows === 0) return;
  note(history, runId, {
    kind: "late-rows",
    title: "Late rows were dropped",
    message: `${subject} has dropped ${counted(stream.lateRows, "row")} that came later than its watermark allows.`,
    remedy: "If they matter, pass a longer delay to withWatermark(). Results then come later, and more state is kept.",
    time,
    runId,
  });
}
