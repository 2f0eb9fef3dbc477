// Fits the sentiment classifier: caches the terms of the reviews, fits the ingredients with each fold
// held out in turn, learns from those folds how to blend them, and sums the blend into one table of weights.
import { groupRows } from "../../columns/take.js";
import { fail } from "../../errors.js";
import type { Plan } from "../../plan/resolved.js";
import { passThrough } from "../../plan/typed.js";
import { arrayOf, field, INT, structOf } from "../../types/data-type.js";
import type { Learned } from "../learned.js";
import { failWithoutRows, targetColumns } from "../linear/labelled-rows.js";
import { checkThresholds } from "../linear/thresholds.js";
import { apply } from "../plan-nodes.js";
import type { Trainer } from "../trainer.js";
import { fitBlend, tuneThresholds, validationOf } from "./blend.js";
import {
  featuresFor,
  FEWEST_BITS,
  MARKS,
  MOST_BITS,
  GREATEST_WEIGHT,
  type HeldOut,
  type SentimentParams,
  type WordKinds,
} from "./data.js";
import { fitIngredients, type ReviewSet } from "./ingredients.js";
import { reviewColumn } from "./review-column.js";
import { knownWords, packWords } from "./word-kinds.js";

const NAME = "SentimentClassifier";
const LISTED = structOf([field("draw", INT), field("words", INT), field("features", arrayOf(INT))]);
const MAX_CLASSES = 10;
/** Up to this many terms are all kept. Beyond it the rarest go, down to the second number at most. */
const FEW_TERMS = 60_000;
const MANY_TERMS = 400_000;
const FOLDS = 5;
/** Folds are held out until they add up to the first number of reviews, and none is larger than the second. */
const ENOUGH_VALIDATED = 30_000;
const LARGEST_FOLD = 50_000;
/** Fitting again to take in a smaller share of the reviews gains nothing. */
const NEGLIGIBLE_SHARE = 0.1;
/** Up to this many listed features, the messages of a pass cost as much as its sums, so each task fits a class by itself. */
const MAX_GATHERED_FEATURES = 8_000_000;

/** A smaller table scores faster, as more of it stays in the processor's cache. With fewer places for each review, scores fall. */
const PLACES_PER_REVIEW = 5;

/** The counts of terms under a hash of fewer bits. */
function narrowed(counts: Float64Array, bits: number): Float64Array {
  const sums = new Float64Array(1 << bits);
  for (let term = 0; term < 1 << MOST_BITS; term++) sums[term >> (MOST_BITS - bits)] += counts[term];
  return sums;
}

/** How many reviews must have a term for it to be kept. */
function leastReviewsFor(counts: Float64Array): number {
  const kept = (least: number): number => {
    let terms = 0;
    for (let term = 0; term < counts.length; term++) terms += Number(counts[term] >= least);
    return terms;
  };
  if (kept(1) <= FEW_TERMS) return 1;
  let least = 2;
  while (kept(least) > MANY_TERMS) least = Math.ceil(least * 1.3);
  return least;
}

/** The features to keep: the marks, then the terms from common to rare, so that most look-ups fall in a few cache lines. */
function keptFeatures(counts: Float64Array, leastReviews: number): Int32Array {
  const dropped = 34;
  const groups = new Int32Array(counts.length + MARKS);
  for (let term = 0; term < counts.length; term++)
    groups[term] = counts[term] < leastReviews ? dropped : 1 + Math.clz32(counts[term]);
  const { rows, starts } = groupRows(groups, dropped + 1);
  return rows.subarray(0, starts[dropped]);
}

