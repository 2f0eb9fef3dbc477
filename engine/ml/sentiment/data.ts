// The sentiment classifier, its transforms and its passes, as plain data.
import type { ClassifierColumns } from "../columns.js";

/** Features are the hashed terms, and then the lexicon's marks. assembly/sentiment.ts defines both. */
export const MARKS = 32;
/** The number of bits in the hash of a term. */
export const [FEWEST_BITS, MOST_BITS] = [18, 20];
export const featuresFor = (bits: number): number => (1 << bits) + MARKS;
/** The kernel's table of word kinds has this many slots, and takes half as many words. */
export const KIND_SLOTS = 1 << 15;
/** A kind is a strength from 0 to 6 and two flags. */
export const KINDS = 32;
/** A model's weights are whole numbers of 8 bits. */
export const GREATEST_WEIGHT = 127;

/** Every feature of a review has this value, so that a long one does not outvote the intercept. */
export const valueFor = (words: number): number => 1 / Math.sqrt(words + 5);

export interface SentimentParams extends Omit<ClassifierColumns, "featuresCol"> {
  inputCol: string;
  /** The empty string for none. */
  titleCol: string;
  probabilityCol: string;
  /** Empty to have them tuned. */
  thresholds: number[];
}

export interface SentimentStages {
  SentimentClassificationModel: SentimentParams;
}

export interface SentimentEstimators {
  SentimentClassifier: SentimentParams;
}

/** Words in UTF-8, between offsets, and the kind of each. */
export interface WordKinds {
  offsets: Int32Array;
  bytes: Uint8Array;
  kinds: Uint8Array;
}

/** Both transforms take a column of texts, or of structs of a text and its title. */
export type SentimentTransform =
  /** Gives structs of a random-looking draw, the number of words, and the features. `places` renumbers those, or drops them with -1. */
  | { kind: "listReviews"; words: WordKinds; bits: number; places?: Int32Array }
  /** Gives margins. `weights` has a row for each intercept, in multiples of its unit. */
  | {
      kind: "scoreReviews";
      words: WordKinds;
      bits: number;
      weights: Int8Array;
      units: Float64Array;
      intercepts: Float64Array;
    };

/** The reviews whose draw, as a share of its range, is at least `from` and below `to`. */
export interface HeldOut {
  from: number;
  to: number;
}

/** What is known of a training set once its reviews are listed. Their features are numbered from 0, the marks first. */
export interface ReviewShape {
  rows: number;
  classes: number;
  size: number;
  /** A term that fewer reviews have is left out. */
  leastReviews: number;
  bound: number;
  greatestWeight: number;
  meanWeight: number;
}

/** Of the reviews that are not held out, gives [log loss of telling `label` from the rest], and its gradient. */
export interface ReviewLoss {
  kind: "reviewLoss";
  heldOut: HeldOut;
  label: number;
  model: Float32Array;
  /** Weights times this are 1 at most. */
  share: number;
  bound: number;
  rows: number;
}

/**
 * A pass reads listed reviews, labels and weights. A model is a weight for each feature, and then an intercept.
 * `bound` is at least the number of listed features plus the number of rows.
 */
export type SentimentFold =
  /** Gives [rows, listed features], [greatest label, greatest weight], and the number of reviews with each feature. */
  | { kind: "reviewTerms" }
  /** Gives [the sum of the weights, each times `share`]. */
  | { kind: "reviewWeight"; share: number; rows: number }
  /** Of the other reviews, gives each class's number, its number with each feature, and each feature's sum of squared values. */
  | { kind: "reviewCounts"; heldOut: HeldOut; classes: number; size: number; bound: number }
  | ReviewLoss
  /** For a task that holds every review. Gives the ingredients for `label`, from the reviews that are not held out. */
  | { kind: "reviewIngredients"; shape: ReviewShape; heldOut: HeldOut; label: number; starts: Float32Array[] }
  /** Gives one array, in which each held-out review has its label, its weight and its margin under each model, less the intercept. */
  | { kind: "reviewMargins"; heldOut: HeldOut; models: Float32Array[] };
