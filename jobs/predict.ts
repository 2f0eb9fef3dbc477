// minispark predict: scores every row of the input with a saved model.
import { SparkSession } from "minispark";
import { chooseColumns, scoreChosen, SCORING_FLAGS, WRITER_OPTIONS } from "./reviews/prediction-columns.js";
import { readRows } from "./reviews/read-reviews.js";
import { loadModel, scorerOf } from "./reviews/scorer.js";
import { writeWhole } from "./exports/row-output.js";
import { jobArguments, OVERWRITE, READER_FLAGS, readerOptions, required } from "./terminal/arguments.js";

const flags = await jobArguments("predict", "INPUT... --model DIR --out DIR")
  .options({
    ...SCORING_FLAGS,
    out: required("The folder for the scored rows"),
    ...OVERWRITE,
    format: { choices: ["parquet", "csv", "json"], default: "parquet", describe: "The format of the output" },
    ...READER_FLAGS,
  } as const)
  .demandCommand(1, "Name at least one input")
  .parse();

const spark = await SparkSession.builder().appName("predict").getOrCreate();
try {
  const [own, model] = await Promise.all([
    readRows(spark, flags._.map(String), readerOptions(flags)),
    loadModel(flags.model),
  ]);
  const scorer = scorerOf(model);
  const { format, overwrite } = flags;
  const scored = scoreChosen(own.rows, scorer, await chooseColumns(own, scorer, flags), format);
  await writeWhole(spark, scored, flags.out, { format, options: WRITER_OPTIONS[format], overwrite }, () =>
    own.rows.count(),
  );
  console.log(`Wrote ${flags.out}`);
} finally {
  await spark.stop();
}
