// Fits each estimator with Spark's own, and reads what it learned into the arrays that our models hold.
import { requireField } from "../../../engine/analyzer/names.js";
import { fail } from "../../../engine/errors.js";
import { labelColumn } from "../../../engine/ml/features/column-stages.js";
import { labelsKey, pairsOf } from "../../../engine/ml/features/data.js";
import type { Learned } from "../../../engine/ml/learned.js";
import type { NaiveBayesParams, OptimizerParams } from "../../../engine/ml/linear/data.js";
import { failWithoutRows, labelledRows, type TrainingColumns } from "../../../engine/ml/linear/labelled-rows.js";
import { inputColumn } from "../../../engine/ml/plan-nodes.js";
import type { EstimatorParams } from "../../../engine/ml/stage-data.js";
import { outputOf, type Plan } from "../../../engine/plan/resolved.js";
import { settingsFrom } from "../../../engine/settings.js";
import { arrayOf, type DataType, DOUBLE, STRING, VECTOR } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, cast, limit, named, project, string } from "../build.js";
import { SparkError } from "../spark-error.js";
import type { MlCommands } from "./commands.js";
import { matrixOf, numberOf, numbersOf, type Params, stringsOf, vectorOf } from "./literals.js";
import { readForest } from "./read-forest.js";

export interface Training {
  relation: Message;
  /** A plan with the relation's columns, on which our own checks of columns run. */
  plan: Plan;
  commands: MlCommands;
}

export type Fitters<Estimators> = {
  [Name in keyof Estimators]: (training: Training, params: Estimators[Name]) => Promise<Learned>;
};

const NULL_IN_TRAINING =
  "A training row has null features, a null label or a null weight. Filter such rows out before training.";

/** Spark's errors about no rows are those of whatever first trips over that. */
async function fitted<T>(
  { commands }: Training,
  name: string,
  params: Params,
  rows: Message,
  read: (id: string) => Promise<T>,
): Promise<T> {
  try {
    return await commands.withFitted(name, params, rows, read);
  } catch (error) {
    const probe = limit(project(rows, [string("")]), 1);
    if (error instanceof SparkError && (await commands.server.rows(probe, "fit").catch(() => [0])).length === 0)
      failWithoutRows(name.replace(/.*\./, ""));
    throw error;
  }
}

/** The values of one column that are not null, as `input`. */
function present({ relation, plan }: Training, name: string, type: DataType, className: string): Message {
  const input = project(relation, [named(attribute(inputColumn(plan, name, type, className).name), "input")]);
  return { filter: { input, condition: call("isnotnull", attribute("input")) } };
}

/**
 * `features`, `label` and perhaps `weight`. The check also drops what Spark's stages have noted about these columns,
 * by which its trees would take an index for a category, and count a class for unseen labels.
 */
function labelled({ relation, plan }: Training, columns: TrainingColumns, className: string): Message {
  labelledRows(plan, columns, className, settingsFrom({}).mode);
  const names = { features: columns.featuresCol, label: columns.labelCol, weight: columns.weightCol };
  const values = Object.entries(names).flatMap(([role, name]): Message[] => {
    if (name === "") return [];
    const value = attribute(requireField(outputOf(plan), name).name);
    return [
      named(
        call(
          "coalesce",
          role === "features" ? value : cast(value, DOUBLE),
          call("raise_error", string(NULL_IN_TRAINING)),
        ),
        role,
      ),
    ];
  });
  return project(relation, values);
}

const weighting = ({ weightCol }: TrainingColumns): Params => ({ weightCol: weightCol ? "weight" : undefined });

function optimizing(
  params: OptimizerParams & TrainingColumns & { aggregationDepth: number; maxBlockSizeInMB: number },
): Params {
  const { maxIter, regParam, tol, fitIntercept, standardization, aggregationDepth, maxBlockSizeInMB } = params;
  return {
    maxIter,
    regParam,
    tol,
    fitIntercept,
    standardization,
    aggregationDepth,
    maxBlockSizeInMB,
    ...weighting(params),
  };
}

const historyOf = async (commands: MlCommands, id: string): Promise<Float64Array> =>
  numbersOf(await commands.fetch(id, "summary", "objectiveHistory"));

