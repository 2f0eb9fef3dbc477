// Sums the counts of listed reviews, and their log loss and its gradient, through assembly/review-loss.ts. Every sum is exact.
import { type Batch, expectLayout } from "../../columns/column.js";
import type { Workspace } from "../../kernels/workspace.js";
import { gridFor } from "../exact-sums.js";
import { targetsOf } from "../linear/labelled-rows.js";
import { type HeldOut, type ReviewLoss, type ReviewShape, valueFor } from "./data.js";

/** No review counts for more loss than this, which bounds the sum. */
const GREATEST_LOSS = 1024;
/** Reviews go through both sweeps in blocks, so that the second finds their features in the nearest cache. */
const BLOCK_ROWS = 64;

export function listedIn(batch: Batch): Record<"draws" | "words" | "offsets" | "features", Int32Array> {
  const [draws, words, listed] = expectLayout(batch.columns[0], "struct").members;
  const { offsets, items } = expectLayout(listed, "list");
  const ints = (column: typeof items): Int32Array => expectLayout(column, "fixed").values as Int32Array;
  return { draws: ints(draws), words: ints(words), offsets, features: ints(items) };
}

function isHeldOut(draw: number, { from, to }: HeldOut): boolean {
  const share = (draw >>> 0) / 2 ** 32;
  return share >= from && share < to;
}

/** Reviews whose features lie in a workspace. */
export interface LoadedReviews {
  spans: number;
  length: number;
  values: Float64Array;
  labels: Float64Array;
  weights: Float64Array;
}

/** Copies in the reviews that are not held out, or with `held` those that are. Nothing of the batch is needed afterwards. */
export function loadListed(workspace: Workspace, batch: Batch, heldOut: HeldOut, held = false): LoadedReviews {
  const { draws, words, offsets, features } = listedIn(batch);
  const [givenLabels, givenWeights] = targetsOf(batch);
  const [values, labels, weights] = [0, 1, 2].map(() => new Float64Array(batch.length));
  const [base, spans] = [workspace.put(features), workspace.allocate(batch.length * 8)];
  const bounds = workspace.words.subarray(spans >>> 2);
  let length = 0;
  for (let row = 0; row < batch.length; row++) {
    if (isHeldOut(draws[row], heldOut) !== held) continue;
    bounds[2 * length] = base + offsets[row] * 4;
    bounds[2 * length + 1] = base + offsets[row + 1] * 4;
    values[length] = valueFor(words[row]);
    labels[length] = givenLabels[row];
    weights[length++] = givenWeights[row];
  }
  return { spans, length, values, labels, weights };
}

/** The sums of the pass `reviewCounts`. They lie in the workspace, above whatever was there. */
export class ReviewCounts {
  private readonly rows: Float64Array;
  /** A table for each class, and one of the squares. */
  private readonly tables: number[];

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: Pick<ReviewShape, "classes" | "size" | "bound">,
  ) {
    this.rows = new Float64Array(shape.classes);
    const first = workspace.allocateFilled((shape.classes + 1) * shape.size * 8, 0);
    this.tables = Array.from({ length: shape.classes + 1 }, (_, k) => first + k * shape.size * 8);
  }

  /** Reviews of weight 0 do not count. */
  add({ spans, length, values, labels, weights }: LoadedReviews): void {
    const { workspace, rows, tables } = this;
    const [{ top }, grid] = [workspace, gridFor(this.shape.bound)];
    const at = workspace.allocateFilled(tables.length * length * 8, 0);
    const steps = workspace.doubles.subarray(at / 8);
    for (let row = 0; row < length; row++) {
      if (weights[row] === 0) continue;
      rows[labels[row]]++;
      steps[labels[row] * length + row] = 1;
      steps[rows.length * length + row] = values[row] ** 2 + grid - grid;
    }
    tables.forEach((table, k) => workspace.kernels.addListedSteps(spans, length, at + k * length * 8, table));
    workspace.top = top;
  }

  result(): Float64Array[] {
    const { workspace, tables } = this;
    const { classes, size } = this.shape;
    return [this.rows, workspace.copyDoubles(tables[0], classes * size), workspace.copyDoubles(tables[classes], size)];
  }
}

/** The sums under one model. They lie in the workspace, above whatever was there. */
export class ReviewLossSums {
  private readonly model: number;
  private readonly gradient: number;
  private readonly block: number;
  /** The loss, and the gradient of the intercept. */
  private readonly totals = new Float64Array(2);

  constructor(
    private readonly workspace: Workspace,
    private readonly fold: ReviewLoss,
  ) {
    this.model = workspace.put(fold.model);
    this.gradient = workspace.allocateFilled(fold.model.length * 8, 0);
    this.block = workspace.allocate(BLOCK_ROWS * 8);
  }

  add(reviews: LoadedReviews): void {
    const { kernels, doubles } = this.workspace;
    const block = doubles.subarray(this.block / 8, this.block / 8 + BLOCK_ROWS);
    for (let first = 0; first < reviews.length; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, reviews.length - first);
      kernels.sumListedWeights(reviews.spans + first * 8, count, this.model, this.block);
      this.turnIntoSteps(block, reviews, first, count);
      kernels.addListedSteps(reviews.spans + first * 8, count, this.block, this.gradient);
    }
  }

  /** The gradient is a view of the workspace. */
  result(): [loss: Float64Array, gradient: Float64Array] {
    const { length } = this.fold.model;
    const gradient = this.workspace.doubles.subarray(this.gradient / 8, this.gradient / 8 + length);
    gradient[length - 1] = this.totals[1];
    return [this.totals.slice(0, 1), gradient];
  }

  /** Replaces the summed weights of each review by what each of its features adds to the gradient. */
  private turnIntoSteps(block: Float64Array, reviews: LoadedReviews, first: number, count: number): void {
    const { values, labels, weights } = reviews;
    const { model, label, share, bound, rows } = this.fold;
    const grid = gridFor(bound);
    const lossGrid = gridFor(rows * GREATEST_LOSS);
    const intercept = model[model.length - 1];
    let loss = 0;
    let slopes = 0;
    for (let i = 0, row = first; i < count; i++, row++) {
      const sign = labels[row] === label ? -1 : 1;
      const wrongness = sign * (intercept + values[row] * block[i]);
      const small = Math.exp(-Math.abs(wrongness));
      const weight = weights[row] * share;
      loss += weight * Math.min(Math.max(wrongness, 0) + Math.log(1 + small), GREATEST_LOSS) + lossGrid - lossGrid;
      const slope = (weight * sign * (wrongness > 0 ? 1 : small)) / (1 + small);
      slopes += slope + grid - grid;
      block[i] = slope * values[row] + grid - grid;
    }
    this.totals[0] += loss;
    this.totals[1] += slopes;
  }
}
