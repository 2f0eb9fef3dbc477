// The linear models that the sentiment classifier blends. For each class against the rest there are
// naive Bayes's log ratios, and two logistic regressions, a cautious and a bold one. The regressions
// penalise a term less the further its ratio is from 1 (after Wang and Manning, 2012).
import { Minimizer } from "../linear/lbfgs.js";
import type { Pass } from "../trainer.js";
import { type HeldOut, MARKS, type ReviewLoss, type ReviewShape } from "./data.js";

/** How much the fit counts against the penalty, as scikit-learn's C. */
const BOLDNESS = [1.5, 15];
export const INGREDIENTS = BOLDNESS.length + 1;
/** A term's ratio starts from this many reviews that follow the sizes of the classes. */
const SMOOTHING = 1;
const MARK_VARIANCE = 0.25;
const INTERCEPT_VARIANCE = 100;
/** The log loss curves by 0.25 at most, and by about this much on average near a good fit. */
const TYPICAL_CURVATURE = 0.05;
const MAX_ITERATIONS = 100;
/** A regression stops when this many iterations gain less than this share of the objective. */
const PATIENCE = 3;
const TOLERANCE = 0.015;

export interface ReviewSet {
  shape: ReviewShape;
  pass: Pass;
  /** Whether a pass is one task that reads every review. Several such passes can run at once. */
  gathered: boolean;
}

type SumLoss = (fold: ReviewLoss) => Promise<Float64Array[]>;

interface Counts {
  rows: number;
  classRows: Float64Array;
  /** The number of reviews that have each feature: in all, and for each class. */
  reviews: Float64Array;
  byClass: Float64Array;
  squares: Float64Array;
}

/** From the result of the pass `reviewCounts`. */
export function countsFrom([classRows, byClass, squares]: Float64Array[]): Counts {
  const reviews = new Float64Array(squares.length);
  for (let first = 0; first < byClass.length; first += reviews.length)
    for (let i = 0; i < reviews.length; i++) reviews[i] += byClass[first + i];
  return { rows: classRows.reduce((a, b) => a + b), classRows, reviews, byClass, squares };
}

function logRatios({ size, leastReviews }: ReviewShape, { reviews }: Counts, own: Float64Array): Float32Array {
  let [inside, all] = [1, 2];
  for (let i = MARKS; i < size; i++) {
    inside += own[i];
    all += reviews[i];
  }
  const share = inside / all;
  const ratios = new Float32Array(size + 1);
  for (let i = MARKS; i < size; i++) {
    if (reviews[i] >= leastReviews)
      ratios[i] = Math.log((own[i] / share + SMOOTHING) / ((reviews[i] - own[i]) / (1 - share) + SMOOTHING));
  }
  return ratios;
}

/** How far each weight is expected to stray from 0, scaled so that the terms of a mean review add up to 1. */
function variancesOf({ size }: ReviewShape, { rows, reviews, squares }: Counts, ratios: Float32Array): Float64Array {
  const variances = new Float64Array(size + 1);
  let total = 0;
  for (let i = MARKS; i < size; i++) {
    // A pair counts every time that it occurs, which can be more often than there are reviews.
    variances[i] = Math.abs(ratios[i]) * (Math.log((rows + 1) / (Math.min(rows, reviews[i]) + 1)) + 1);
    total += variances[i] * squares[i];
  }
  for (let i = MARKS; total > 0 && i < size; i++) variances[i] *= rows / total;
  variances[size] = INTERCEPT_VARIANCE;
  return variances.fill(MARK_VARIANCE, 0, MARKS);
}

interface Regression {
  heldOut: HeldOut;
  label: number;
  variances: Float64Array;
  start: Float32Array;
}

/** Coordinates along which the objective curves about equally. A weight is its coordinate times its unit. */
interface Coordinates {
  units: Float64Array;
  /** The factor of half a coordinate's square in the penalty. */
  ridges: Float64Array;
  start: Float64Array;
}

function coordinatesFor({ rows, squares }: Counts, { variances, start: weights }: Regression): Coordinates {
  const [units, ridges, start] = [0, 1, 2].map(() => new Float64Array(variances.length));
  for (let i = 0; i < units.length; i++) {
    const unit = 1 / Math.sqrt(TYPICAL_CURVATURE * (i < squares.length ? squares[i] : rows) + 1 / variances[i]);
    if (!unit) continue;
    units[i] = unit;
    ridges[i] = unit ** 2 / variances[i];
    start[i] = weights[i] / unit;
  }
  return { units, ridges, start };
}

