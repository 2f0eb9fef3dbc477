// Scores with linear and Bayes models on Spark, which cannot make one of its own from coefficients. Each row of them
// goes into an ElementwiseProduct: an executor gets it once for a stage, and a row costs only its nonzeros.
import { derived, numbersIn, type Learned } from "../../../engine/ml/learned.js";
import type { Domain, GaussianMargins, LinearStages, Margins } from "../../../engine/ml/linear/data.js";
import { bayesMargins } from "../../../engine/ml/linear/naive-bayes.js";
import { type StageInput, type Translations, zeros } from "./stage-input.js";
import { bound, double, overVector, sumOf, table, unwrapped } from "./steps.js";
import { addVerdicts, logistic, logSoftmax, softmax } from "./verdicts.js";

const OUTSIDE: Record<Domain, [condition: string, message: string]> = {
  nonnegative: [
    "x < 0",
    'A feature is negative, but this naive Bayes takes no negative values. Shift the feature, or set modelType to "gaussian".',
  ],
  binary: [
    "x <> 0 AND x <> 1",
    "Bernoulli naive Bayes takes only features of 0 and 1. Count terms with binary: true, or choose another modelType.",
  ],
};

/** SQL for the array of margins. A single margin m becomes [-m, m]. */
function linearMargins(input: StageInput, featuresCol: string, { coefficients, intercepts, domain }: Margins): string {
  const { steps } = input;
  const size = coefficients.length / intercepts.length;
  const inputCol = input.filled(featuresCol, zeros(size));
  let given: string | undefined;
  const values = (): string => `${(given ??= steps.add(unwrapped(inputCol)))}.values`;
  const margins = Array.from(intercepts, (intercept, k) => {
    const scalingVec = coefficients.subarray(k * size, (k + 1) * size);
    const products = `${steps.add(unwrapped(steps.apply("ElementwiseProduct", { inputCol, scalingVec })))}.values`;
    // Naive Bayes without smoothing has infinite coefficients, which a stored zero must not meet.
    const terms = scalingVec.every(Number.isFinite)
      ? products
      : `zip_with(${values()}, ${products}, (x, y) -> IF(x = 0, 0D, y))`;
    return `${sumOf(terms)} + ${double(intercept)}`;
  });
  const all = margins.length === 1 ? bound("m", margins[0], "array(-m, m)") : `array(${margins.join(", ")})`;
  if (!domain) return all;
  const [condition, message] = OUTSIDE[domain];
  return `IF(exists(${values()}, x -> ${condition}), raise_error('${message}'), ${all})`;
}

/** As here, a sparse row starts from the distance of the zero vector, and corrects it for the values that it has. */
function gaussianMargins(
  input: StageInput,
  featuresCol: string,
  { means, variances, intercepts }: GaussianMargins,
): string {
  const size = means.length / intercepts.length;
  const margins = Array.from(intercepts, (intercept, k) => {
    const [mean, variance] = [means, variances].map((matrix) => matrix.subarray(k * size, (k + 1) * size));
    const origin = mean.reduce((sum, value, i) => sum + (value * value) / variance[i], 0);
    const squares = (from: string): string =>
      sumOf(`zip_with(v.values, places, (x, i) -> pow(${from} - ${table(mean)}[i], 2) / ${table(variance)}[i])`);
    const absent = `IF(size(places) = ${size}, 0D, ${double(origin)} - ${squares("0")})`;
    return `${double(intercept)} - (${squares("x")} + ${absent}) / 2`;
  });
  const places = "IF(v.type = 1, transform(v.values, (x, i) -> i), v.indices)";
  const vector = input.steps.add(unwrapped(input.filled(featuresCol, zeros(size))));
  return overVector(vector, size, bound("places", places, `array(${margins.join(", ")})`));
}

const marginsIn = (learned: Learned): Margins => ({
  kind: "margins",
  coefficients: numbersIn(learned, "coefficients"),
  intercepts: numbersIn(learned, "intercepts"),
});

export const linearTranslations: Translations<LinearStages> = {
  LogisticRegressionModel(input, params, learned) {
    const { threshold, thresholds } = params;
    const model = marginsIn(learned);
    const margins = linearMargins(input, params.featuresCol, model);
    const odds = thresholds.length > 0 ? thresholds[1] / thresholds[0] : threshold / (1 - threshold);
    if (model.intercepts.length === 1) addVerdicts(input, params, margins, logistic, Math.log(odds));
    else addVerdicts(input, params, margins, softmax, thresholds);
  },
  LinearSVCModel: (input, params, learned) =>
    addVerdicts(
      input,
      params,
      linearMargins(input, params.featuresCol, marginsIn(learned)),
      undefined,
      params.threshold,
    ),
  NaiveBayesModel(input, params, learned) {
    const { modelType, featuresCol } = params;
    const model = derived(learned, modelType, () => bayesMargins(modelType, learned));
    const margins =
      model.kind === "margins" ? linearMargins(input, featuresCol, model) : gaussianMargins(input, featuresCol, model);
    addVerdicts(input, params, modelType === "complement" ? logSoftmax(margins) : margins, softmax, params.thresholds);
  },
};
