// The passes that training makes over its rows. A task folds its rows into a few arrays, and the
// driver merges those.
//
// Sums are exact, so a model is the same to the last bit however its rows are partitioned or
// retried. Each term is first rounded to a grid on which no sum up to a known bound can round again.
import { type Batch, type Batches, expectLayout } from "../columns/column.js";
import { isValid } from "../columns/validity.js";
import { indicesOfValues, sizeAt, vectorsOf } from "../columns/vectors.js";
import { fail } from "../errors.js";
import { vectorsOfSize } from "./vector-stages.js";

/**
 * The first column of a batch holds vectors. For all but `documentFrequency`, the second holds
 * labels and the third weights; for the last two, values lie in [-1, 1], and `bound` is at least the total weight.
 */
export type Fold =
  /** Gives [rows], and the number of rows in which each feature is above 0. */
  | { kind: "documentFrequency" }
  /** Gives [rows], [greatest weight], and each feature's count, greatest value and negated least value, over nonzeros. */
  | { kind: "extent" }
  /** Gives [weight of class 0, of class 1, sum of squared weights / greatest], and each feature's weighted sum and sum of squares. */
  | { kind: "moments"; size: number; bound: number; greatestWeight: number }
  /** Gives [coarse loss, fine loss, derivative by the intercept], and the derivative by each coefficient. */
  | { kind: "logisticLoss"; coefficients: Float64Array; intercept: number; bound: number; rows: number };

/** Adding and then subtracting this rounds a term to the grid for sums up to `bound`. */
const gridFor = (bound: number): number => 3 * 2 ** Math.ceil(Math.log2(bound) + 1);

const numbers = (batch: Batch, column: number): Float64Array =>
  expectLayout(batch.columns[column], "fixed").values as Float64Array;

function firstSize(batch: Batch): number | undefined {
  const vectors = vectorsOf(batch.columns[0]);
  for (let row = 0; row < batch.length; row++) if (isValid(vectors.validity, row)) return sizeAt(vectors, row);
  return undefined;
}

function addDocuments(batch: Batch, [rows, counts]: Float64Array[]): void {
  const vectors = vectorsOfSize(batch.columns[0], counts.length);
  const { values } = vectors;
  const indices = indicesOfValues(vectors);
  for (let at = 0; at < values.length; at++) if (values[at] > 0) counts[indices[at]]++;
  for (let row = 0; row < batch.length; row++) if (isValid(vectors.validity, row)) rows[0]++;
}

function addExtent(batch: Batch, [rows, greatestWeight, counts, greatest, negatedLeast]: Float64Array[]): void {
  const [labels, weights] = [numbers(batch, 1), numbers(batch, 2)];
  for (let row = 0; row < batch.length; row++) {
    if (labels[row] !== 0 && labels[row] !== 1)
      fail(`A label is ${labels[row]}, but this classifier takes only 0 and 1. Map the labels to those.`);
    if (!(weights[row] >= 0 && weights[row] < Infinity))
      fail(`A weight is ${weights[row]}. Weights must be finite and not negative.`);
    greatestWeight[0] = Math.max(greatestWeight[0], weights[row]);
  }
  rows[0] += batch.length;
  const vectors = vectorsOfSize(batch.columns[0], counts.length);
  const indices = indicesOfValues(vectors);
  for (let at = 0; at < indices.length; at++) {
    const feature = indices[at];
    const value = vectors.values[at];
    if (value === 0) continue;
    if (!Number.isFinite(value)) fail(`A feature is ${value}. Remove or replace such values before training.`);
    counts[feature]++;
    if (value > greatest[feature]) greatest[feature] = value;
    if (-value > negatedLeast[feature]) negatedLeast[feature] = -value;
  }
}

function addMoments(
  batch: Batch,
  bound: number,
  greatestWeight: number,
  [totals, sums, squares]: Float64Array[],
): void {
  const { offsets, indices, values } = vectorsOf(batch.columns[0]);
  const [labels, weights, grid] = [numbers(batch, 1), numbers(batch, 2), gridFor(bound)];
  for (let row = 0; row < batch.length; row++) {
    const weight = weights[row];
    totals[labels[row]] += weight + grid - grid;
    totals[2] += (weight * weight) / greatestWeight + grid - grid;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      sums[indices[at]] += weight * values[at] + grid - grid;
      squares[indices[at]] += weight * values[at] * values[at] + grid - grid;
    }
  }
}