function weightsAt({ units }: Coordinates, point: Float64Array, into: Float32Array): Float32Array {
  for (let i = 0; i < into.length; i++) into[i] = point[i] * units[i];
  return into;
}

/** Writes the gradient at a point from the summed loss's, which counts `scale` times, and gives the penalty there. */
function gradientAt(
  { units, ridges }: Coordinates,
  point: Float64Array,
  sums: Float64Array,
  scale: number,
  into: Float64Array,
): number {
  let penalty = 0;
  for (let i = 0; i < point.length; i++) {
    const pull = ridges[i] * point[i];
    penalty += pull * point[i];
    into[i] = sums[i] * scale * units[i] + pull;
  }
  return penalty / 2;
}

async function regress(
  shape: ReviewShape,
  counts: Counts,
  regression: Regression,
  sumLoss: SumLoss,
): Promise<Float32Array> {
  const { rows, bound, greatestWeight, meanWeight } = shape;
  const { heldOut, label } = regression;
  const coordinates = coordinatesFor(counts, regression);
  const model = new Float32Array(shape.size + 1);
  const [share, scale] = [1 / greatestWeight, greatestWeight / meanWeight];
  const objective = async (point: Float64Array, gradient: Float64Array): Promise<number> => {
    weightsAt(coordinates, point, model);
    const [[loss], sums] = await sumLoss({ kind: "reviewLoss", heldOut, label, model, share, bound, rows });
    return loss * scale + gradientAt(coordinates, point, sums, scale, gradient);
  };
  const minimizer = new Minimizer(objective, coordinates.start, undefined, true);
  try {
    await minimizer.begin();
    const history = [minimizer.value];
    while (history.length <= MAX_ITERATIONS && (await minimizer.step())) {
      history.push(minimizer.value);
      if ((history.at(-1 - PATIENCE) ?? Infinity) - minimizer.value < TOLERANCE * minimizer.value) break;
    }
    return weightsAt(coordinates, minimizer.point, model);
  } finally {
    minimizer.dispose();
  }
}

/** The ingredients for one class against the rest, the regressions first. `starts` has none or all of them. */
export async function fitClass(
  shape: ReviewShape,
  counts: Counts,
  { heldOut, label, starts }: { heldOut: HeldOut; label: number; starts: Float32Array[] },
  sumLoss: SumLoss,
): Promise<Float32Array[]> {
  const { size } = shape;
  const ratios = logRatios(shape, counts, counts.byClass.subarray(label * size));
  const cautious = variancesOf(shape, counts, ratios);
  const models: Float32Array[] = [];
  let last: Float32Array = new Float32Array(size + 1);
  last[size] = Math.log((counts.classRows[label] + 1) / (counts.rows - counts.classRows[label] + 1));
  for (const boldness of BOLDNESS) {
    const variances = cautious.slice();
    for (let i = 0; i < variances.length; i++) variances[i] *= boldness;
    last = await regress(shape, counts, { heldOut, label, variances, start: starts[models.length] ?? last }, sumLoss);
    models.push(last);
  }
  return [...models, ratios];
}

/**
 * The ingredients for class 1 of two, or for each class of more, from the reviews that are not held out.
 * `starts` speeds that up, but must not have seen a held-out review.
 */
export async function fitIngredients(
  { shape, pass, gathered }: ReviewSet,
  heldOut: HeldOut,
  starts: Float32Array[] = [],
): Promise<Float32Array[]> {
  const { classes, size, bound } = shape;
  const labels = classes === 2 ? [1] : [...Array(classes).keys()];
  const fits = labels.map((label, i) => ({
    heldOut,
    label,
    starts: starts.slice(i * INGREDIENTS, (i + 1) * INGREDIENTS),
  }));
  if (gathered) {
    const models = await Promise.all(fits.map((fit) => pass({ kind: "reviewIngredients", shape, ...fit })));
    return models.flat().map((model) => new Float32Array(model));
  }
  const counts = countsFrom(await pass({ kind: "reviewCounts", heldOut, classes, size, bound }));
  const models: Float32Array[] = [];
  for (const fit of fits) models.push(...(await fitClass(shape, counts, fit, pass)));
  return models;
}
