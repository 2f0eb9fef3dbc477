// What surrounds the steps of every reference job: its flags, its input (synthetic when none is given),
// and an output folder that appears whole, with summary.json, or not at all.
import { type DataFrame, SparkSession, storage } from "minispark";
import { syntheticCorpus } from "../generator/corpus.js";
import { type LayoutName, LAYOUTS } from "../generator/layouts.js";
import { Random } from "../generator/random.js";
import { ReviewSource } from "../generator/review-source.js";
import { writeTables } from "../generator/table-text.js";
import { REPORT, reportOf } from "../report/report.js";
import type { Scored } from "../report/reviews.js";
import { type Outputs, placeOf, type RowOutput, ROWS_OUT_FLAG, writeResults } from "../exports/row-output.js";
import { number, OVERWRITE, READER_FLAGS, readerOptions, text, usageError } from "../terminal/arguments.js";
import { formatCount, printable, progress, warn } from "../terminal/output.js";
import { aboutOf, type Findings } from "./dashboard.js";

export const SEED = 42;
export const SYNTHETIC_INPUT = "synthetic-input";
const SYNTHETIC_ROWS = 10_000;

export const rowCount = (flag: string, describe: string): ReturnType<typeof number> =>
  number(flag, describe, (value) => Number.isSafeInteger(value) && value > 0, "a whole number above 0");

export const JOB_FLAGS: typeof OVERWRITE &
  typeof ROWS_OUT_FLAG &
  typeof READER_FLAGS & { out: ReturnType<typeof text>; rows: ReturnType<typeof number> } = {
  out: text("The folder for the results; by default a new one named after the job"),
  ...OVERWRITE,
  ...ROWS_OUT_FLAG,
  rows: rowCount("rows", `Read only the first N reviews; without input, make N (${formatCount(SYNTHETIC_ROWS)})`),
  ...READER_FLAGS,
};

type ReaderFlags = Parameters<typeof readerOptions>[0];
type Flags = ReaderFlags & {
  _: (string | number)[];
  out?: string;
  rowsOut?: string;
  overwrite: boolean;
  rows?: number;
};

export class Job {
  /** Run once the output is in its place, with the path of that. */
  readonly afterwards: ((out: string) => Promise<unknown>)[] = [];
  /** The steps that differ or are left out on Spark. */
  readonly notices: string[] = [];

  constructor(
    readonly spark: SparkSession,
    private readonly name: string,
    private readonly folder: string,
    private readonly flags: Flags,
    /** Takes the outputs that have a row for each review. */
    readonly rows: RowOutput,
  ) {}

  get onSpark(): boolean {
    return this.spark.isRemote;
  }

  /** Says, in the terminal, the summary and the dashboard, what is done otherwise on Spark. */
  notice(message: string): void {
    warn(message);
    this.notices.push(message);
  }

  get isSynthetic(): boolean {
    return this.flags._.length === 0;
  }

  get inputs(): string[] {
    return this.isSynthetic ? [this.path(SYNTHETIC_INPUT)] : this.flags._.map(String);
  }

  get readerOptions(): ReturnType<typeof readerOptions> {
    return readerOptions(this.flags);
  }

  /** Applies --rows to the reviews. */
  firstRows(reviews: DataFrame): DataFrame {
    const { rows } = this.flags;
    return rows === undefined || this.isSynthetic ? reviews : reviews.limit(rows);
  }

  /** Where a part of the output is written while the job runs. */
  path(name: string): string {
    return storage.join(this.folder, name);
  }

  /** One CSV file, safe to open in a spreadsheet. */
  saveCsv(name: string, frame: DataFrame): Promise<void> {
    return frame.write.csv(this.path(name), { header: true, singleFile: true, escapeFormulas: true });
  }

  /** `count` rows as a folder of CSV files, safe to open in a spreadsheet. */
  saveCsvFolder(name: string, frame: DataFrame, count: number): Promise<void> {
    return this.rows.write(name, frame, { format: "csv", options: { header: true, escapeFormulas: true } }, count);
  }

