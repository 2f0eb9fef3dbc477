// Step 1 of tweets with --table: adds the files that are new since the last run to a lasting Parquet folder.
// It is a stream that stops once it has caught up, so a retry or a missed hour neither repeats nor loses a row.
import { col, count, type DataFrame, type SparkSession, storage } from "minispark";
import { jobError } from "../reviews/profile.js";
import { usageError } from "../terminal/arguments.js";
import { formatCount, printable } from "../terminal/output.js";
import { DROP_REASON, type RowCounts } from "./cleaning.js";
import { asDeclared, CORRUPT_RECORD, type Schema, textColumns } from "./reading.js";

export interface TweetTable {
  inbox: string;
  path: string;
  checkpoint: string;
}

interface Flags {
  _: (string | number)[];
  table?: string;
  checkpoint?: string;
  ingestOnly?: boolean;
  rows?: number;
  out?: string;
}

/** Undefined without --table. */
export function tableFrom({ _: inputs, table, checkpoint, ingestOnly, rows, out }: Flags): TweetTable | undefined {
  if (table === undefined) {
    if (checkpoint !== undefined || ingestOnly) usageError("--checkpoint and --ingest-only go with --table; add that.");
    return undefined;
  }
  if (inputs.length !== 1) usageError("With --table, name one input: the folder in which the JSON files arrive.");
  if (rows !== undefined) usageError("--table takes in whole files; remove --rows.");
  if (ingestOnly && out !== undefined) usageError("--ingest-only writes nothing to --out; remove one of them.");
  const folder = storage.resolve(checkpoint ?? storage.join(storage.resolve(table), "_checkpoint"));
  if (folder.includes("://"))
    usageError("A checkpoint must be on this machine; name a folder for it with --checkpoint.");
  return { inbox: String(inputs[0]), path: storage.resolve(table), checkpoint: folder };
}

export const holdsTweets = async ({ path }: TweetTable): Promise<boolean> =>
  (await storage.list(path)).some(({ name }) => !/^[._]/.test(name));

/** Either of the two without the other would repeat rows, or lack some, and nothing would show it. */
async function requireBothOrNeither(table: TweetTable): Promise<void> {
  const { path, checkpoint } = table;
  const hasBegun = (await storage.list(checkpoint)).some(({ name }) => name.startsWith("metadata"));
  if (!hasBegun && (await holdsTweets(table)))
    jobError(`${path} holds files, and ${checkpoint} has no record of them; name its checkpoint, or a new --table.`);
  if (hasBegun && !(await storage.stat(path)))
    jobError(
      `${path} is gone, with the rows that ${checkpoint} counts as stored; restore it, or remove the checkpoint too.`,
    );
}

/** `dated` adds the column of the day. */
export async function ingestNewFiles(
  spark: SparkSession,
  table: TweetTable,
  { schema, options, partitionBy }: { schema: Schema; options: object; partitionBy: string },
  dated: (tweets: DataFrame) => DataFrame,
): Promise<RowCounts> {
  if (spark.isRemote)
    usageError(
      "--table keeps its checkpoint on this machine, so it does not run on Spark; remove --table, or --master.",
    );
  await requireBothOrNeither(table);
  const arriving = spark.readStream
    .options({ ...options, mode: "PERMISSIVE", columnNameOfCorruptRecord: CORRUPT_RECORD })
    .schema(textColumns(Object.keys(schema)))
    .json(table.inbox);
  const tweets = (await asDeclared(arriving, schema))
    .observe("rows", count("*").as("read"), count(DROP_REASON).as("malformed"))
    .filter(col(DROP_REASON).isNull())
    .drop(DROP_REASON);
  await tweets.printSchema();
  const query = await dated(tweets)
    .writeStream.queryName("tweets")
    .partitionBy(partitionBy)
    .option("checkpointLocation", table.checkpoint)
    .trigger({ availableNow: true })
    .start(table.path);
  await query.awaitTermination();

  const total = (name: string): number =>
    query.recentProgress.reduce((sum, { observedMetrics }) => sum + Number(observedMetrics.rows?.[name] ?? 0), 0);
  const [read, malformed] = [total("read"), total("malformed")];
  console.log(
    `New rows: ${formatCount(read)} read, ${formatCount(read - malformed)} added to ${printable(table.path)}, ${formatCount(malformed)} dropped as malformed`,
  );
  if (await holdsTweets(table)) await spark.read.parquet(table.path).show(5, 60);
  return { read, used: read - malformed, dropped: malformed > 0 ? { "malformed row": malformed } : {} };
}
