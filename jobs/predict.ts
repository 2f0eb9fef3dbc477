// minispark predict: scores every row of the input with a saved model.
import { type DataFrame, type Field, SparkSession } from "minispark";
import { PipelineModel } from "minispark/ml";
import { findTextColumn } from "./reviews/find-columns.js";
import { namedColumn, profileColumns } from "./reviews/profile.js";
import { keptColumns, score } from "./reviews/score.js";
import { jobArguments, names, OVERWRITE, READER_FLAGS, readerOptions, required, text } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments("predict", "INPUT... --model DIR --out DIR")
  .options({
    model: required("The model folder that analyze wrote"),
    out: required("The folder for the scored rows"),
    ...OVERWRITE,
    keep: names("The input columns to write; all by default"),
    format: { choices: ["parquet", "csv", "json"], default: "parquet", describe: "The format of the output" },
    "text-col": text("The column of review text, if it is not the one that the model was trained on"),
    ...READER_FLAGS,
  } as const)
  .demandCommand(1, "Name at least one input")
  .parse();

async function textColumn(rows: DataFrame, fields: Field[], { inputCol }: PipelineModel): Promise<string> {
  if (flags.textCol !== undefined) return namedColumn(fields, flags.textCol, "--text-col").name;
  const trainedOn = fields.find(({ name }) => name.toLowerCase() === inputCol?.toLowerCase());
  // A name such as _c1 is only a position, and says nothing about another file.
  if (trainedOn && !/^_c\d+$/.test(trainedOn.name)) return trainedOn.name;
  const found = findTextColumn(await profileColumns(rows, fields), undefined);
  progress(`Reading the text from "${found}"; --text-col names another column`);
  return found;
}

const spark = await SparkSession.builder().appName("predict").getOrCreate();
try {
  const rows = spark.read.options(readerOptions(flags)).load(flags._.map(String));
  const [fields, model] = await Promise.all([rows.schema(), PipelineModel.load(flags.model)]);
  const kept = flags.keep?.map((name) => namedColumn(fields, name, "--keep")) ?? fields;
  // CSV has no nested values, so there they become text.
  const isFlat = ({ type }: Field): boolean =>
    flags.format !== "csv" || !["array", "map", "struct", "vector", "binary"].includes(type.kind);
  const columns = keptColumns(kept.map(({ name }) => name)).map(([name, value], i): [string, typeof value] => [
    name,
    isFlat(kept[i]) ? value : value.cast("string"),
  ]);
  await score(rows, model, await textColumn(rows, fields, model), columns)
    .write.format(flags.format)
    .mode(flags.overwrite ? "overwrite" : "error")
    .options({ csv: { header: true }, json: { ignoreNullFields: false }, parquet: {} }[flags.format])
    .save(flags.out);
  console.log(`Wrote ${flags.out}`);
} finally {
  await spark.stop();
}