async function cacheReviews(
  plan: Plan,
  params: SentimentParams,
  words: WordKinds,
  trainer: Trainer,
): Promise<[set: ReviewSet, features: Int32Array, bits: number]> {
  const [reviews, input] = reviewColumn(plan, params, NAME, trainer.mode);
  const listing = (bits: number, places?: Int32Array): Plan => {
    const child = apply(reviews, { kind: "listReviews", words, bits, places }, input, "listed", LISTED);
    const columns = [passThrough(child.result), ...targetColumns(plan, params, NAME, trainer.mode)];
    return { kind: "project", child, columns };
  };
  const survey = trainer.passesOver(listing(MOST_BITS), false);
  const [[rows, listed] = [0], [greatestLabel, greatestWeight] = [], wideCounts] = await survey({
    kind: "reviewTerms",
  });
  if (rows === 0) failWithoutRows(NAME);
  if (greatestLabel >= MAX_CLASSES)
    fail(
      `A label is ${greatestLabel}, but ${NAME} takes up to ${MAX_CLASSES} classes, numbered from 0. Map the labels to those.`,
    );
  const bits = Math.min(MOST_BITS, Math.max(FEWEST_BITS, Math.ceil(Math.log2(rows * PLACES_PER_REVIEW))));
  const counts = narrowed(wideCounts, bits);
  const leastReviews = leastReviewsFor(counts);
  const features = keptFeatures(counts, leastReviews);
  const places = new Int32Array(featuresFor(bits)).fill(-1);
  features.forEach((feature, place) => (places[feature] = place));
  const [child, gathered] = [listing(bits, places), listed <= MAX_GATHERED_FEATURES];
  // Without a cache, which one executor would hold, every executor can read the gathered reviews.
  const pass = trainer.passesOver(
    gathered ? { kind: "repartition", child, partitions: 1, keys: [] } : child,
    !gathered,
  );
  const [[shares]] = await pass({ kind: "reviewWeight", share: 1 / greatestWeight, rows });
  const sizes = { rows, classes: Math.max(2, greatestLabel + 1), size: features.length, bound: rows + listed };
  const shape = { ...sizes, leastReviews, greatestWeight, meanWeight: (shares / rows) * greatestWeight };
  return [{ shape, pass, gathered }, features, bits];
}

function foldsFor(rows: number): HeldOut[] {
  const share = Math.min(1 / FOLDS, LARGEST_FOLD / rows);
  const length = Math.min(FOLDS, Math.ceil(ENOUGH_VALIDATED / (share * rows)));
  return Array.from({ length }, (_, fold) => ({ from: fold * share, to: (fold + 1) * share }));
}

/** The ingredients without a fold, and their margins on it. */
interface Validated {
  models: Float32Array[];
  margins: Float64Array[];
}

async function validateEach(set: ReviewSet, folds: HeldOut[]): Promise<Validated[]> {
  const validate = async (heldOut: HeldOut): Promise<Validated> => {
    const models = await fitIngredients(set, heldOut);
    return { models, margins: await set.pass({ kind: "reviewMargins", heldOut, models }) };
  };
  if (set.gathered) return Promise.all(folds.map(validate));
  const validated: Validated[] = [];
  for (const heldOut of folds) validated.push(await validate(heldOut));
  return validated;
}

/** Weights are whole multiples of a unit, so that the scorer's table fits the processor's cache and its sums are exact. */
function sumModels(models: Float32Array[], blend: Float64Array): Learned {
  const [size, width] = [models[0].length - 1, blend.length / (models.length + 1)];
  const [weights, units, intercepts] = [size * width, width, width].map((length) => new Float64Array(length));
  for (let k = 0; k < width; k++) {
    const factors = blend.subarray(k * (models.length + 1));
    const sums = new Float64Array(size);
    for (const [m, model] of models.entries()) for (let i = 0; i < size; i++) sums[i] += factors[m] * model[i];
    intercepts[k] = factors[models.length];
    units[k] = sums.reduce((most, sum) => Math.max(most, Math.abs(sum)), 0) / GREATEST_WEIGHT || 1;
    for (let i = 0; i < size; i++) weights[k * size + i] = Math.round(sums[i] / units[k]) + 0;
  }
  return { weights, units, intercepts };
}

export async function fitSentiment(plan: Plan, params: SentimentParams, trainer: Trainer): Promise<Learned> {
  const { words, kinds } = knownWords();
  const [set, features, bits] = await cacheReviews(plan, params, packWords(words, kinds), trainer);
  const { rows, classes } = set.shape;
  checkThresholds(NAME, params.thresholds, classes);
  const folds = foldsFor(rows);
  const validated = await validateEach(set, folds);
  const last = validated[validated.length - 1].models;
  const validation = validationOf(
    validated.flatMap(({ margins }) => margins),
    last.length,
    classes,
  );
  // The driver blends while the executors fit.
  const [models, blend] = await Promise.all([
    folds[0].to > NEGLIGIBLE_SHARE ? fitIngredients(set, { from: 0, to: 0 }, last) : last,
    fitBlend(validation),
  ]);
  const thresholds = tuneThresholds(validation, blend);
  return {
    words,
    kinds,
    bits: Float64Array.of(bits),
    features: Float64Array.from(features),
    ...sumModels(models, blend),
    thresholds,
  };
}
