// What a saved pipeline needs of its input, and what its predictions mean.
import { col, type Column, when } from "minispark";
import {
  CrossValidatorModel,
  IndexToString,
  PipelineModel,
  StringIndexerModel,
  TrainValidationSplitModel,
  type Transformer,
  Vader,
  VectorAssembler,
} from "minispark/ml";
import { chooseRule } from "./label-rule.js";
import { classNames, labelKey, type Sentiment, sentimentOf } from "./label-words.js";
import { field, jobError } from "./profile.js";
import { vaderClasses, vaderPrediction } from "./vader-model.js";

/** A saved pipeline tells by this name of a tokenizer's output that the tokenizer reads titles. */
export const TITLE_WORDS = "minispark_title_words";

export interface Scorer {
  /** Only the stages that the prediction depends on, so that none asks for the label. */
  model: Transformer;
  textCol: string;
  titleCol?: string;
  /** Any other columns that the stages read. */
  otherCols: string[];
  /** Over the model's output: the index of its class, and the vector of probabilities where it gives them. */
  index: Column;
  probabilities?: Column;
  /** For each index, what is written as `prediction` and as `sentiment`. */
  classes: { prediction: number; sentiment: string | null }[];
  /** Whether a missing text must be given as an empty one. */
  refusesNull: boolean;
  isVader: boolean;
  /** Why the classes could not be told as sentiments. */
  doubt?: string;
}

/** The parameters by which stages name their columns; an empty name is one that is not set. */
type ColumnParams = Partial<
  Record<
    "inputCol" | "outputCol" | "titleCol" | "featuresCol" | "labelCol" | "predictionCol" | "probabilityCol",
    string
  > &
    Record<"inputCols" | "outputCols", readonly string[]>
>;
/** Of a stage of any class. */
function paramsOf(stage: Transformer | undefined): ColumnParams {
  return (stage && "params" in stage && (stage.params as ColumnParams)) || {};
}

const given = (...names: (string | readonly string[] | undefined)[]): string[] => names.flatMap((name) => name || []);
function inputsOf(stage: Transformer): string[] {
  const { inputCol, inputCols, titleCol, featuresCol } = paramsOf(stage);
  return given(inputCol, inputCols, titleCol, featuresCol);
}
function outputsOf(stage: Transformer): string[] {
  const { outputCol, outputCols, predictionCol, probabilityCol } = paramsOf(stage);
  return given(outputCol, outputCols, predictionCol, probabilityCol);
}
/** Also true of a member, such as `scores.compound` of `scores`. */
const isIn = (name: string, column: string): boolean => `${name}.`.toLowerCase().startsWith(`${column}.`.toLowerCase());

function flattened(stage: Transformer): Transformer[] {
  if (stage instanceof TrainValidationSplitModel || stage instanceof CrossValidatorModel)
    return flattened(stage.bestModel);
  return stage instanceof PipelineModel ? stage.stages.flatMap(flattened) : [stage];
}

/** The stages that the last one depends on, and the columns that none of them makes. */
function sliceFor(stages: Transformer[]): { needed: Transformer[]; inputs: string[] } {
  const needed: Transformer[] = [];
  let inputs: string[] = [];
  for (const stage of stages.toReversed()) {
    const rest = inputs.filter((name) => !outputsOf(stage).some((output) => isIn(name, output)));
    if (needed.length > 0 && rest.length === inputs.length) continue;
    needed.unshift(stage);
    inputs = [...new Set([...inputsOf(stage), ...rest])];
  }
  return { needed, inputs };
}

/** The labels behind the classes, from the StringIndexer that numbered them or the IndexToString that names them. */
function labelsOf(classifier: Transformer, stages: Transformer[]): readonly string[] | undefined {
  const { labelCol = "", predictionCol = "" } = paramsOf(classifier);
  for (const stage of stages) {
    const place = outputsOf(stage).findIndex((output) => isIn(labelCol, output));
    if (stage instanceof StringIndexerModel && place >= 0) return stage.labelsArray[place];
    if (stage instanceof IndexToString && isIn(stage.params.inputCol, predictionCol) && stage.params.labels.length > 0)
      return stage.params.labels;
  }
  return undefined;
}

