// Which sequences of text stages the one-pass kernel can run.
import type { Margins } from "../linear/data.js";
import type { Transform } from "../transform.js";
import {
  type CountTerms,
  featureCount,
  type HashTerms,
  type ListFeatures,
  type Ngrams,
  type Normalize,
  type RemoveStopWords,
  type Scale,
  type Tokenize,
} from "./data.js";
import { runsOf } from "./token-patterns.js";

/** Without `toFeatures`, the result is the terms themselves. */
export interface TextPipeline {
  tokenize: Tokenize;
  removeStopWords?: RemoveStopWords;
  ngrams?: Ngrams;
  toFeatures?: HashTerms | CountTerms;
  listFeatures?: ListFeatures;
  scale?: Scale;
  normalize?: Normalize;
  margins?: Margins;
}

const ORDER: Transform["kind"][] = [
  "tokenize",
  "removeStopWords",
  "ngrams",
  "hashTerms",
  "countTerms",
  "listFeatures",
  "scale",
  "normalize",
  "margins",
];

/** The kernel packs a place among the features into 22 bits. */
const MAX_FEATURES = 1 << 22;
const MAX_N = 8;

export const kernelSplits = (stage: Tokenize): boolean => stage.into !== "pattern" || runsOf(stage) !== undefined;

/** A model's arrays never change, and every query that uses it asks about them. */
const leastValues = new WeakMap<Float64Array, number>();

/** At most 0, and NaN if a value is not finite. */
function leastOf(values: Float64Array): number {
  let least = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return NaN;
    if (values[i] < least) least = values[i];
  }
  return least;
}

function allWithin(values: Float64Array, least: number): boolean {
  if (!leastValues.has(values)) leastValues.set(values, leastOf(values));
  return (leastValues.get(values) ?? NaN) >= least;
}

/** Whether every vector is sure to be in the model's domain. The kernel does not check, as the stage by itself does. */
function staysIn({ domain }: Margins, { toFeatures, scale, normalize }: TextPipeline): boolean {
  if (domain === "binary") return toFeatures?.frequency === "binary" && !scale && !normalize;
  return domain === undefined || !scale || allWithin(scale.weights, 0);
}

function isSupported(stage: Transform, earlier: TextPipeline): boolean {
  const { tokenize, toFeatures } = earlier;
  const size = toFeatures && featureCount(toFeatures);
  switch (stage.kind) {
    // The kernel compares bytes, so it ignores case only where the tokens have none.
    case "removeStopWords":
      return stage.caseSensitive || tokenize.into !== "pattern" || tokenize.lowerCase;
    case "ngrams":
      return stage.max <= MAX_N;
    // That hash takes a space inside a token for the gap of an n-gram.
    case "hashTerms":
      return stage.size <= MAX_FEATURES && (stage.algorithm === "murmur3" || !keepsSpaces(tokenize));
    case "countTerms":
      return stage.vocabulary.length <= MAX_FEATURES && (stage.minCount === 0 || stage.minCount === 1);
    case "normalize":
      return stage.p === 2;
    // A model of the wrong size stays apart, where it reports the mismatch.
    case "scale":
      return stage.weights.length === size;
    // The kernel multiplies coefficients by weights of 0 too, which an infinite one would turn into NaN.
    case "margins":
      return (
        stage.coefficients.length / stage.intercepts.length === size &&
        allWithin(stage.coefficients, -Number.MAX_VALUE) &&
        staysIn(stage, earlier)
      );
    default:
      return true;
  }
}

function keepsSpaces(stage: Tokenize): boolean {
  return stage.into === "pattern" && runsOf(stage)?.keepsSpaces === true;
}

/** Stages by name. Undefined unless the first is a tokenizer that the kernel has. */
export function asTextPipeline(stages: Transform[]): TextPipeline | undefined {
  const [tokenize] = stages;
  if (tokenize.kind !== "tokenize" || !kernelSplits(tokenize)) return undefined;
  const byKind: Partial<TextPipeline> = Object.fromEntries(stages.map((stage) => [stage.kind, stage]));
  const toFeatures = stages.find((stage) => stage.kind === "hashTerms" || stage.kind === "countTerms");
  return { ...byKind, tokenize, toFeatures };
}

/** `first` followed by `next` as one transform, or undefined when the kernel could not run that. */
export function extendFusion(first: Transform, next: Transform): Transform | undefined {
  const stages = first.kind === "fused" ? first.stages : [first];
  const pipeline = asTextPipeline(stages);
  const follows = ORDER.indexOf(next.kind) > ORDER.indexOf(stages[stages.length - 1].kind);
  return pipeline && follows && isSupported(next, pipeline) ? { kind: "fused", stages: [...stages, next] } : undefined;
}
