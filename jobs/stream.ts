// minispark stream: scores reviews as they arrive in a folder, on a socket or in a Kafka topic.
import { type DataFrame, SparkSession, type StreamingQuery } from "minispark";
import { addressOf, KAFKA_FLAGS, kafkaConfig } from "./live/address.js";
import { recall, remember, type Shaping } from "./live/first-run.js";
import { folderInput } from "./live/folder-input.js";
import type { Layout, LiveInput } from "./live/input.js";
import { messageInput } from "./live/message-input.js";
import { clearOutput, placesOf, requireOutput } from "./live/places.js";
import { printer } from "./live/printing.js";
import { pollFor, runUntil, stopSignal } from "./live/stopping.js";
import { observed, Tally, watchedColumns } from "./live/watching.js";
import { scoreChosen, SCORING_FLAGS, WRITER_OPTIONS } from "./reviews/prediction-columns.js";
import { loadModel, scorerOf } from "./reviews/scorer.js";
import { jobArguments, READER_FLAGS, readerOptions, text, usageError } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments(
  "stream",
  "SOURCE --model DIR [--out DIR]\n\nSOURCE is a folder, socket://host:port or kafka://broker/topic.",
)
  .options({
    ...SCORING_FLAGS,
    out: text("The folder for the scored rows, which a rerun adds to; without it they are printed"),
    checkpoint: text("The folder that records how far the stream has come; _checkpoint within --out by default"),
    format: {
      choices: ["parquet", "csv", "json", "table"],
      describe: "By default parquet with --out; otherwise table on a terminal, and json in a pipe",
    },
    "available-now": { type: "boolean", default: false, describe: "Handle what is there, and exit" },
    overwrite: {
      type: "boolean",
      default: false,
      describe: "Start over, in place of earlier output and its checkpoint",
    },
    schema: text('The columns of files or of JSON messages, such as "id LONG, text STRING"; found by default'),
    ...KAFKA_FLAGS,
    ...READER_FLAGS,
  } as const)
  .demandCommand(1, 1, "Name a source", "Name only one source")
  .parse();

const { out, availableNow } = flags;
const address = addressOf(String(flags._[0]));
if (flags.format === (out === undefined ? "parquet" : "table"))
  usageError(
    out === undefined ? "Parquet cannot be printed; add --out DIR." : "A table is only printed; leave out --out.",
  );
if (flags.kafkaConfig !== undefined && address.kind !== "kafka")
  usageError("--kafka-config needs a source like kafka://broker/topic.");

const places = placesOf(address, flags);
const { checkpoint } = places;
const shaping: Shaping = {
  // What is printed may take another form in each run.
  format: out && flags.format,
  keep: flags.keep?.join(),
  "text-col": flags.textCol,
  "title-col": flags.titleCol,
  schema: flags.schema,
};
const earlier = checkpoint && !flags.overwrite ? recall(checkpoint, shaping) : undefined;
const fileFormat = (earlier?.flags.format ?? flags.format ?? "parquet") as keyof typeof WRITER_OPTIONS;
const format = out ? fileFormat : (flags.format ?? (process.stdout.isTTY ? "table" : "json"));
const stop = stopSignal();

async function firstLayout(input: LiveInput): Promise<Layout | undefined> {
  const layout = await input.decide(!availableNow);
  if (layout || availableNow) return layout;
  progress(`Waiting for ${input.awaited}; Ctrl-C stops`);
  return pollFor(() => input.decide(true), input.pollMillis, stop);
}

function start(scored: DataFrame): Promise<StreamingQuery> {
  const writer = scored.writeStream.queryName("sentiment").option("checkpointLocation", checkpoint);
  if (availableNow) writer.trigger({ availableNow });
  return out
    ? writer.format(format).options(WRITER_OPTIONS[fileFormat]).start(out)
    : writer.foreachBatch(printer(format)).start();
}

async function run(spark: SparkSession): Promise<void> {
  if (spark.isRemote)
    usageError(
      "stream watches its source and keeps its checkpoint on this machine, so it does not run on Spark; remove --master, or apply the model to spark.readStream in a job of your own.",
    );
  const scorer = scorerOf(await loadModel(flags.model));
  const request = {
    spark,
    scorer,
    choices: flags,
    options: { ...kafkaConfig(flags.kafkaConfig), ...readerOptions(flags) },
  };
  const input = address.kind === "folder" ? folderInput(address.path, request) : messageInput(address, request);
  if (earlier) await requireOutput(places);
  // A refusal comes before any wait for input, and a removal only once the source has been checked.
  if (!earlier && !flags.overwrite) await clearOutput(spark, places, flags.overwrite);
  const layout = earlier?.layout ?? (await firstLayout(input));
  if (flags.overwrite && !stop.aborted) await clearOutput(spark, places, flags.overwrite);
  if (!layout) return progress("There was nothing to score");

  const isBrief = format === "table" && (earlier?.flags.keep ?? flags.keep) === undefined;
  const shown = isBrief
    ? { ...layout, kept: [{ name: layout.text, type: { kind: "string" as const }, nullable: true }] }
    : layout;
  const scored = observed(scoreChosen(input.rows(layout), scorer, shown, format, watchedColumns(layout)), scorer);
  const tally = new Tally(out !== undefined && !availableNow);
  spark.streams.addListener({ onQueryProgress: ({ progress }) => tally.add(progress) });
  const forget =
    checkpoint && !earlier && remember(checkpoint, { flags: { ...shaping, format: out && fileFormat }, layout });
  const query = await start(scored).catch((error: unknown) => {
    if (forget) forget();
    throw error;
  });

  if (!availableNow) {
    const page = await spark.sparkContext.uiWebUrl();
    progress(
      `${earlier ? "Going on with" : "Scoring"} ${flags._[0]}; Ctrl-C stops${page ? `. Watch it at ${page}` : ""}`,
    );
  }
  await runUntil(stop, query, address.kind === "socket");
  progress(`Scored ${tally.describe()}`);
}

const spark = await SparkSession.builder().appName("stream").getOrCreate();
try {
  await run(spark);
  if (out) console.log(`Wrote ${out}`);
} finally {
  await spark.stop();
}
