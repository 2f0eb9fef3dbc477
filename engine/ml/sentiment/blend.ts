// What the sentiment classifier learns from the margins of reviews that its ingredients did not see:
// a blend of those margins whose probabilities are calibrated, and the thresholds of the classes.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Workspace } from "../../kernels/workspace.js";
import { withWorkspace } from "../linear/kernel-rows.js";
import { Minimizer } from "../linear/lbfgs.js";
import { INGREDIENTS } from "./ingredients.js";

/** The blend is drawn towards the mean of a class's own regressions, which matters with few reviews. */
const PULL = 0.5;
const MAX_ITERATIONS = 200;
/** The logarithms of thresholds are searched in steps of this size, this many to either side. */
const STEP = 0.1;
const STEPS = 30;

/** Each review has its label, its weight, and then the margin of each ingredient. */
export interface Validation {
  values: Float64Array;
  stride: number;
  classes: number;
}

/** Sorts the reviews, so that sums do not depend on the order of tasks, and scales their weights to a mean of 1. */
export function validationOf(parts: Float64Array[], models: number, classes: number): Validation {
  const stride = models + 2;
  const rows = parts.flatMap((part) =>
    Array.from({ length: part.length / stride }, (_, row) => part.subarray(row * stride, (row + 1) * stride)),
  );
  rows.sort((a, b) => {
    for (let i = stride - 1; i >= 0; i--) if (a[i] !== b[i]) return a[i] - b[i];
    return 0;
  });
  const meanWeight = rows.reduce((sum, row) => sum + row[1], 0) / rows.length;
  const values = new Float64Array(rows.length * stride);
  rows.forEach((row, i) => {
    values.set(row, i * stride);
    values[i * stride + 1] /= meanWeight;
  });
  return { values, stride, classes };
}

/** Of two classes, the first has no row in the blend, and the margin 0. */
const widthFor = (classes: number): number => (classes === 2 ? 1 : classes);

/** Writes the probability of each class, from the blended margins that start at `first`. */
function probabilitiesFrom(margins: Float64Array, first: number, classes: number, into: Float64Array): void {
  const width = widthFor(classes);
  into[0] = 0;
  for (let k = 0; k < width; k++) into[classes - width + k] = margins[first + k];
  let greatest = into[0];
  let total = 0;
  for (let k = 1; k < classes; k++) greatest = Math.max(greatest, into[k]);
  for (let k = 0; k < classes; k++) total += into[k] = Math.exp(into[k] - greatest);
  for (let k = 0; k < classes; k++) into[k] /= total;
}

/** The blended margins of reviews that lie at `reviews`, as a view of the workspace. */
function marginsOf(
  workspace: Workspace,
  reviews: number,
  { values, stride, classes }: Validation,
  blend: Float64Array,
): Float64Array {
  const [rows, width] = [values.length / stride, widthFor(classes)];
  const [factors, out] = [workspace.put(blend), workspace.allocate(rows * width * 8)];
  workspace.kernels.blendMargins(reviews, rows, stride - 1, factors, width, out);
  return workspace.doubles.subarray(out / 8, out / 8 + rows * width);
}

/** Replaces the margins by the derivatives of the log loss, and gives `start` plus that loss. */
function turnIntoSlopes({ values, stride, classes }: Validation, margins: Float64Array, start: number): number {
  const probabilities = new Float64Array(classes);
  const width = widthFor(classes);
  let loss = start;
  for (let at = 0, cell = 0; at < values.length; at += stride) {
    probabilitiesFrom(margins, cell, classes, probabilities);
    const label = values[at] | 0;
    const weight = values[at + 1];
    loss -= weight * Math.log(probabilities[label] + Number.MIN_VALUE);
    probabilities[label] -= 1;
    for (let k = classes - width; k < classes; k++) margins[cell++] = weight * probabilities[k];
  }
  return loss;
}

