// Turns a pipeline stage into plan nodes.
import { findField, requireField } from "../analyzer/names.js";
import { fail } from "../errors.js";
import { castTo } from "../functions/cast.js";
import { callScalar } from "../functions/registry.js";
import { type Apply, outputOf, type Plan } from "../plan/resolved.js";
import { type Attribute, literal, named, newAttribute, passThrough, reference } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { arrayOf, type DataType, DOUBLE, field, INT, sameType, STRING, typeName, VECTOR } from "../types/data-type.js";
import type { InputOutput, LogisticRegressionParams, StageData } from "./stage-data.js";
import type { Transform } from "./transform.js";

const TOKENS = arrayOf(STRING);

export function inputColumn(plan: Plan, name: string, type: DataType, className: string): Attribute {
  const column = requireField(outputOf(plan), name);
  if (sameType(column.type, type)) return column;
  return fail(
    `${className} needs a column of type ${typeName(type)}, but "${name}" is ${typeName(column.type)}. Name another column, or convert this one.`,
  );
}

export function apply(child: Plan, transform: Transform, input: Attribute, name: string, type: DataType): Apply {
  return { kind: "apply", child, transform, input, result: newAttribute(field(name, type)) };
}

function checkUnused(plan: Plan, names: string[], className: string): void {
  const taken = names.find((name) => findField(outputOf(plan), name));
  if (taken)
    fail(
      `${className} would add the column "${taken}", which exists already. Drop that column, or name another output.`,
    );
}

function classify(child: Plan, params: LogisticRegressionParams, learned: StageData["learned"], mode: Mode): Plan {
  const { featuresCol, rawPredictionCol, probabilityCol, predictionCol, threshold } = params;
  checkUnused(child, [rawPredictionCol, probabilityCol, predictionCol], "LogisticRegressionModel");
  const features = inputColumn(child, featuresCol, VECTOR, "LogisticRegressionModel");
  const raw = apply(
    child,
    { kind: "margins", coefficients: learned.coefficients, intercepts: learned.intercepts },
    features,
    rawPredictionCol,
    VECTOR,
  );
  const probability = apply(raw, { kind: "logistic" }, raw.result, probabilityCol, VECTOR);
  const margin = callScalar("[]", [reference(raw.result), literal(1, INT)], mode);
  const positive = callScalar(">", [margin, literal(Math.log(threshold / (1 - threshold)), DOUBLE)], mode);
  // As in Spark, a column with an empty name is not wanted.
  const added = [
    passThrough(raw.result),
    passThrough(probability.result),
    named(predictionCol, castTo(positive, DOUBLE, mode)),
  ];
  const columns = [...outputOf(child).map(passThrough), ...added.filter(({ attribute }) => attribute.name !== "")];
  return { kind: "project", child: probability, columns };
}

export function applyStage(child: Plan, stage: StageData, mode: Mode): Plan {
  const { className, params, learned } = stage;
  const single = ({ inputCol, outputCol }: InputOutput, from: DataType, to: DataType, transform: Transform): Plan => {
    checkUnused(child, [outputCol], className);
    return apply(child, transform, inputColumn(child, inputCol, from, className), outputCol, to);
  };
  switch (className) {
    case "Tokenizer":
    case "WordTokenizer":
      return single(params, STRING, TOKENS, { kind: "tokenize", into: className === "Tokenizer" ? "spaces" : "words" });
    case "StopWordsRemover":
      return single(params, TOKENS, TOKENS, {
        kind: "removeStopWords",
        words: params.stopWords,
        caseSensitive: params.caseSensitive,
      });
    case "NGram":
      return single(params, TOKENS, TOKENS, { kind: "ngrams", min: params.minN, max: params.n });
    case "HashingTF": {
      const frequency = params.binary ? "binary" : params.sublinear ? "log" : "count";
      return single(params, TOKENS, VECTOR, {
        kind: "hashTerms",
        size: params.numFeatures,
        frequency,
        algorithm: params.hashAlgorithm,
      });
    }
    case "IDFModel":
      return single(params, VECTOR, VECTOR, { kind: "scale", weights: learned.idf });
    case "Normalizer":
      return single(params, VECTOR, VECTOR, { kind: "normalize", p: params.p });
    case "LogisticRegressionModel":
      return classify(child, params, learned, mode);
  }
}
