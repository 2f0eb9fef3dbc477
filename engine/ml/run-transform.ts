// Makes a transform ready to run on columns.
import type { Column } from "../columns/column.js";
import { FusedText } from "./fused-text.js";
import { asTextPipeline } from "./fusion.js";
import { hashTerms, ngrams, removeStopWords, tokenize } from "./token-stages.js";
import type { Transform } from "./transform.js";
import { condense, logistic, margins, normalize, scale } from "./vector-stages.js";

export interface PreparedTransform {
  run(column: Column): Column;
  dispose(): void;
}

/** Runs every stage by itself, fused or not. */
export function runPlainly(transform: Transform, column: Column): Column {
  switch (transform.kind) {
    case "tokenize":
      return tokenize(transform, column);
    case "removeStopWords":
      return removeStopWords(transform, column);
    case "ngrams":
      return ngrams(transform, column);
    case "hashTerms":
      return hashTerms(transform, column);
    case "scale":
      return scale(transform, column);
    case "normalize":
      return normalize(transform, column);
    case "margins":
      return margins(transform, column);
    case "logistic":
      return logistic(column);
    case "condense":
      return condense(transform, column);
    case "fused":
      return transform.stages.reduce((input, stage) => runPlainly(stage, input), column);
  }
}

export function prepareTransform(transform: Transform): PreparedTransform {
  const pipeline = transform.kind === "fused" ? asTextPipeline(transform.stages) : undefined;
  return pipeline ? new FusedText(pipeline) : { run: (column) => runPlainly(transform, column), dispose: () => {} };
}