/** For each margin of the final model, a factor for each ingredient and then an intercept. */
export function fitBlend(validation: Validation): Promise<Float64Array> {
  const { values, stride, classes } = validation;
  const [width, inputs] = [widthFor(classes), stride - 1];
  const prior = new Float64Array(width * inputs);
  for (let k = 0; k < width; k++) {
    const first = k * inputs + k * INGREDIENTS;
    prior.fill(1 / (INGREDIENTS - 1), first, first + INGREDIENTS - 1);
  }
  return withWorkspace(async (workspace) => {
    const reviews = workspace.put(values);
    const { top } = workspace;
    const objective = async (blend: Float64Array, gradient: Float64Array): Promise<number> => {
      // The driver has jobs to run meanwhile.
      await nextTurn();
      workspace.top = top;
      const sums = workspace.put(blend.map((factor, i) => PULL * (factor - prior[i])));
      const penalty = blend.reduce((sum, factor, i) => sum + (PULL * (factor - prior[i]) ** 2) / 2, 0);
      const margins = marginsOf(workspace, reviews, validation, blend);
      const value = turnIntoSlopes(validation, margins, penalty);
      workspace.kernels.addBlendSlopes(reviews, values.length / stride, inputs, margins.byteOffset, width, sums);
      gradient.set(workspace.copyDoubles(sums, blend.length));
      return value;
    };
    const minimizer = new Minimizer(objective, prior);
    try {
      await minimizer.begin();
      for (let i = 0; i < MAX_ITERATIONS && (await minimizer.step()); i++);
      return minimizer.point;
    } finally {
      minimizer.dispose();
    }
  });
}

/** Counts each review half under its label and half by its probabilities, which steadies the score when a class is rare. */
function macroF1({ values, stride, classes }: Validation, probabilities: Float64Array, thresholds: number[]): number {
  const [right, sizes] = [new Float64Array(classes), new Float64Array(classes)];
  for (let at = 0, first = 0; at < values.length; at += stride, first += classes) {
    let chosen = 0;
    for (let k = 1; k < classes; k++)
      if (probabilities[first + k] * thresholds[chosen] > probabilities[first + chosen] * thresholds[k]) chosen = k;
    const weight = values[at + 1];
    sizes[chosen] += weight;
    for (let k = 0; k < classes; k++) {
      const share = (weight * (probabilities[first + k] + (k === values[at] ? 1 : 0))) / 2;
      sizes[k] += share;
      if (k === chosen) right[k] += share;
    }
  }
  return right.reduce((sum, hits, k) => sum + (hits && (2 * hits) / sizes[k]), 0) / classes;
}

/** The thresholds with the best macro-F1, which add up to 1. A class wins by its probability over its threshold. */
export function tuneThresholds(validation: Validation, blend: Float64Array): Float64Array {
  const { values, stride, classes } = validation;
  const rows = values.length / stride;
  const probabilities = new Float64Array(rows * classes);
  Workspace.with((workspace) => {
    const margins = marginsOf(workspace, workspace.put(values), validation, blend);
    for (let row = 0; row < rows; row++)
      probabilitiesFrom(margins, row * widthFor(classes), classes, probabilities.subarray(row * classes));
  });
  // Moving a threshold has to gain more than a review or so.
  const scoreOf = (logs: number[]): number =>
    macroF1(validation, probabilities, logs.map(Math.exp)) - logs.reduce((sum, log) => sum + log * log, 0) / rows;
  let best = new Array<number>(classes).fill(0);
  let bestScore = scoreOf(best);
  for (let turn = 0; turn < (classes === 2 ? 1 : 2 * classes); turn++) {
    for (let step = -STEPS; step <= STEPS; step++) {
      const logs = best.with(turn % classes, step * STEP);
      const score = scoreOf(logs);
      if (score > bestScore) [best, bestScore] = [logs, score];
    }
  }
  const total = best.reduce((sum, log) => sum + Math.exp(log), 0);
  return Float64Array.from(best, (log) => Math.exp(log) / total);
}
