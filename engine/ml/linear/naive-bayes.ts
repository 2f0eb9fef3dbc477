// Naive Bayes: fits the four kinds that Spark has from sums by class, and turns each into margins.
//
// Class k is label k. A label without rows gets the prior 0, so it is never predicted.
import type { Plan } from "../../plan/resolved.js";
import { totalOf } from "../forest/impurity.js";
import { type Learned, numbersIn } from "../learned.js";
import type { Pass, Trainer } from "../trainer.js";
import type { Domain, GaussianMargins, Margins, NaiveBayesParams } from "./data.js";
import { failWithoutRows, labelledRows } from "./labelled-rows.js";
import { checkThresholds } from "./thresholds.js";

type ModelType = NaiveBayesParams["modelType"];

const DOMAINS: Record<ModelType, Domain | undefined> = {
  multinomial: "nonnegative",
  complement: "nonnegative",
  bernoulli: "binary",
  gaussian: undefined,
};

/** Grids that suit most data, so that one pass is enough. They round a term by less than 1e-14. */
const [USUAL_BOUND, USUAL_ROWS] = [2 ** 28, 2 ** 24];
/** Terms that are all smaller than this need finer grids. */
const LEAST_USUAL_TERM = 2 ** -4;
/** The share of the greatest variance that Spark adds to every variance. */
const VARIANCE_FLOOR = 1e-9;

interface ClassTotals {
  label: number;
  weight: number;
  sums: Float64Array;
  squares: Float64Array;
}

const totalWeight = (classes: ClassTotals[]): number => classes.reduce((sum, { weight }) => sum + weight, 0);

/** The answer is the same for every partitioning, because sums stay exact until well past their bound. */
function suitsUsualGrids([[rows], greatest, , ...sums]: Float64Array[]): boolean {
  if (rows > USUAL_ROWS || greatest.some((term) => term > 0 && term < LEAST_USUAL_TERM)) return false;
  // Where values can be negative, the weights and the squares bound every partial sum of them.
  return rows * Math.max(...greatest) <= USUAL_BOUND || sums.every((array) => array.every((sum) => sum <= USUAL_BOUND));
}

/** The totals of the labels that occur, in order. */
async function sumByClass(pass: Pass, modelType: ModelType): Promise<ClassTotals[]> {
  const squares = modelType === "gaussian";
  const fold = { kind: "classSums", domain: DOMAINS[modelType], squares } as const;
  let result = await pass({ ...fold, rows: USUAL_ROWS, bounds: Array<number>(3).fill(USUAL_BOUND) });
  if (!result[1]?.[0]) failWithoutRows("NaiveBayes");
  if (!suitsUsualGrids(result)) {
    const [[rows], greatest] = result;
    result = await pass({ ...fold, rows, bounds: [...greatest].map((term) => rows * term) });
  }

  const joined = (at: number): Float64Array => {
    const [coarse, fine] = [result[at], result[at + 1]];
    for (let i = 0; i < coarse.length; i++) coarse[i] += fine[i];
    return coarse;
  };
  const classes: ClassTotals[] = [];
  for (let at = 3, label = 0; at < result.length; at += squares ? 4 : 2, label++) {
    if (result[at].length === 0) continue;
    const sums = joined(at);
    const second = squares ? joined(at + 2) : sums;
    classes.push({ label, weight: sums[0], sums: sums.subarray(1), squares: second.subarray(1) });
  }
  return classes;
}

function sumOverClasses(classes: ClassTotals[], part: "sums" | "squares"): Float64Array {
  const all = new Float64Array(classes[0].sums.length);
  for (const { [part]: values } of classes) for (let i = 0; i < all.length; i++) all[i] += values[i];
  return all;
}

