// The work of the feature stages in an executor.
import { type Folders, type Preparers, stateless } from "../family.js";
import { assemble } from "./assemble.js";
import type { FeatureFold, FeatureTransform } from "./data.js";
import { countDocuments, listFeatures } from "./document-frequency.js";
import { fuseFeatures } from "./fuse.js";
import { labelIndexer, labelNamer } from "./labels.js";
import { hashTerms, termCounter, termTallier } from "./term-counts.js";
import { lemmatizer, ngrams, stopWordRemover, tokenize } from "./token-stages.js";
import { normalize, scale } from "./vector-stages.js";

export const featurePreparers: Preparers<FeatureTransform> = {
  tokenize: (stage) => fuseFeatures([stage]) ?? stateless(tokenize)(stage),
  removeStopWords: stopWordRemover,
  lemmatize: lemmatizer,
  ngrams: stateless(ngrams),
  hashTerms: stateless(hashTerms),
  countTerms: termCounter,
  tallyTerms: termTallier,
  listFeatures: stateless((_, column) => listFeatures(column)),
  scale: stateless(scale),
  normalize: stateless(normalize),
  indexLabels: labelIndexer,
  nameLabels: labelNamer,
  assemble: stateless(assemble),
};

export const featureFolders: Folders<FeatureFold> = {
  documentFrequency: { run: (_, batches) => countDocuments(batches) },
};
