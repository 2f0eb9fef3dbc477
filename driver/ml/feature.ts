// The stages that turn text into feature vectors. Each gives null for null.
import { fail } from "../../engine/errors.js";
import type { InputOutput, StageData, StageParams } from "../../engine/ml/stage-data.js";
import type { DataFrame } from "../api/data-frame.js";
import { Vector } from "../../engine/script/vector.js";
import { paramsFor } from "./params.js";
import { BuiltInTransformer, type Estimator } from "./stage.js";

type Given<Name extends keyof StageParams> = InputOutput & Partial<StageParams[Name]>;

/**
 * Lower-cases a text and splits it at each white-space character, as Spark does.
 *
 * @example
 * new Tokenizer({ inputCol: "text", outputCol: "words" }); // "Not good!" gives ["not", "good!"]
 */
export class Tokenizer extends BuiltInTransformer<"Tokenizer"> {
  constructor(params: InputOutput) {
    super("Tokenizer", params);
  }
}

/**
 * Lower-cases a text and finds its words, runs of ! and ?, and emoji. In scripts that have no
 * spaces, each character is a token. Spark has no such stage.
 *
 * @example
 * new WordTokenizer({ inputCol: "text", outputCol: "words" }); // "Don't buy, ever!" gives ["don't", "buy", "ever", "!"]
 */
export class WordTokenizer extends BuiltInTransformer<"WordTokenizer"> {
  constructor(params: InputOutput) {
    super("WordTokenizer", params);
  }
}

/** Removes `stopWords`. The default is Spark's English list, which holds "not" and other negations. */
export class StopWordsRemover extends BuiltInTransformer<"StopWordsRemover"> {
  constructor(params: Given<"StopWordsRemover">) {
    super("StopWordsRemover", params);
  }
}

/**
 * Joins each run of `n` tokens with spaces. With `minN`, it gives the shorter runs too.
 *
 * @example
 * new NGram({ inputCol: "words", outputCol: "terms", minN: 1, n: 2 }); // ["not", "good", "not good"]
 */
export class NGram extends BuiltInTransformer<"NGram"> {
  constructor(params: Given<"NGram">) {
    super("NGram", { ...params, minN: params.minN ?? params.n ?? 2 });
    if (this.params.minN > this.params.n) fail("The parameter minN of NGram is above n. Lower it, or leave it out.");
  }
}

/**
 * Counts terms in a vector of `numFeatures` buckets. `binary` caps a count at 1, and `sublinear`
 * turns it into 1 + ln(count). The default hash is Spark's; `hashAlgorithm: "words"` is faster.
 */
export class HashingTF extends BuiltInTransformer<"HashingTF"> {
  constructor(params: Given<"HashingTF">) {
    super("HashingTF", params);
  }
}

/** Scales each vector to length 1 under the `p` norm, 2 by default. */
export class Normalizer extends BuiltInTransformer<"Normalizer"> {
  constructor(params: Given<"Normalizer">) {
    super("Normalizer", params);
  }
}

/** Multiplies each feature by its inverse document frequency. */
export class IDFModel extends BuiltInTransformer<"IDFModel"> {
  /** @internal */
  constructor(params: object, learned: StageData["learned"]) {
    super("IDFModel", params, learned);
  }

  get idf(): Vector {
    return Vector.dense(this.data.learned.idf);
  }
}

/** Learns the weight ln((rows + 1) / (rows with the feature + 1)); 0 for a feature in fewer than `minDocFreq` rows. */
export class IDF implements Estimator<IDFModel> {
  readonly params: Readonly<StageParams["IDFModel"]>;

  constructor(params: Given<"IDFModel">) {
    this.params = Object.freeze(paramsFor("IDFModel", params));
  }

  async fit(frame: DataFrame): Promise<IDFModel> {
    return new IDFModel(
      this.params,
      await frame.context.backend.fit(frame.plan, { className: "IDF", params: this.params }),
    );
  }
}