interface LossGrids {
  slope: number;
  coarse: number;
  fine: number;
}

function addLoss(
  batch: Batch,
  coefficients: Float64Array,
  intercept: number,
  grids: LossGrids,
  [totals, gradient]: Float64Array[],
): void {
  const { offsets, indices, values } = vectorsOf(batch.columns[0]);
  const [labels, weights] = [numbers(batch, 1), numbers(batch, 2)];
  const { slope: grid, coarse, fine } = grids;
  for (let row = 0; row < batch.length; row++) {
    const start = offsets[row];
    const end = offsets[row + 1];
    let margin = intercept;
    for (let at = start; at < end; at++) margin += values[at] * coefficients[indices[at]];
    const wrongness = labels[row] === 1 ? -margin : margin;
    const small = Math.exp(-Math.abs(wrongness));
    const loss = weights[row] * (Math.max(wrongness, 0) + Math.log1p(small));
    const slope = (weights[row] * (1 - 2 * labels[row]) * (wrongness > 0 ? 1 : small)) / (1 + small);
    const rounded = loss + coarse - coarse;
    totals[0] += rounded;
    totals[1] += loss - rounded + fine - fine;
    totals[2] += slope + grid - grid;
    for (let at = start; at < end; at++) gradient[indices[at]] += slope * values[at] + grid - grid;
  }
}

/** The bound on the loss is loose, so what its grid rounds away is summed on a second, finer one. */
function lossGrids({ coefficients, intercept, bound, rows }: Extract<Fold, { kind: "logisticLoss" }>): LossGrids {
  let greatestMargin = Math.abs(intercept);
  for (let i = 0; i < coefficients.length; i++) greatestMargin += Math.abs(coefficients[i]);
  const coarse = gridFor(bound * (greatestMargin + 1));
  return { slope: gridFor(bound), coarse, fine: gridFor(coarse * Number.EPSILON * rows) };
}

const zeros = (...sizes: number[]): Float64Array[] => sizes.map((size) => new Float64Array(size));

/** Gives no arrays at all when no row told it the number of features. */
export async function runFold(fold: Fold, batches: Batches): Promise<Float64Array[]> {
  let state: Float64Array[] = [];
  if (fold.kind === "moments") state = zeros(3, fold.size, fold.size);
  if (fold.kind === "logisticLoss") {
    const grids = lossGrids(fold);
    state = zeros(3, fold.coefficients.length);
    for await (const batch of batches) addLoss(batch, fold.coefficients, fold.intercept, grids, state);
    return state;
  }
  for await (const batch of batches) {
    if (fold.kind === "moments") {
      addMoments(batch, fold.bound, fold.greatestWeight, state);
      continue;
    }
    if (fold.kind === "extent" && batch.columns.some((column) => column.validity !== null)) {
      fail("A training row has null features, a null label or a null weight. Filter such rows out before training.");
    }
    const size = firstSize(batch);
    if (size === undefined) continue;
    if (fold.kind === "documentFrequency") addDocuments(batch, state.length > 0 ? state : (state = zeros(1, size)));
    else
      addExtent(
        batch,
        state.length > 0
          ? state
          : (state = [...zeros(1, 1, size), ...zeros(size, size).map((most) => most.fill(-Infinity))]),
      );
  }
  return state;
}

/** The arrays of `extent` that hold maxima; every other array of every fold holds sums. */
const MAXIMA = [1, 3, 4];

export function mergeFolds(fold: Fold, results: Float64Array[][]): Float64Array[] {
  const [merged = [], ...others] = results.filter((result) => result.length > 0);
  for (const other of others) {
    merged.forEach((into, k) => {
      const from = other[k];
      if (from.length !== into.length)
        fail(
          `Some vectors have ${into.length} features and others ${from.length}. Make all features with the same stages.`,
        );
      if (fold.kind === "extent" && MAXIMA.includes(k))
        for (let i = 0; i < into.length; i++) into[i] = Math.max(into[i], from[i]);
      else for (let i = 0; i < into.length; i++) into[i] += from[i];
    });
  }
  return merged;
}
