// Scores rows with a model, in the columns that predict and analyze write.
import { col, type Column, type DataFrame, when } from "minispark";
import { LogisticRegressionModel, type PipelineModel } from "minispark/ml";
import { field, jobError } from "./profile.js";
import { isFilled } from "./read-reviews.js";

const ADDED = ["prediction", "sentiment", "probability"];

/** The name under which an input column comes out: its own, unless one of the added columns has that. */
function outputName(name: string, inputNames: string[]): string {
  if (!ADDED.includes(name.toLowerCase())) return name;
  let renamed = `${name}_input`;
  while (inputNames.some((other) => other.toLowerCase() === renamed.toLowerCase())) renamed += "_";
  return renamed;
}

/** The columns `kept`, then prediction, sentiment and probability, which are null for a row without text. */
export function score(
  rows: DataFrame,
  model: PipelineModel,
  textColumn: string,
  kept: [name: string, value: Column][],
): DataFrame {
  const { inputCol } = model;
  const classifier = model.stages.at(-1);
  if (inputCol === undefined || !(classifier instanceof LogisticRegressionModel)) {
    return jobError(
      "The model does not end in a classifier; use one that analyze saved, or a pipeline from text to a prediction.",
    );
  }
  // While the model runs, the kept columns have names that none of its own can collide with.
  const carried = (i: number): string => `minispark_kept_${i}`;
  const scored = model.transform(
    rows.select(
      field(textColumn).cast("string").as(inputCol),
      kept.map(([, value], i) => value.as(carried(i))),
    ),
  );
  const prediction = col("minispark_prediction");
  return scored
    .withColumn("minispark_prediction", when(isFilled(inputCol), field(classifier.params.predictionCol).cast("int")))
    .select(
      kept.map(([name], i) => col(carried(i)).as(name)),
      prediction.as("prediction"),
      when(prediction.equalTo(1), "positive").when(prediction.equalTo(0), "negative").as("sentiment"),
      field(classifier.params.probabilityCol).getItem(prediction).as("probability"),
    );
}

/** Input columns as score() takes them. Says which had to be renamed. */
export function keptColumns(names: string[]): [name: string, value: Column][] {
  return names.map((name) => {
    const output = outputName(name, names);
    if (output !== name) console.error(`Warning: the input column "${name}" is written as "${output}".`);
    return [output, field(name)];
  });
}
