// The column-to-column computations that pipeline stages are made of. Each gives null for null.
import type { HashAlgorithm, TermFrequency } from "./stage-data.js";

/** Lower-cases, and splits at white space as Spark does, or into words. */
export interface Tokenize {
  kind: "tokenize";
  into: "spaces" | "words";
}
export interface RemoveStopWords {
  kind: "removeStopWords";
  words: string[];
  caseSensitive: boolean;
}
/** Every run of `min` to `max` tokens, joined by spaces, shortest first. */
export interface Ngrams {
  kind: "ngrams";
  min: number;
  max: number;
}
export interface HashTerms {
  kind: "hashTerms";
  size: number;
  frequency: TermFrequency;
  algorithm: HashAlgorithm;
}
export interface Scale {
  kind: "scale";
  weights: Float64Array;
}
export interface Normalize {
  kind: "normalize";
  p: number;
}
/** A margin for each intercept; `coefficients` has a row for each. A single margin m becomes [-m, m]. */
export interface Margins {
  kind: "margins";
  coefficients: Float64Array;
  intercepts: Float64Array;
}
/** The probabilities of two classes, from their margins. */
export interface Logistic {
  kind: "logistic";
}
/** Keeps the features whose `place` is not -1, renumbered and so no longer in order, as (value - shift) * factor. Zeros are dropped. */
export interface Condense {
  kind: "condense";
  places: Int32Array;
  shifts: Float64Array;
  factors: Float64Array;
}
/** Stages that run in order, with no column between them. */
export interface Fused {
  kind: "fused";
  stages: Transform[];
}

export type Transform =
  Tokenize | RemoveStopWords | Ngrams | HashTerms | Scale | Normalize | Margins | Logistic | Condense | Fused;

export function describeTransform(transform: Transform): string {
  return transform.kind === "fused" ? `fused(${transform.stages.map(describeTransform).join(", ")})` : transform.kind;
}

/** The weight of a term that occurs `count` times in a text. */
export function termFrequency(frequency: TermFrequency, count: number): number {
  return frequency === "count" || count === 0 ? count : frequency === "binary" ? 1 : 1 + Math.log(count);
}
