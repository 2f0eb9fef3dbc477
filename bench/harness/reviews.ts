// The reviews that a benchmark works on: generated or the user's own, in one layout, at any size and in each format.
// Every file appears whole or not at all, so one that --data holds can be reused.
import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { type DataFrame, MinisparkError, type SparkSession, storage } from "minispark";
import { formatCount, formatPercent } from "../report/figures.js";
import { withoutCredentials } from "../report/report.js";
import { answerOf } from "./answers.js";
import { manifest } from "./commands.js";
import { type DataFlags, MIN_ROWS, readingArguments } from "./flags.js";
import { sum } from "./processes.js";
import { makeFolder, progress, type Run } from "./run.js";

export const COLUMNS = {
  brand: "STRING",
  review_type: "STRING",
  review_id: "BIGINT",
  review_ts: "TIMESTAMP",
  stars: "INT",
  review_text_eng: "STRING",
  review_title_eng: "STRING",
};
export const SCHEMA = Object.entries(COLUMNS)
  .map((column) => column.join(" "))
  .join(", ");

const [QUOTE, LINE_FEED] = [34, 10];

export type Format = "csv" | "json" | "parquet";

export interface DataFile {
  format: Format;
  /** A file, or a folder of part files. */
  path: string;
  rows: number;
  /** Whether some value has a line break. */
  multiLine: boolean;
}

export function read(spark: SparkSession, { format, path }: DataFile): DataFrame {
  if (format === "parquet") return spark.read.parquet(path);
  const reader = spark.read.schema(SCHEMA);
  return format === "json" ? reader.json(path) : reader.csv(path, { header: true });
}

export function pathsOf({ path }: DataFile): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => (name.startsWith("part-") ? join(path, name) : []));
}

export const bytesOf = (file: DataFile): number => sum(pathsOf(file).map((path) => statSync(path).size));

/** With a new time stamp, no engine can reuse what it has learnt of the file. */
export function touch(file: DataFile): void {
  for (const path of pathsOf(file)) utimesSync(path, new Date(), new Date());
}

/** The header and the first `rows` records of a CSV file. */
async function* headOf(path: string, rows: number): AsyncGenerator<Buffer> {
  let [wanted, isQuoted] = [rows + 1, false];
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>) {
    for (let at = 0; at < chunk.length; at++) {
      if (chunk[at] === QUOTE) isQuoted = !isQuoted;
      else if (chunk[at] === LINE_FEED && !isQuoted && --wanted === 0) return yield chunk.subarray(0, at + 1);
    }
    yield chunk;
  }
}

/** What tells the files at a path from other files, and from a later state of themselves. */
async function stampOf(path: string): Promise<unknown[]> {
  const found = await storage.stat(path);
  if (found?.isFolder) return Promise.all((await storage.list(path)).map((entry) => stampOf(entry.path)));
  if (found) return [found];
  const matches = await (await import("tinyglobby")).glob(path, { absolute: true });
  // What cannot be looked at is never taken for the same.
  return matches.length > 0 ? Promise.all(matches.sort().map(storage.stat)) : [Date.now()];
}

async function folderFor(run: Run, flags: DataFlags, kind: string): Promise<string> {
  if (flags.data === undefined) return join(run.folder, "data");
  makeFolder("data", flags.data);
  const stamps = await Promise.all((flags.input ?? flags.from ?? []).map(stampOf));
  const key = JSON.stringify([manifest.version, stamps, readingArguments(flags)]);
  return resolve(flags.data, `${kind}-${createHash("sha256").update(key).digest("hex").slice(0, 10)}`);
}

