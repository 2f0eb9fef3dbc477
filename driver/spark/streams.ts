// A streaming query that runs on Spark, and is followed from here by asking.
import { setTimeout as sleep } from "node:timers/promises";
import { bug } from "../../engine/errors.js";
import { FILE_FORMATS } from "../../engine/sql/relations.js";
import type { Message, StreamId, StreamResult } from "../../proto/spark/messages.js";
import type { StreamingQueryProgress, StreamingQueryStatus } from "../streaming/progress.js";
import type { RunningStream, StreamRequest } from "../streaming/stream.js";
import { sparkError } from "./failures.js";
import { forFiles } from "./files/write.js";
import { refuse } from "./refuse.js";
import type { SparkServer } from "./server.js";

const POLL_MILLIS = 250;

/** As Spark Connect sends it: without totals, and with offsets as JSON text. */
type Report = Omit<StreamingQueryProgress, "observedMetrics"> & {
  observedMetrics?: Record<string, { values: unknown[]; schema: { fields: { name: string }[] } }>;
};

function offsetOf(text: unknown): unknown {
  try {
    return JSON.parse(String(text));
  } catch {
    return text ?? null;
  }
}

function progressOf(report: Report): StreamingQueryProgress {
  const { sources, observedMetrics = {}, name = null } = report;
  const total = (figure: "numInputRows" | `${"input" | "processed"}RowsPerSecond`): number =>
    sources.reduce((sum, source) => sum + (Number(source[figure]) || 0), 0);
  const observed = Object.entries(observedMetrics).map(([name, { values, schema }]) => [
    name,
    Object.fromEntries(schema.fields.map((field, i) => [field.name, values[i]])),
  ]);
  return {
    ...report,
    name,
    numInputRows: total("numInputRows"),
    inputRowsPerSecond: total("inputRowsPerSecond"),
    processedRowsPerSecond: total("processedRowsPerSecond"),
    sources: sources.map((source) => ({
      ...source,
      startOffset: offsetOf(source.startOffset),
      endOffset: offsetOf(source.endOffset),
    })),
    observedMetrics: Object.fromEntries(observed),
    // Spark measures neither.
    latencyMs: NaN,
    numMalformedRows: NaN,
  };
}

export function checkSink({ sink: { format } }: StreamRequest): void {
  if (format === "foreachbatch")
    refuse("foreachBatch", "which runs no JavaScript", "Write to files, Kafka or the memory sink");
  if (format === "console")
    refuse("The console sink", "where it would print on the server", "Use the memory sink and query its table");
}

class SparkStream implements RunningStream {
  readonly id: string;
  readonly runId: string;
  status: StreamingQueryStatus = { message: "Initializing sources", isDataAvailable: false, isTriggerActive: false };
  readonly listeners = new Set<(progress: StreamingQueryProgress) => void>();
  readonly ended: Promise<Error | undefined>;
  private lastBatch = -1;
  private isStopping = false;

  constructor(
    private readonly query: StreamId,
    private readonly server: SparkServer,
  ) {
    [this.id, this.runId] = [query.id, query.runId];
    this.ended = this.follow().catch((error: unknown) => error as Error);
  }

  async caughtUp(): Promise<void> {
    try {
      await this.ask({ processAllAvailable: true });
      await this.readProgress();
      if (!(await this.readStatus())) await this.ended;
    } catch {
      // The query has failed or its server is gone, and `ended` says which.
      await this.ended;
    }
  }

  stop(): void {
    this.isStopping = true;
  }

  private async follow(): Promise<Error | undefined> {
    for (let isActive = true; isActive;) {
      await sleep(POLL_MILLIS);
      if (this.isStopping) await this.ask({ stop: true });
      isActive = await this.readStatus();
      await this.readProgress();
    }
    const { message, errorClass } = (await this.ask({ exception: true })).exception ?? {};
    if (message === undefined) return undefined;
    return sparkError([
      {
        classes: ["StreamingQueryException"],
        message: message.replace(/^[\w.]+Exception: /, "").split("\n===")[0],
        condition: { errorClass },
      },
    ]);
  }

  /** Says whether the query is active. */
  private async readStatus(): Promise<boolean> {
    const { status = {} } = await this.ask({ status: true });
    const { message = "", isDataAvailable = false, isTriggerActive = false, isActive = false } = status;
    this.status = { message, isDataAvailable, isTriggerActive };
    return isActive;
  }

  private async readProgress(): Promise<void> {
    const reportsOf = async (question: Message): Promise<Report[]> =>
      ((await this.ask(question)).progress?.reports ?? []).map((text) => JSON.parse(text) as Report);
    const last = await reportsOf({ lastProgress: true });
    const hasGap = last.some(({ batchId }) => batchId > this.lastBatch + 1);
    for (const report of hasGap ? await reportsOf({ recentProgress: true }) : last) {
      // Spark also reports now and then that no batch has run.
      if (report.batchId <= this.lastBatch || report.durationMs.addBatch === undefined) continue;
      this.lastBatch = report.batchId;
      for (const listener of this.listeners) listener(progressOf(report));
    }
  }

  private async ask(question: Message): Promise<StreamResult> {
    const responses = await this.server.connection.run({ stream: { query: this.query, ...question } }, false);
    return responses.find(({ stream }) => stream)?.stream ?? {};
  }
}

export async function startStream(rows: Message, request: StreamRequest, server: SparkServer): Promise<RunningStream> {
  const { name, checkpoint, trigger, sink } = request;
  const { input, options } = FILE_FORMATS.includes(sink.format)
    ? await forFiles(rows, sink, server)
    : { input: rows, ...sink };
  const start = {
    input,
    format: sink.format,
    options: checkpoint === undefined ? options : { ...options, checkpointLocation: checkpoint },
    partitionBy: sink.partitionBy,
    outputMode: sink.outputMode,
    name: name ?? undefined,
    path: sink.path,
    ...(trigger.kind === "availableNow"
      ? { availableNow: true }
      : { interval: `${Math.round(trigger.millis)} milliseconds` }),
  };
  const responses = await server.run({ startStream: start }, "start");
  const { query } =
    responses.find(({ streamStarted }) => streamStarted)?.streamStarted ?? bug("Spark started no query");
  return new SparkStream(query, server);
}