/** Spark numbers the labels that occur, where class k of ours is label k, and one without rows is never predicted. */
async function fitNaiveBayes(training: Training, params: NaiveBayesParams): Promise<Learned> {
  const { commands } = training;
  const { modelType, smoothing } = params;
  const rows = labelled(training, params, "NaiveBayes");
  const [pi, theta, sigma] = await fitted(
    training,
    "classification.NaiveBayes",
    { modelType, smoothing, ...weighting(params) },
    rows,
    async (id) => [
      vectorOf(await commands.fetch(id, "pi")),
      matrixOf(await commands.fetch(id, "theta")),
      matrixOf(await commands.fetch(id, "sigma")),
    ],
  );
  const distinct = { deduplicate: { input: project(rows, [attribute("label")]), allColumns: true } };
  const labels = (await commands.server.rows<{ label: number }>(distinct, "fit NaiveBayes"))
    .map(({ label }) => label)
    .sort((a, b) => a - b);
  if (labels.length === 0) failWithoutRows("NaiveBayes");
  if (labels.length !== pi.length)
    fail("The training rows changed while NaiveBayes read them. Cache them before fitting.");
  const spread = (values: Float64Array, otherwise: number): Float64Array => {
    const width = values.length / labels.length;
    const all = new Float64Array(Math.max(2, labels[labels.length - 1] + 1) * width).fill(otherwise);
    labels.forEach((label, k) => all.set(values.subarray(k * width, (k + 1) * width), label * width));
    return all;
  };
  return { pi: spread(pi, -Infinity), theta: spread(theta, 0), sigma: spread(sigma, 1) };
}

/** Those that Spark takes as they are. */
const FOREST_PARAMS = [
  "numTrees",
  "featureSubsetStrategy",
  "subsamplingRate",
  "bootstrap",
  "seed",
  "impurity",
  "maxDepth",
  "maxBins",
  "minInstancesPerNode",
  "minWeightFractionPerNode",
  "minInfoGain",
  "maxMemoryInMB",
  "cacheNodeIds",
  "checkpointInterval",
] as const;

export const FITTERS: Fitters<Omit<EstimatorParams, "SentimentClassifier">> = {
  async CountVectorizer(training, { inputCol, vocabSize, minDF, maxDF }) {
    const rows = present(training, inputCol, arrayOf(STRING), "CountVectorizer");
    const vocabulary = await fitted(
      training,
      "feature.CountVectorizer",
      { inputCol: "input", vocabSize, minDF, maxDF },
      rows,
      async (id) => stringsOf(await training.commands.fetch(id, "vocabulary")),
    );
    if (vocabulary.length === 0)
      fail(`CountVectorizer found no term in "${inputCol}" to keep. Check the input, lower minDF, or raise maxDF.`);
    return { vocabulary };
  },
  IDF: (training, { inputCol, minDocFreq }) =>
    fitted(
      training,
      "feature.IDF",
      { inputCol: "input", minDocFreq },
      present(training, inputCol, VECTOR, "IDF"),
      async (id) => {
        const [idf, docFreq, numDocs] = await Promise.all(
          ["idf", "docFreq", "numDocs"].map((name) => training.commands.fetch(id, name)),
        );
        return { idf: vectorOf(idf), docFreq: numbersOf(docFreq), numDocs: Float64Array.of(numberOf(numDocs)) };
      },
    ),
  StringIndexer(training, params) {
    const columns = pairsOf(params).map(({ inputCol }, i) =>
      named(attribute(labelColumn(training.plan, inputCol).name), `input${i}`),
    );
    const [inputCols, outputCols] = ["input", "output"].map((role) => columns.map((_, i) => `${role}${i}`));
    const { stringOrderType } = params;
    return fitted(
      training,
      "feature.StringIndexer",
      { inputCols, outputCols, stringOrderType },
      project(training.relation, columns),
      async (id) => {
        const lists = (await training.commands.fetch(id, "labelsArray")).array?.items ?? [];
        return Object.fromEntries(lists.map((labels, i) => [labelsKey(i), stringsOf(labels)]));
      },
    );
  },
  LogisticRegression(training, params) {
    const [{ commands }, { family, elasticNetParam }] = [training, params];
    const rows = labelled(training, params, "LogisticRegression");
    return fitted(
      training,
      "classification.LogisticRegression",
      { ...optimizing(params), family, elasticNetParam },
      rows,
      async (id) => ({
        coefficients: matrixOf(await commands.fetch(id, "coefficientMatrix")),
        intercepts: vectorOf(await commands.fetch(id, "interceptVector")),
        objectiveHistory: await historyOf(commands, id),
      }),
    );
  },
  LinearSVC(training, params) {
    const { commands } = training;
    return fitted(
      training,
      "classification.LinearSVC",
      optimizing(params),
      labelled(training, params, "LinearSVC"),
      async (id) => ({
        coefficients: vectorOf(await commands.fetch(id, "coefficients")),
        intercepts: Float64Array.of(numberOf(await commands.fetch(id, "intercept"))),
        objectiveHistory: await historyOf(commands, id),
      }),
    );
  },
  NaiveBayes: fitNaiveBayes,
  RandomForestClassifier(training, params) {
    const own = {
      ...Object.fromEntries(FOREST_PARAMS.map((name) => [name, params[name]])),
      ...weighting(params),
      // The first releases of Spark 4 always prune, and lack the parameter.
      pruneTree: params.pruneTree ? undefined : false,
    };
    const rows = labelled(training, params, "RandomForestClassifier");
    return fitted(training, "classification.RandomForestClassifier", own, rows, (id) =>
      readForest(training.commands, id),
    );
  },
};
