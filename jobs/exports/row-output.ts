// Where the outputs go that have a row for each review. This process writes a job's summary, model and report, and the
// cluster writes those rows. Spark's machines need not see the same files, so that is checked and never assumed.
import { type DataFrame, MinisparkError, SparkError, type SparkSession, storage } from "minispark";
import { jobError } from "../reviews/profile.js";
import { text, usageError } from "../terminal/arguments.js";
import { formatCount } from "../terminal/output.js";

export const ROWS_OUT_FLAG = {
  "rows-out": text("With --master sc://, the cluster's folder for the rows that it writes, if it cannot reach --out"),
};

export interface RowFormat {
  format: string;
  options?: Record<string, boolean>;
  partitionBy?: string[];
}

const isUrl = (path: string): boolean => /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(path);

/** As storage.resolve, but also for the stores that only Spark has, such as gs://. */
export const placeOf = (path: string): string => (isUrl(path) ? path.replace(/\/+$/, "") : storage.resolve(path));

/**
 * Writes `rows`, of which there are `expected`. Executors that each have a disk of their own keep their parts there,
 * and Spark still reports success, so there a path that is no URL is read back.
 */
export async function writeWhole(
  spark: SparkSession,
  rows: DataFrame,
  path: string,
  { format, options = {}, partitionBy = [], overwrite }: RowFormat & { overwrite: boolean },
  expected: () => number | Promise<number>,
): Promise<void> {
  const mode = overwrite ? "overwrite" : "error";
  await rows.write.format(format).options(options).partitionBy(partitionBy).mode(mode).save(path);
  if (!spark.isRemote || isUrl(path)) return;
  const reader = spark.read.format(format).schema(await rows.schema());
  const found = await (format === "csv" ? reader.options({ header: true, sep: "," }) : reader).load(path).count();
  const wanted = await expected();
  if (found !== wanted)
    jobError(
      `Spark wrote ${formatCount(wanted)} rows to ${path} and finds ${formatCount(found)} there, so its machines do not share that folder; name a URL that they all reach, such as s3a://bucket/folder.`,
    );
}

export class RowOutput {
  constructor(
    private readonly spark: SparkSession,
    private readonly folder: string,
    private readonly overwrite: boolean,
    /** The folder of --rows-out; undefined when the rows are in --out with all else. */
    readonly apart?: string,
  ) {}

  path(name: string): string {
    return `${this.folder}/${name}`;
  }

  write(name: string, rows: DataFrame, format: RowFormat, expected: number): Promise<void> {
    return writeWhole(this.spark, rows, this.path(name), { ...format, overwrite: this.overwrite }, () => expected);
  }
}

async function existsOnSpark(spark: SparkSession, path: string): Promise<boolean> {
  try {
    await spark.read.format("binaryFile").load(path).schema();
    return true;
  } catch (error) {
    if (error instanceof SparkError && error.errorClass === "PATH_NOT_FOUND") return false;
    throw error;
  }
}

async function outputApart(
  spark: SparkSession,
  { out, rowsOut, overwrite }: Required<Flags>,
  names: string[],
): Promise<RowOutput> {
  if (!spark.isRemote) usageError("--rows-out goes with --master sc://; here every output goes to --out.");
  const folder = placeOf(rowsOut);
  if (`${folder}/`.startsWith(`${placeOf(out)}/`))
    usageError("--rows-out lies in --out, which the results replace; choose another, or leave it out.");
  const output = new RowOutput(spark, folder, overwrite, folder);
  for (const path of names.map((name) => output.path(name))) {
    if ((await existsOnSpark(spark, path)) && !overwrite)
      jobError(`${path} exists on the cluster; choose another --rows-out, or replace it with --overwrite.`);
  }
  return output;
}

interface Flags {
  out: string;
  rowsOut?: string;
  overwrite: boolean;
}

/** All that a job may write. The cluster writes `rows`, and this process writes the `others`. */
export interface Outputs {
  rows: string[];
  others: string[];
  /** Whether the cluster reads one of the `others`. */
  isShared?: boolean;
}

/** Has `fill` write the folder that becomes --out. It fails before that if some output could not be written. */
export async function writeResults<T>(
  spark: SparkSession,
  { out, rowsOut, overwrite }: Flags,
  { rows, others, isShared }: Outputs,
  fill: (folder: string, rows: RowOutput) => Promise<T>,
): Promise<T> {
  const apart = rowsOut === undefined ? undefined : await outputApart(spark, { out, rowsOut, overwrite }, rows);
  const clientOnly = !isShared && (apart !== undefined || rows.length === 0);
  try {
    return await spark.writeFolder(out, { overwrite, entries: [...others, ...rows], clientOnly }, (folder) =>
      fill(folder, apart ?? new RowOutput(spark, folder, false)),
    );
  } catch (error) {
    if (error instanceof MinisparkError && error.message.startsWith("Spark does not see") && !isShared)
      error.message += " Or add --rows-out, with a folder or URL of the cluster's for the rows.";
    throw error;
  }
}
