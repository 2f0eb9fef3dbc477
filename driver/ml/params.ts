// The parameters of every stage: their defaults, and the check that users' values and saved models both pass.
import { fail } from "../../engine/errors.js";
import type { StageParams } from "../../engine/ml/stage-data.js";
import { suggest } from "../../engine/suggest.js";
import { ENGLISH_STOP_WORDS } from "./stop-words.js";

interface Param<T> {
  /** Undefined for one that must be given. */
  fallback: T | undefined;
  accepts(value: unknown): boolean;
  wants: string;
}

const name = (fallback?: string): Param<string> => ({
  fallback,
  accepts: (value) => typeof value === "string",
  wants: "a column name",
});
const flag = (fallback: boolean): Param<boolean> => ({
  fallback,
  accepts: (value) => typeof value === "boolean",
  wants: "true or false",
});

function number(fallback: number | undefined, least: number, most = Infinity): Param<number> {
  const wants = most === Infinity ? `a number of at least ${least}` : `a number from ${least} to ${most}`;
  return { fallback, accepts: (value) => typeof value === "number" && value >= least && value <= most, wants };
}

function whole(fallback: number | undefined, least: number, most = Infinity): Param<number> {
  const { accepts, wants } = number(fallback, least, most);
  return {
    fallback,
    accepts: (value) => Number.isInteger(value) && accepts(value),
    wants: wants.replace("a ", "a whole "),
  };
}

const COLUMNS = { inputCol: name(), outputCol: name() };

const PARAMS: { [Stage in keyof StageParams]: { [Key in keyof StageParams[Stage]]: Param<StageParams[Stage][Key]> } } =
  {
    Tokenizer: COLUMNS,
    WordTokenizer: COLUMNS,
    StopWordsRemover: {
      ...COLUMNS,
      stopWords: {
        fallback: ENGLISH_STOP_WORDS,
        accepts: (value) => Array.isArray(value) && value.every((word) => typeof word === "string"),
        wants: "an array of strings",
      },
      caseSensitive: flag(false),
    },
    NGram: { ...COLUMNS, n: whole(2, 1), minN: whole(undefined, 1) },
    HashingTF: {
      ...COLUMNS,
      numFeatures: whole(1 << 18, 1, 1 << 26),
      binary: flag(false),
      sublinear: flag(false),
      hashAlgorithm: {
        fallback: "murmur3",
        accepts: (value) => value === "murmur3" || value === "words",
        wants: '"murmur3" or "words"',
      },
    },
    IDFModel: { ...COLUMNS, minDocFreq: whole(0, 0) },
    Normalizer: { ...COLUMNS, p: number(2, 1) },
    LogisticRegressionModel: {
      featuresCol: name("features"),
      labelCol: name("label"),
      weightCol: name(""),
      predictionCol: name("prediction"),
      probabilityCol: name("probability"),
      rawPredictionCol: name("rawPrediction"),
      maxIter: whole(100, 0),
      regParam: number(0, 0, Number.MAX_VALUE),
      tol: number(1e-6, 0),
      fitIntercept: flag(true),
      standardization: flag(true),
      threshold: number(0.5, 0, 1),
    },
  };

export const isStageName = (className: string): className is keyof StageParams => Object.hasOwn(PARAMS, className);

/** Checks `given`, and fills in the defaults. */
export function paramsFor<Stage extends keyof StageParams>(className: Stage, given: object): StageParams[Stage] {
  const params: Record<string, Param<unknown>> = PARAMS[className];
  const stage = className.replace(/Model$/, "");
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(params, key));
  if (unknown) fail(`${stage} has no parameter "${unknown}". ${suggest(unknown, Object.keys(params))}`);
  const entries = Object.entries(params).map(([key, { fallback, accepts, wants }]) => {
    const value: unknown = Reflect.get(given, key) ?? fallback;
    return accepts(value)
      ? [key, value]
      : fail(
          `The parameter ${key} of ${stage} is ${value === undefined ? "missing" : JSON.stringify(value)}. Give it ${wants}.`,
        );
  });
  return Object.fromEntries(entries) as StageParams[Stage];
}
