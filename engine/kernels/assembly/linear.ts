// The inner loop of fitting a linear model: the loss and the gradient of a batch of rows.
//
// A row is a run of 8-byte entries: a feature's place (u32) and its value (f32). Coefficients and
// gradient hold `width` doubles for each place. Adding and subtracting a grid makes a sum exact, as
// engine/ml/exact-sums.ts explains.
import { exponentiate, takeLogarithms } from "./exponentials";

export * from "./training-rows";
export * from "./fold-tables";
export * from "./lbfgs";

const LOGISTIC = 0;
const HINGE = 1;
/** Rows go through each phase in blocks, which keeps their entries in the nearest cache. */
const BLOCK_ROWS = 32;
/** A double for each row of a block. */
const LOSSES = memory.data(BLOCK_ROWS * 8, 16);
const GAPS = memory.data(BLOCK_ROWS * 8, 16);

let kind = LOGISTIC;
let width: usize = 1;
let rounding: f64 = 0;
let coefficients: usize = 0;
let gradient: usize = 0;
/** The place of the intercepts, which follow the features. */
let interceptPlace: usize = 0;
let slopeGrid: f64 = 0;
let coarseGrid: f64 = 0;
let fineGrid: f64 = 0;

/** `loss` is 0 for logistic, 1 for hinge and 2 for softmax. The hinge's corner is rounded over the length `corner`. */
export function configureLoss(
  loss: i32,
  corner: f64,
  margins: usize,
  features: usize,
  coefficientsAt: usize,
  gradientAt: usize,
  slopes: f64,
  coarse: f64,
  fine: f64,
): void {
  kind = loss;
  rounding = corner;
  width = margins;
  interceptPlace = features;
  coefficients = coefficientsAt;
  gradient = gradientAt;
  slopeGrid = slopes;
  coarseGrid = coarse;
  fineGrid = fine;
}

/** Stores `lanes` (1 to 4) margins of one row. Inlined with a constant `lanes`, it keeps only the lines that apply. */
function dotRow(lanes: i32, p: usize, end: usize, table: usize, stride: usize, bias: usize, out: usize): void {
  let low = v128.load(bias);
  let high = v128.load(bias, 16);
  let last = load<f64>(bias + (lanes - 1) * 8);
  for (; p < end; p += 8) {
    const at = table + load<u32>(p) * stride;
    const value = <f64>load<f32>(p, 4);
    if (lanes >= 2) low = f64x2.add(low, f64x2.mul(f64x2.splat(value), v128.load(at)));
    if (lanes == 4) high = f64x2.add(high, f64x2.mul(f64x2.splat(value), v128.load(at, 16)));
    if (lanes == 1) last += value * load<f64>(at);
    if (lanes == 3) last += value * load<f64>(at, 16);
  }
  if (lanes >= 2) v128.store(out, low);
  if (lanes == 4) v128.store(out, high, 16);
  if (lanes & 1) store<f64>(out + (lanes - 1) * 8, last);
}

function addPair(at: usize, slopes: v128, value: f64, grids: v128): void {
  const term = f64x2.sub(f64x2.add(f64x2.mul(slopes, f64x2.splat(value)), grids), grids);
  v128.store(at, f64x2.add(v128.load(at), term));
}

/** Adds a row, times each of `lanes` slopes, to the gradient. */
function scatterRow(lanes: i32, p: usize, end: usize, table: usize, stride: usize, slopes: usize): void {
  const low = v128.load(slopes);
  const high = v128.load(slopes, 16);
  const last = load<f64>(slopes + (lanes - 1) * 8);
  const grid = slopeGrid;
  const grids = f64x2.splat(grid);
  for (; p < end; p += 8) {
    const at = table + load<u32>(p) * stride;
    const value = <f64>load<f32>(p, 4);
    if (lanes >= 2) inline.always(addPair(at, low, value, grids));
    if (lanes == 4) inline.always(addPair(at + 16, high, value, grids));
    if (lanes == 1) store<f64>(at, load<f64>(at) + (last * value + grid - grid));
    if (lanes == 3) store<f64>(at, load<f64>(at, 16) + (last * value + grid - grid), 16);
  }
}