function fitDiscrete(classes: ClassTotals[], count: number, { modelType, smoothing }: NaiveBayesParams): Learned {
  const size = classes[0].sums.length;
  const [pi, theta] = [new Float64Array(count).fill(-Infinity), new Float64Array(count * size)];
  const logTotal = Math.log(totalWeight(classes) + classes.length * smoothing);
  const all = modelType === "complement" ? sumOverClasses(classes, "sums") : undefined;
  for (const { label, weight, sums } of classes) {
    pi[label] = Math.log(weight + smoothing) - logTotal;
    const counts = all ? all.map((sum, i) => sum - sums[i]) : sums;
    const whole = Math.log(modelType === "bernoulli" ? weight + 2 * smoothing : totalOf(counts) + size * smoothing);
    // Most hashed features never occur.
    const unseen = Math.log(smoothing);
    for (let i = 0; i < size; i++) {
      const logShare = (counts[i] === 0 ? unseen : Math.log(counts[i] + smoothing)) - whole;
      theta[label * size + i] = all ? -logShare : logShare;
    }
  }
  return { pi, theta, sigma: new Float64Array(0) };
}

function fitGaussian(classes: ClassTotals[], count: number): Learned {
  const size = classes[0].sums.length;
  const pi = new Float64Array(count).fill(-Infinity);
  const [theta, sigma] = [new Float64Array(count * size), new Float64Array(count * size).fill(1)];
  const [all, allSums] = [totalWeight(classes), sumOverClasses(classes, "sums")];
  const greatest = sumOverClasses(classes, "squares").reduce(
    (most, square, i) => Math.max(most, square / all - (allSums[i] / all) ** 2),
    0,
  );
  // When no feature varies at all, any variance gives the same probabilities.
  const floor = VARIANCE_FLOOR * (greatest || 1);
  for (const { label, weight, sums, squares } of classes.filter((each) => each.weight > 0)) {
    pi[label] = Math.log(weight) - Math.log(all);
    for (let i = 0; i < size; i++) {
      const mean = (theta[label * size + i] = sums[i] / weight);
      sigma[label * size + i] = floor + Math.max(0, squares[i] / weight - mean * mean);
    }
  }
  return { pi, theta, sigma };
}

export async function fitNaiveBayes(plan: Plan, params: NaiveBayesParams, trainer: Trainer): Promise<Learned> {
  const pass = trainer.passesOver(labelledRows(plan, params, "NaiveBayes", trainer.mode), false);
  const classes = await sumByClass(pass, params.modelType);
  const count = Math.max(2, classes[classes.length - 1].label + 1);
  checkThresholds("NaiveBayes", params.thresholds, count);
  return params.modelType === "gaussian" ? fitGaussian(classes, count) : fitDiscrete(classes, count, params);
}

/** The transform that gives each class's log likelihood, up to a constant. */
export function bayesMargins(modelType: ModelType, learned: Learned): Margins | GaussianMargins {
  const [pi, theta] = [numbersIn(learned, "pi"), numbersIn(learned, "theta")];
  const size = theta.length / pi.length;
  const margins: Margins = { kind: "margins", coefficients: theta, intercepts: pi, domain: DOMAINS[modelType] };
  const plusRows = (matrix: Float64Array, factor: number): Float64Array =>
    pi.map((prior, k) => prior + factor * totalOf(matrix.subarray(k * size, (k + 1) * size)));
  switch (modelType) {
    case "multinomial":
      return margins;
    case "complement":
      return { ...margins, intercepts: pi.map((prior) => (prior === -Infinity ? prior : 0)) };
    case "bernoulli": {
      // The row of a label without rows is all zeros, and stays so.
      const absent = theta.map((logShare, at) =>
        pi[Math.floor(at / size)] === -Infinity ? 0 : Math.log1p(-Math.min(Math.exp(logShare), 1 - Number.EPSILON)),
      );
      const coefficients = theta.map((logShare, at) => logShare - absent[at]);
      return { ...margins, coefficients, intercepts: plusRows(absent, 1) };
    }
    case "gaussian": {
      const variances = numbersIn(learned, "sigma");
      return { kind: "gaussianMargins", means: theta, variances, intercepts: plusRows(variances.map(Math.log), -0.5) };
    }
  }
}