/** Writes the CSV file unless it is there. Gives what `generate` had to say of the user's columns and rows. */
async function generate(run: Run, flags: DataFlags, rows: number, path: string): Promise<string[]> {
  const notes = path.replace(/csv$/, "txt");
  if (existsSync(path) && existsSync(notes)) progress(`Reusing ${path}`);
  else {
    progress(flags.input ? "Copying the input" : `Generating ${formatCount(rows)} reviews`);
    const from = flags.input ?? flags.from;
    const { output, log } = await run.commands.run([
      ...["generate", "--rows", String(rows), "--out", path, "--overwrite", "--master", `local[${run.executors}]`],
      ...(flags.input ? ["--verbatim", ...readingArguments(flags)] : []),
      ...(from ? ["--from", ...from] : []),
    ]);
    await storage.write(notes, output.replace(/^Wrote .*\n/m, "") + log);
  }
  return readFileSync(notes, "utf8").split("\n").filter(Boolean);
}

export class Reviews {
  private constructor(
    private readonly run: Run,
    private readonly folder: string,
    private readonly whole: DataFile,
  ) {}

  get rows(): number {
    return this.whole.rows;
  }

  /** Prepares them, and describes them in the report. Their ids run from 1. */
  static async open(run: Run, flags: DataFlags, usualRows: number): Promise<Reviews> {
    const kind = flags.input ? "input" : flags.from ? "spliced" : "synthetic";
    const [folder, wanted] = [await folderFor(run, flags, kind), flags.rows ?? usualRows];
    const path = join(folder, `reviews-${wanted}.csv`);
    const notes = await generate(run, flags, wanted, path);
    for (const note of notes) progress(note);

    const unsurveyed: DataFile = { format: "csv", path, rows: wanted, multiLine: true };
    const values = "concat_ws('', brand, review_type, review_text_eng, review_title_eng)";
    const facts = read(await run.session(), unsurveyed).selectExpr(
      "count(*)",
      "count(DISTINCT xxhash64(review_text_eng))",
      `count_if(contains(${values}, '\\n') OR contains(${values}, '\\r'))`,
    );
    const [[rows, distinctTexts, broken]] = (await answerOf(facts)) as number[][];
    if (rows < MIN_ROWS)
      throw new MinisparkError(
        `The input has ${rows} usable reviews, and a benchmark needs ${MIN_ROWS}; use --from in place of --input to splice more from them.`,
      );
    if (rows < (flags.rows ?? 0))
      run.warn(
        `The input has only ${formatCount(rows)} usable reviews; --from in place of --input splices more from them.`,
      );
    const share = formatPercent(distinctTexts / rows);
    if (!flags.input && distinctTexts < rows / 2)
      run.warn(
        `Only ${share} of the generated texts are distinct, which flatters some engines; give --from more reviews.`,
      );

    const whole = { ...unsurveyed, rows, multiLine: broken > 0 };
    const sources = (flags.input ?? flags.from ?? []).map(withoutCredentials);
    const origin = { input: "reviews from ", spliced: "reviews spliced from ", synthetic: "synthetic reviews" }[kind];
    const description = `${formatCount(rows)} ${origin}${sources.join(", ")}; ${share} of their texts are distinct.`;
    run.report.data = { kind, sources, rows, bytes: bytesOf(whole), distinctTexts, notes: [description, ...notes] };
    return new Reviews(run, folder, whole);
  }

  /** The first `most` reviews, or all if there are no more, in one CSV file. */
  async csv(most = this.rows): Promise<DataFile> {
    const rows = Math.ceil(most);
    if (rows >= this.rows) return this.whole;
    const path = join(this.folder, `reviews-${rows}.csv`);
    if (!existsSync(path)) await storage.write(path, headOf(this.whole.path, rows));
    return { ...this.whole, path, rows };
  }

  /** The same in any format, in files that every engine can read on all of its cores. */
  async file(format: Format, most = this.rows): Promise<DataFile> {
    const csv = await this.csv(most);
    if (format === "csv" && !csv.multiLine) return csv;
    const path = join(this.folder, `reviews-${csv.rows}-${format}`);
    if (!existsSync(path)) {
      progress(`Writing ${formatCount(csv.rows)} reviews as ${format}`);
      const rows = read(await this.run.session(), csv);
      // Spark reads a file with line breaks in its values on one core.
      if (format === "csv") await rows.repartition(2 * this.run.executors).write.csv(path, { header: true });
      else await rows.write.format(format).save(path);
    }
    return { ...csv, format, path };
  }
}