function findMargins(offsets: usize, entries: usize, rows: usize, out: usize): void {
  const stride = width * 8;
  for (let lane: usize = 0; lane < width; lane += 4) {
    const table = coefficients + lane * 8;
    const bias = table + interceptPlace * stride;
    const left = width - lane;
    for (let row: usize = 0; row < rows; row++) {
      const p = entries + load<u32>(offsets + row * 4);
      const end = entries + load<u32>(offsets + row * 4, 4);
      const to = out + row * stride + lane * 8;
      if (stride == 8) inline.always(dotRow(1, p, end, table, 8, bias, to));
      else if (left == 1) inline.always(dotRow(1, p, end, table, stride, bias, to));
      else if (left == 2) inline.always(dotRow(2, p, end, table, stride, bias, to));
      else if (left == 3) inline.always(dotRow(3, p, end, table, stride, bias, to));
      else inline.always(dotRow(4, p, end, table, stride, bias, to));
    }
  }
}

function addGradient(offsets: usize, entries: usize, rows: usize, slopes: usize): void {
  const stride = width * 8;
  for (let lane: usize = 0; lane < width; lane += 4) {
    const table = gradient + lane * 8;
    const left = width - lane;
    for (let row: usize = 0; row < rows; row++) {
      const p = entries + load<u32>(offsets + row * 4);
      const end = entries + load<u32>(offsets + row * 4, 4);
      const from = slopes + row * stride + lane * 8;
      if (stride == 8) {
        // Most rows are past the hinge.
        if (load<f64>(from) != 0) inline.always(scatterRow(1, p, end, table, 8, from));
      } else if (left == 1) inline.always(scatterRow(1, p, end, table, stride, from));
      else if (left == 2) inline.always(scatterRow(2, p, end, table, stride, from));
      else if (left == 3) inline.always(scatterRow(3, p, end, table, stride, from));
      else inline.always(scatterRow(4, p, end, table, stride, from));
    }
  }
}

/** Adds each row's weighted loss to a coarse sum, and what that rounds away to the fine sum after it. */
function addWeighted(losses: usize, weights: usize, rows: usize, sums: usize): void {
  let coarse = load<f64>(sums);
  let fine = load<f64>(sums, 8);
  for (let at: usize = 0; at < rows * 8; at += 8) {
    const term = load<f64>(weights + at) * load<f64>(losses + at);
    const rounded = term + coarseGrid - coarseGrid;
    coarse += rounded;
    fine += term - rounded + fineGrid - fineGrid;
  }
  store<f64>(sums, coarse);
  store<f64>(sums, fine, 8);
}

// Each loss replaces the margins of a block by the weighted loss's derivatives, and adds to `sums`.
// Those that take two rows a step compute one row too many in an odd block, which nothing reads.

/** -1 for the label 1, and 1 for the label 0. */
function signsAt(labels: usize): v128 {
  return f64x2.sub(f64x2.splat(1), f64x2.add(v128.load(labels), v128.load(labels)));
}

function logisticLoss(margins: usize, labels: usize, weights: usize, rows: usize, sums: usize): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < rows * 8; at += 16)
    v128.store(LOSSES + at, f64x2.neg(f64x2.abs(v128.load(margins + at))));
  exponentiate(LOSSES, rows);
  for (let at: usize = 0; at < rows * 8; at += 16) {
    const signs = inline.always(signsAt(labels + at));
    const wrongness = f64x2.mul(signs, v128.load(margins + at));
    const isWrong = f64x2.gt(wrongness, f64x2.splat(0));
    const small = v128.load(LOSSES + at);
    const error = f64x2.div(v128.bitselect(one, small, isWrong), f64x2.add(one, small));
    v128.store(margins + at, f64x2.mul(f64x2.mul(v128.load(weights + at), signs), error));
    v128.store(LOSSES + at, f64x2.add(one, small));
    v128.store(GAPS + at, v128.and(wrongness, isWrong));
  }
  addLogLosses(weights, rows, sums);
}

