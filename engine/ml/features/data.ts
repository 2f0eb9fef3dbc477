// Feature stages, their transforms and their passes, as plain data.
import type { InputOutput } from "../columns.js";

export type TermFrequency = "count" | "binary" | "log";
export type HashAlgorithm = "murmur3" | "words";

export type HandleInvalid = "error" | "skip" | "keep";
export type StringOrder = "frequencyDesc" | "frequencyAsc" | "alphabetDesc" | "alphabetAsc";

/** Either one column or several: the other pair is empty. */
export interface ColumnPairs extends InputOutput {
  inputCols: string[];
  outputCols: string[];
}

export interface FeatureStages {
  Tokenizer: InputOutput;
  WordTokenizer: InputOutput;
  RegexTokenizer: InputOutput & { pattern: string; gaps: boolean; minTokenLength: number; toLowercase: boolean };
  StopWordsRemover: ColumnPairs & { stopWords: string[]; caseSensitive: boolean; locale: string };
  Lemmatizer: InputOutput;
  NGram: InputOutput & { n: number; minN: number };
  HashingTF: InputOutput & { numFeatures: number; binary: boolean; sublinear: boolean; hashAlgorithm: HashAlgorithm };
  CountVectorizerModel: InputOutput & {
    vocabSize: number;
    minDF: number;
    maxDF: number;
    minTF: number;
    binary: boolean;
  };
  IDFModel: InputOutput & { minDocFreq: number };
  Normalizer: InputOutput & { p: number };
  StringIndexerModel: ColumnPairs & { handleInvalid: HandleInvalid; stringOrderType: StringOrder };
  IndexToString: InputOutput & { labels: string[] };
  VectorAssembler: { inputCols: string[]; outputCol: string; handleInvalid: HandleInvalid };
}

export interface FeatureEstimators {
  CountVectorizer: FeatureStages["CountVectorizerModel"];
  IDF: FeatureStages["IDFModel"];
  StringIndexer: FeatureStages["StringIndexerModel"];
}

/** Splits at the matches of a Java regular expression, or without `gaps` gives those matches. */
export interface TokenizeByPattern {
  kind: "tokenize";
  into: "pattern";
  pattern: string;
  gaps: boolean;
  minLength: number;
  lowerCase: boolean;
}
/** The first form lower-cases, and splits at white space as Spark does, or into words. */
export type Tokenize = { kind: "tokenize"; into: "spaces" | "words" } | TokenizeByPattern;
export interface RemoveStopWords {
  kind: "removeStopWords";
  words: string[];
  caseSensitive: boolean;
  /** The language whose rules of lower case apply. */
  language?: string;
}
export interface Lemmatize {
  kind: "lemmatize";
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
/** Counts the terms of a vocabulary. A `minCount` below 1 is a share of the row's terms. */
export interface CountTerms {
  kind: "countTerms";
  vocabulary: string[];
  frequency: TermFrequency;
  minCount: number;
}
/**
 * Gives lists of (term, occurrences, rows that hold it) whose sums by term are those of the whole input.
 * Which row gets which entries depends on the batches.
 */
export interface TallyTerms {
  kind: "tallyTerms";
}
/**
 * Gives structs of a vector's size, and a list of its features that are above 0. They come in any order, and may repeat,
 * so a text need not become a vector first.
 */
export interface ListFeatures {
  kind: "listFeatures";
}
export interface Scale {
  kind: "scale";
  weights: Float64Array;
}
export interface Normalize {
  kind: "normalize";
  p: number;
}
/** The place of each string among `labels`. Others, and nulls, fail, give null ("skip"), or give the next place. */
export interface IndexLabels {
  kind: "indexLabels";
  labels: string[];
  handleInvalid: HandleInvalid;
  column: string;
}
export interface NameLabels {
  kind: "nameLabels";
  labels: string[];
  column: string;
}
/** Joins the doubles and vectors of a struct. A part's `size` is given when the plan shows it. */
export interface Assemble {
  kind: "assemble";
  parts: { column: string; size?: number }[];
  keepInvalid: boolean;
}

export type FeatureTransform =
  | Tokenize
  | RemoveStopWords
  | Lemmatize
  | Ngrams
  | HashTerms
  | CountTerms
  | TallyTerms
  | ListFeatures
  | Scale
  | Normalize
  | IndexLabels
  | NameLabels
  | Assemble;

/** Over a column of listed features, gives [rows], and the number of rows that list each feature. */
export type FeatureFold = { kind: "documentFrequency" };

/** The weight of a term that occurs `count` times in a text. */
export function termFrequency(frequency: TermFrequency, count: number): number {
  return frequency === "count" || count === 0 ? count : frequency === "binary" ? 1 : 1 + Math.log(count);
}

export const featureCount = (stage: HashTerms | CountTerms): number =>
  stage.kind === "hashTerms" ? stage.size : stage.vocabulary.length;

/** The input and output of each column that a stage works on. */
export function pairsOf({ inputCol, outputCol, inputCols, outputCols }: ColumnPairs): InputOutput[] {
  return inputCols.length === 0
    ? [{ inputCol, outputCol }]
    : inputCols.map((name, i) => ({ inputCol: name, outputCol: outputCols[i] }));
}

/** The name under which a StringIndexerModel keeps the labels of its column number `i`. */
export const labelsKey = (i: number): string => `labels${i}`;
