// A pipeline stage as plain data: the form in which it travels in plans and is saved in models.

export interface InputOutput {
  inputCol: string;
  outputCol: string;
}

export type TermFrequency = "count" | "binary" | "log";
export type HashAlgorithm = "murmur3" | "words";

export interface ClassifierColumns {
  featuresCol: string;
  predictionCol: string;
  probabilityCol: string;
  rawPredictionCol: string;
}

export interface LogisticRegressionParams extends ClassifierColumns {
  labelCol: string;
  /** The empty string gives every row the weight 1. */
  weightCol: string;
  maxIter: number;
  regParam: number;
  tol: number;
  fitIntercept: boolean;
  standardization: boolean;
  threshold: number;
}

/** The parameters of each transformer, by its class name. */
export interface StageParams {
  Tokenizer: InputOutput;
  WordTokenizer: InputOutput;
  StopWordsRemover: InputOutput & { stopWords: string[]; caseSensitive: boolean };
  NGram: InputOutput & { n: number; minN: number };
  HashingTF: InputOutput & { numFeatures: number; binary: boolean; sublinear: boolean; hashAlgorithm: HashAlgorithm };
  IDFModel: InputOutput & { minDocFreq: number };
  Normalizer: InputOutput & { p: number };
  LogisticRegressionModel: LogisticRegressionParams;
}

/** `learned` holds what fitting found, by name. */
export type StageData = {
  [Name in keyof StageParams]: { className: Name; params: StageParams[Name]; learned: Record<string, Float64Array> };
}[keyof StageParams];

export type EstimatorData =
  | { className: "IDF"; params: StageParams["IDFModel"] }
  | { className: "LogisticRegression"; params: LogisticRegressionParams };