/** A row's loss is its gap to the greatest margin, plus the logarithm of what LOSSES holds. */
function addLogLosses(weights: usize, rows: usize, sums: usize): void {
  takeLogarithms(LOSSES, rows);
  for (let at: usize = 0; at < rows * 8; at += 16)
    v128.store(LOSSES + at, f64x2.add(v128.load(LOSSES + at), v128.load(GAPS + at)));
  addWeighted(LOSSES, weights, rows, sums);
}

function hingeLoss(margins: usize, labels: usize, weights: usize, rows: usize, sums: usize): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < rows * 8; at += 16) {
    const signs = inline.always(signsAt(labels + at));
    const shortfall = f64x2.pmax(f64x2.add(one, f64x2.mul(signs, v128.load(margins + at))), f64x2.splat(0));
    const steepness = f64x2.pmin(f64x2.div(shortfall, f64x2.splat(rounding)), one);
    v128.store(margins + at, f64x2.mul(f64x2.mul(v128.load(weights + at), signs), steepness));
    v128.store(
      LOSSES + at,
      f64x2.mul(steepness, f64x2.sub(shortfall, f64x2.mul(steepness, f64x2.splat(rounding / 2)))),
    );
    v128.store(GAPS + at, shortfall);
  }
  addWeighted(LOSSES, weights, rows, sums);
  addWeighted(GAPS, weights, rows, sums + 16);
}

function softmaxLoss(margins: usize, labels: usize, weights: usize, rows: usize, sums: usize): void {
  const stride = width * 8;
  for (let row: usize = 0, at = margins; row < rows; row++, at += stride) {
    let most = v128.load64_splat(at);
    for (let p = at + 8; p < at + stride; p += 8) most = f64x2.pmax(most, v128.load64_splat(p));
    const greatest = f64x2.extract_lane(most, 0);
    store<f64>(GAPS + row * 8, greatest - load<f64>(at + <i32>load<f64>(labels + row * 8) * 8));
    for (let p = at; p < at + stride; p += 8) store<f64>(p, load<f64>(p) - greatest);
  }
  exponentiate(margins, rows * width);
  for (let row: usize = 0, at = margins; row < rows; row++, at += stride) {
    let total: f64 = 0;
    for (let p = at; p < at + stride; p += 8) total += load<f64>(p);
    store<f64>(LOSSES + row * 8, total);
    const weight = load<f64>(weights + row * 8);
    const factor = weight / total;
    for (let p = at; p < at + stride; p += 8) store<f64>(p, load<f64>(p) * factor);
    const own = at + <i32>load<f64>(labels + row * 8) * 8;
    store<f64>(own, load<f64>(own) - weight);
  }
  addLogLosses(weights, rows, sums);
}

function addToIntercepts(slopes: usize, rows: usize): void {
  const stride = width * 8;
  for (let k: usize = 0; k < stride; k += 8) {
    const to = gradient + interceptPlace * stride + k;
    let sum = load<f64>(to);
    for (let row: usize = 0; row < rows; row++) sum += load<f64>(slopes + row * stride + k) + slopeGrid - slopeGrid;
    store<f64>(to, sum);
  }
}

/**
 * Adds `rows` rows to the gradient and to `sums`: the loss (coarse, fine), and the sharp hinge's (coarse, fine).
 * `offsets` count bytes from `entries`. `scratch` has room for the margins of 32 rows.
 */
export function addLosses(
  offsets: usize,
  entries: usize,
  labels: usize,
  weights: usize,
  rows: usize,
  scratch: usize,
  sums: usize,
): void {
  for (let first: usize = 0; first < rows; first += BLOCK_ROWS) {
    const count = min<usize>(BLOCK_ROWS, rows - first);
    findMargins(offsets + first * 4, entries, count, scratch);
    if (kind == LOGISTIC) logisticLoss(scratch, labels + first * 8, weights + first * 8, count, sums);
    else if (kind == HINGE) hingeLoss(scratch, labels + first * 8, weights + first * 8, count, sums);
    else softmaxLoss(scratch, labels + first * 8, weights + first * 8, count, sums);
    addToIntercepts(scratch, count);
    addGradient(offsets + first * 4, entries, count, scratch);
  }
}
