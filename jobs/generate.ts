// minispark generate: writes any number of made-up reviews, clean or in the layout of a reference job.
// A seed gives the same bytes every time. With --verbatim it copies real reviews into the clean layout instead.
import { constants } from "node:os";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { SparkSession, storage } from "minispark";
import { realCorpus, syntheticCorpus } from "./generator/corpus.js";
import { feedbackCsv } from "./generator/feedback-rows.js";
import { type Format, type LayoutName, LAYOUTS } from "./generator/layouts.js";
import { Random } from "./generator/random.js";
import { ReviewSource } from "./generator/review-source.js";
import { tableText, writeTables } from "./generator/table-text.js";
import { COLUMN_FLAGS, copyReviews } from "./generator/verbatim.js";
import { jobError } from "./reviews/profile.js";
import { jobArguments, number, OVERWRITE, required, text, usageError } from "./terminal/arguments.js";
import { formatCount } from "./terminal/output.js";

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

const flags = await jobArguments("generate", "--rows N --out PATH")
  .options({
    rows: { ...number("rows", "The number of reviews", isCount, "a whole number"), demandOption: true },
    out: required("The file to write, gzipped if its name ends in .gz; a folder for a layout of several files"),
    ...OVERWRITE,
    layout: {
      ...text("The job whose input to imitate, dirt included; without, one clean CSV file"),
      choices: Object.keys(LAYOUTS),
    },
    format: { ...text("By default what --out ends in, else the layout's own"), choices: ["csv", "json"] },
    from: {
      type: "string",
      array: true,
      requiresArg: true,
      describe: "Real reviews to splice sentences from; without, the text is synthetic",
    },
    seed: number("seed", "42 by default", Number.isSafeInteger, "a whole number"),
    verbatim: { type: "boolean", describe: "Copy the first --rows usable reviews of --from into the clean layout" },
    ...COLUMN_FLAGS,
  })
  .implies({ verbatim: "from", ...Object.fromEntries(Object.keys(COLUMN_FLAGS).map((flag) => [flag, "verbatim"])) })
  .conflicts({ verbatim: ["layout", "seed"], "label-col": "rating-col" })
  .demandCommand(0, 0, "", "Inputs go after --from")
  .parse();
const { rows, out, from, seed = 42, overwrite } = flags;
const layout = flags.layout === undefined ? undefined : LAYOUTS[flags.layout as LayoutName];

function chooseFormat(): Format {
  const formats: readonly Format[] = layout?.formats ?? ["csv"];
  const ending = /\.(csv|json|parquet)l?(\.gz)?$/i.exec(out)?.[1].toLowerCase();
  const subject = layout ? `The layout ${flags.layout}` : "Without --layout, the output";
  if (layout?.isFolder && ending) usageError(`${subject} is several files; give --out the name of a folder.`);
  if (ending && flags.format && ending !== flags.format)
    usageError(`--out ends in .${ending} but --format is ${flags.format}; make them agree.`);
  const wanted = flags.format ?? ending ?? formats[0];
  return (
    formats.find((format) => format === wanted) ??
    usageError(`${subject} is ${formats.join(" or ")}, not ${wanted}; change ${ending ? "--out" : "--format"}.`)
  );
}

async function withSession<T>(use: (spark: SparkSession) => Promise<T>): Promise<T> {
  const spark = await SparkSession.builder().appName("generate").getOrCreate();
  return use(spark).finally(() => spark.stop());
}

async function writeOneFile(chunks: Iterable<string | Buffer>): Promise<void> {
  // An orderly exit removes the unfinished file.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  if (!out.endsWith(".gz")) return storage.write(out, chunks);
  await pipeline(chunks, createGzip({ chunkSize: 1 << 20 }), (packed) => storage.write(out, packed));
}

const format = chooseFormat();
const found = layout?.isFolder ? undefined : await storage.stat(out);
if (found) {
  if (found.isFolder) jobError(`${out} is not a file; give --out the name of a file to write.`);
  if (!overwrite) jobError(`${out} already exists; choose another path, or replace it with --overwrite.`);
}

if (from && flags.verbatim) {
  const copied = await withSession((spark) => copyReviews(spark, from, flags, rows, out));
  console.log(`Wrote ${formatCount(copied)} reviews to ${out}`);
} else {
  const random = new Random(seed);
  const corpus = from ? await withSession((spark) => realCorpus(spark, from)) : syntheticCorpus(random);
  const tables = layout?.tables(rows, new ReviewSource(corpus, random), format);
  if (tables && layout?.isFolder) {
    const entries = tables.flatMap(({ name }) => layout.formats.map((ending) => `${name}.${ending}`));
    await withSession((spark) =>
      spark.writeFolder(out, { overwrite, entries }, (folder) => writeTables(tables, format, folder)),
    );
  } else await writeOneFile(tables ? tableText(tables[0], format) : feedbackCsv(rows, corpus, random));
  console.log(`Wrote ${formatCount(rows)} ${from ? "spliced" : "synthetic"} reviews to ${out}`);
}
