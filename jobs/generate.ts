// minispark generate: writes any number of made-up reviews as one CSV file. A seed gives the same bytes every time.
import { createWriteStream, existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { SparkSession } from "minispark";
import { type Corpus, realCorpus, syntheticCorpus } from "./generator/corpus.js";
import { feedbackCsv } from "./generator/feedback-rows.js";
import { Random } from "./generator/random.js";
import { jobError } from "./reviews/profile.js";
import { jobArguments, number, OVERWRITE, required, usageError } from "./terminal/arguments.js";
import { formatCount } from "./terminal/output.js";

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

const {
  rows,
  out,
  from,
  seed = 42,
  overwrite,
} = await jobArguments("generate", "--rows N --out FILE.csv")
  .options({
    rows: { ...number("rows", "The number of reviews", isCount, "a whole number"), demandOption: true },
    out: required("The CSV file to write; gzipped if its name ends in .gz"),
    ...OVERWRITE,
    from: {
      type: "string",
      array: true,
      requiresArg: true,
      describe: "Real reviews to splice sentences from; without, the text is synthetic",
    },
    seed: number("seed", "42 by default", Number.isSafeInteger, "a whole number"),
  })
  .demandCommand(0, 0, "", "Inputs go after --from")
  .parse();

if (/\.(jsonl?|parquet)(\.gz)?$/i.test(out))
  usageError("generate writes CSV; give --out a name that ends in .csv or .csv.gz.");
if (existsSync(out) && !statSync(out).isFile())
  jobError(`${out} is not a file; give --out the name of a CSV file to write.`);
if (existsSync(out) && !overwrite)
  jobError(`${out} already exists; choose another path, or replace it with --overwrite.`);

async function corpusFrom(paths: string[]): Promise<Corpus> {
  const spark = await SparkSession.builder().appName("generate").getOrCreate();
  return realCorpus(spark, paths).finally(() => spark.stop());
}

const random = new Random(seed);
const corpus = from ? await corpusFrom(from) : syntheticCorpus(random);

const unfinished = join(dirname(out), `.${basename(out)}.minispark-${process.pid}`);
process.on("exit", () => rmSync(unfinished, { force: true }));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
mkdirSync(dirname(out), { recursive: true });
const [chunks, file] = [feedbackCsv(rows, corpus, random), createWriteStream(unfinished, { highWaterMark: 1 << 22 })];
await (out.endsWith(".gz") ? pipeline(chunks, createGzip(), file) : pipeline(chunks, file));
renameSync(unfinished, out);
console.log(`Wrote ${formatCount(rows)} ${from ? "spliced" : "synthetic"} reviews to ${out}`);