/** The sentiment of each label, read as analyze reads a column of labels; undefined unless each has one. */
function sentimentsOf(labels: readonly string[]): Sentiment[] | undefined {
  const isReadable = (label: string): boolean => sentimentOf(label) !== undefined || /^-?[0-4]$/.test(labelKey(label));
  if (!labels.every(isReadable) || (labels.length > 3 && !labels.every(sentimentOf))) return undefined;
  const rule = chooseRule(
    "",
    labels.map((value) => ({ value, count: 100 })),
    "label",
    { classes: labels.length },
  );
  const sentiments = labels.flatMap((label) => (rule.kind === "label" && rule.sentimentOf(label)) || []);
  return sentiments.length === labels.length ? sentiments : undefined;
}

function classesOf(count: number, labels: readonly string[] | undefined): Pick<Scorer, "classes" | "doubt"> {
  const sentiments = labels ? sentimentsOf(labels) : count <= 3 ? classNames(count) : undefined;
  if (sentiments) {
    const order = classNames(sentiments.includes("neutral") ? 3 : 2);
    return { classes: sentiments.map((sentiment) => ({ prediction: order.indexOf(sentiment), sentiment })) };
  }
  return {
    classes: Array.from({ length: count }, (_, prediction) => ({
      prediction,
      sentiment: labels?.[prediction] ?? null,
    })),
    doubt: labels
      ? `the model's labels (${labels.slice(0, 6).join(", ")}) are not sentiments, so "sentiment" holds the label and "prediction" its index.`
      : `the model has ${count} classes and no names for them, so "prediction" holds the class and "sentiment" is null.`,
  };
}

/** Loads a pipeline, or what a search over pipelines saved. Any other folder is refused as a pipeline would refuse it. */
export const loadModel = (path: string): Promise<Transformer> =>
  PipelineModel.load(path).catch((refusal: unknown) =>
    Promise.any([TrainValidationSplitModel.load(path), CrossValidatorModel.load(path), Vader.load(path)]).catch(() =>
      Promise.reject(refusal),
    ),
  );

/**
 * Every row must come out, so a stage that would skip some keeps them instead.
 * `valid` are the conditions, over the output, that a row was not one of those.
 */
function keepingRows(stage: Transformer): { stage: Transformer; valid: Column[] } {
  if (stage instanceof StringIndexerModel && stage.params.handleInvalid === "skip") {
    const valid = outputsOf(stage).map((name, i) => field(name).lt(stage.labelsArray[i].length));
    return { stage: stage.copy({ handleInvalid: "keep" }), valid };
  }
  if (stage instanceof VectorAssembler && stage.params.handleInvalid === "skip")
    return {
      stage: stage.copy({ handleInvalid: "keep" }),
      valid: inputsOf(stage).map((name) => col(name).isNotNull()),
    };
  return { stage, valid: [] };
}

export function scorerOf(model: Transformer): Scorer {
  const stages = flattened(model);
  const classifier =
    stages.findLast((stage) => paramsOf(stage).predictionCol) ?? stages.findLast((stage) => stage instanceof Vader);
  const { needed, inputs } = sliceFor(classifier ? stages.slice(0, stages.indexOf(classifier) + 1) : []);
  const { predictionCol = "", probabilityCol } = paramsOf(classifier);
  const titleCol =
    paramsOf(classifier).titleCol ?? needed.map(paramsOf).find(({ outputCol }) => outputCol === TITLE_WORDS)?.inputCol;
  const texts = needed
    .filter((stage) => !(stage instanceof StringIndexerModel))
    .flatMap((stage) => inputs.filter((name) => name === paramsOf(stage).inputCol && name !== titleCol));
  const textCol = texts.find((name) => !/title|summary/i.test(name)) ?? texts.at(0);
  if (!classifier || textCol === undefined)
    jobError(
      "The model does not lead from text to a prediction; use one that analyze saved, or save the whole pipeline.",
    );
  const isVader = classifier instanceof Vader;
  const keeping = needed.map(keepingRows);
  const index = isVader ? vaderPrediction(classifier) : field(predictionCol).cast("int");
  return {
    model: new PipelineModel(keeping.map(({ stage }) => stage)),
    textCol,
    titleCol: titleCol || undefined,
    otherCols: inputs.filter((name) => name !== textCol && name !== titleCol),
    index: keeping.flatMap(({ valid }) => valid).reduce((value, isValid) => when(isValid, value), index),
    refusesNull: needed.some((stage) => stage instanceof VectorAssembler),
    probabilities: probabilityCol ? field(probabilityCol) : undefined,
    isVader,
    ...classesOf(
      isVader ? vaderClasses(classifier) : "numClasses" in classifier ? Number(classifier.numClasses) : 2,
      labelsOf(classifier, stages),
    ),
  };
}