  /** The figures behind one chart. */
  async saveChart(name: string, figures: DataFrame | object[]): Promise<void> {
    await this.saveCsv(`charts/${name}.csv`, Array.isArray(figures) ? this.spark.createDataFrame(figures) : figures);
  }

  /** The dashboard. It reads the reviews twice, so cache them if they are costly to score. */
  async saveReport(reviews: Scored, findings: Findings): Promise<void> {
    const run = { job: this.name, inputs: this.flags._.map(String), isSynthetic: this.isSynthetic };
    const about = aboutOf(run, reviews, { ...findings, notes: [...(findings.notes ?? []), ...this.notices] });
    await storage.write(this.path(REPORT), await reportOf({ ...reviews, onSpark: this.onSpark }, about));
  }
}

/** Without --out, earlier results are kept by numbering the folders. */
async function defaultOut(name: string, overwrite: boolean): Promise<string> {
  let out = `${name}-out`;
  for (let i = 2; !overwrite && (await storage.stat(out)); i++) out = `${name}-out-${i}`;
  return out;
}

async function writeSyntheticInput(name: LayoutName, rows: number, folder: string): Promise<void> {
  progress(`No input given: generating ${formatCount(rows)} synthetic rows`);
  const { formats, tables } = LAYOUTS[name];
  const random = new Random(SEED);
  await writeTables(tables(rows, new ReviewSource(syntheticCorpus(random), random), formats[0]), formats[0], folder);
}

function liesIn(path: string, folder: string): boolean {
  const [inner, outer] = [path, folder].map(
    (each) => `${placeOf(each).replaceAll("\\", "/").replace(/^s3a:/, "s3:")}/`,
  );
  return inner.startsWith(outer);
}

/** What `steps` returns goes into summary.json. */
export async function runJob(
  name: LayoutName,
  flags: Flags,
  outputs: Outputs,
  steps: (job: Job) => Promise<object>,
): Promise<void> {
  const { overwrite, rows } = flags;
  const out = flags.out ?? (await defaultOut(name, overwrite));
  const paths = flags._.map(String);
  const endangered = paths.find((path) => liesIn(path, out));
  if (endangered)
    usageError(`The input ${endangered} lies in ${out}, which the results replace; choose another --out.`);
  const { rowsOut } = flags;
  if (rowsOut !== undefined) {
    if (paths.length === 0)
      usageError(
        "Synthetic input is written to --out, where the cluster must read it; name an input, or remove --rows-out.",
      );
    if (paths.some((path) => outputs.rows.some((own) => liesIn(path, `${placeOf(rowsOut)}/${own}`))))
      usageError(`An input lies in what the results replace in ${rowsOut}; choose another --rows-out.`);
  }

  const spark = await SparkSession.builder().appName(name).getOrCreate();
  try {
    const others = ["summary.json", REPORT, SYNTHETIC_INPUT, ...outputs.others];
    const all = { rows: outputs.rows, others, isShared: paths.length === 0 };
    const { afterwards, rows: written } = await writeResults(spark, { ...flags, out }, all, async (folder, output) => {
      const job = new Job(spark, name, folder, flags, output);
      if (job.isSynthetic) await writeSyntheticInput(name, rows ?? SYNTHETIC_ROWS, job.path(SYNTHETIC_INPUT));
      const limit = job.isSynthetic ? undefined : rows;
      const source = job.isSynthetic ? "synthetic: the scores say nothing about real reviews" : paths.join(", ");
      console.log(`Input: ${printable(source)}${limit ? `, the first ${formatCount(limit)} rows` : ""}`);
      const summary = { version: 1, job: name, input: { synthetic: job.isSynthetic, paths, limit } };
      const found = await steps(job);
      const there = job.onSpark ? { notices: job.notices, rowsOut: job.rows.apart } : undefined;
      await storage.write(
        job.path("summary.json"),
        `${JSON.stringify({ ...summary, spark: there, ...found }, null, 2)}\n`,
      );
      return job;
    });
    for (const step of afterwards) await step(out);
    console.log(`\nWrote ${printable(out)}`);
    if (written.apart) for (const own of outputs.rows) console.log(`Wrote ${printable(written.path(own))}`);
  } finally {
    await spark.stop();
  }
}
